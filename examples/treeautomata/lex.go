package main

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type token struct {
	text   string
	offset int
}

// A lexer gives tokens as they are needed, so that a file of something else is refused
// at its first word.
type lexer struct {
	text   string
	offset int
}

// next passes over comments, and returns an arrow, a punctuation mark or a name. At the
// end the token is empty, and for a comment that is not closed it is "(*".
func (l *lexer) next() token {
	for {
		rest := strings.TrimLeftFunc(l.text[l.offset:], unicode.IsSpace)
		start, length, comment := len(l.text)-len(rest), 0, false
		switch {
		case rest == "":
		case rest[0] == '#':
			line, _, _ := strings.Cut(rest, "\n")
			length, comment = len(line), true
		case strings.HasPrefix(rest, "(*"):
			length = len("(*")
			if end := strings.Index(rest[length:], "*)"); end >= 0 {
				length, comment = length+end+len("*)"), true
			}
		case strings.HasPrefix(rest, "->"):
			length = len("->")
		default:
			length = max(nameLength(rest), 1)
		}
		if l.offset = start + length; !comment {
			return token{rest[:length], start}
		}
	}
}

// nameLength takes hyphens for part of a name if a letter, digit or underscore follows.
func nameLength(text string) (length int) {
	for {
		rest := text[length:]
		end := strings.IndexFunc(rest, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune("(),:-", c) })
		if end < 0 {
			return len(text)
		}
		after := strings.TrimLeft(rest[end:], "-")
		if after == rest[end:] || !startsWord(after) {
			return length + end
		}
		length = len(text) - len(after)
	}
}

func startsWord(text string) bool {
	c, _ := utf8.DecodeRuneInString(text)
	return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c)
}
