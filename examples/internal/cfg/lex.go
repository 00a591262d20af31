package cfg

import (
	"fmt"
	"go/token"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/exp/ebnf"

	"github.com/fpop/fpop/examples/internal/source"
)

// A Token is a piece of the input at a byte offset, and the terminals it can be.
type Token struct {
	Text      string
	Offset    int
	Terminals []Symbol
}

// Splitting may look at so many characters, and so many more for each byte of the text.
// Longest match can look at all the rest of the text for every token.
const (
	freeLooks    = 20_000_000
	looksPerByte = 100
)

// Tokens splits a file. A character that begins no terminal is a token with none,
// so that a parser can report an earlier mistake first.
func (g *Grammar) Tokens(file source.File) (tokens []Token, err error) {
	var in counter
	for offset := 0; offset < len(file.Text); {
		rest := file.Text[offset:]
		length, terminals := g.match(&in, rest)
		if in.looks > freeLooks+looksPerByte*int64(len(file.Text)) {
			return nil, file.Errorf(offset, "the terminals take too long to match; use fewer, or give a capital to one that can run on far and then fail")
		}
		c, size := utf8.DecodeRuneInString(rest)
		length = max(length, size)
		if terminals != nil || !unicode.IsSpace(c) {
			tokens = append(tokens, Token{rest[:length], offset, terminals})
		}
		offset += length
	}
	return tokens, nil
}

// Match returns the length of the longest token that begins text, and its terminals.
func (g *Grammar) Match(text string) (length int, terminals []Symbol) {
	return g.match(new(counter), text)
}

func (g *Grammar) match(in *counter, text string) (length int, terminals []Symbol) {
	for _, t := range g.Terminals {
		in.Reset(text)
		switch span := g.patterns[t].FindReaderIndex(in); {
		case span == nil || span[1] == 0:
		case span[1] > length:
			length, terminals = span[1], []Symbol{t}
		case span[1] == length:
			terminals = append(terminals, t)
		}
	}
	return length, terminals
}

// A counter counts the characters that are read from it.
type counter struct {
	strings.Reader
	looks int64
}

func (c *counter) ReadRune() (rune, int, error) {
	c.looks++
	return c.Reader.ReadRune()
}

// predefined are the names that the Go specification defines in prose.
var predefined = map[string]string{
	"newline": `\n`, "unicode_char": `[^\n]`, "unicode_letter": `\pL`, "unicode_digit": `\p{Nd}`,
}

// A lexicon turns lexical productions into regular expressions. Its methods return
// "" for what is not one.
type lexicon struct {
	definitions ebnf.Grammar
	start       string
	known       map[string]string
	// patternBytes is the length of all the patterns that have been used.
	patternBytes int
}

// token returns the pattern of a name that is a terminal.
func (l *lexicon) token(name string) string {
	pattern := l.named(name)
	if pattern == "" {
		return ""
	}
	if empty, _ := regexp.MatchString(`^(?:`+pattern+`)$`, ""); empty {
		return ""
	}
	return pattern
}

func (l *lexicon) named(name string) string {
	p := l.definitions[name]
	if name == l.start || token.IsExported(name) || l.patternBytes > maxPatterns {
		return ""
	}
	if p == nil || p.Expr == nil {
		return predefined[name]
	}
	if _, seen := l.known[name]; !seen {
		l.known[name] = "" // for a recursive use to find
		l.known[name] = l.pattern(p.Expr)
	}
	if l.patternBytes += len(l.known[name]); l.patternBytes > maxPatterns {
		return ""
	}
	return l.known[name]
}

func (l *lexicon) pattern(e ebnf.Expression) string {
	switch e := e.(type) {
	case ebnf.Alternative:
		return l.group(e, "|", "")
	case ebnf.Sequence:
		return l.group(e, "", "")
	case *ebnf.Group:
		return l.pattern(e.Body)
	case *ebnf.Option:
		return l.group([]ebnf.Expression{e.Body}, "", "?")
	case *ebnf.Repetition:
		return l.group([]ebnf.Expression{e.Body}, "", "*")
	case *ebnf.Name:
		return l.named(e.String)
	case *ebnf.Token:
		return "(?:" + regexp.QuoteMeta(e.String) + ")"
	case *ebnf.Range:
		if low, high := []rune(e.Begin.String), []rune(e.End.String); len(low) == 1 && len(high) == 1 && low[0] <= high[0] {
			return fmt.Sprintf(`[\x{%x}-\x{%x}]`, low[0], high[0])
		}
	}
	return ""
}

func (l *lexicon) group(elements []ebnf.Expression, separator, suffix string) string {
	patterns := make([]string, len(elements))
	for i, e := range elements {
		if patterns[i] = l.pattern(e); patterns[i] == "" {
			return ""
		}
	}
	return "(?:" + strings.Join(patterns, separator) + ")" + suffix
}
