package cfg

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/scanner"

	"golang.org/x/exp/ebnf"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/api/text"
)

// Limits on a grammar.
const (
	// MaxSize is the usual limit on its bytes.
	MaxSize  = 1 << 20
	maxDepth = 1000
	// maxNames bounds the names of groups, each of which repeats those inside it.
	maxNames = 32 << 20
	// maxPatterns bounds the tokens' regular expressions, each of which repeats those it uses.
	maxPatterns = 4 << 20
)

// Parse reads a grammar. If start is empty, the first production is the start.
func Parse(file source.File, start string) (*Grammar, error) {
	definitions, err := parseEBNF(file)
	if err != nil {
		return nil, err
	}
	inOrder := slices.SortedFunc(maps.Values(definitions), func(a, b *ebnf.Production) int {
		return cmp.Compare(a.Pos().Offset, b.Pos().Offset)
	})
	if len(inOrder) == 0 {
		return nil, fmt.Errorf(`%s: no productions; write one such as: List = "x" { "," "x" }, ended by a period`, file.Name)
	}
	start = cmp.Or(start, inOrder[0].Name.String)
	if definitions[start] == nil {
		return nil, fmt.Errorf("%s: no production %s to start from; the first is %s", file.Name, start, inOrder[0].Name.String)
	}
	r := reader{
		Grammar: &Grammar{Start: Symbol(start), patterns: map[Symbol]*regexp.Regexp{}},
		lexicon: lexicon{definitions: definitions, start: start, known: map[string]string{}},
		file:    file,
		defined: map[Symbol]bool{},
	}
	for _, p := range inOrder {
		if name := p.Name.String; r.token(name) == "" {
			r.Named = append(r.Named, Symbol(name))
			r.define(Symbol(name), p.Expr)
		}
		if r.patternBytes > maxPatterns {
			return nil, file.Errorf(p.Pos().Offset, "the tokens take more than %s once written out in full; give a capital to one that others repeat",
				text.Size(maxPatterns))
		} else if r.nameBytes > maxNames {
			return nil, file.Errorf(p.Pos().Offset, "the groups take more than %s once each is written out; give the inner ones names", text.Size(maxNames))
		}
	}
	if len(r.problems) > 0 {
		return nil, errors.Join(r.problems...)
	}
	return r.Grammar, nil
}

// parseEBNF scans the text first, since ebnf.Parse prints lexical errors and goes on.
func parseEBNF(file source.File) (ebnf.Grammar, error) {
	var (
		s   scanner.Scanner
		err error
	)
	s.Init(strings.NewReader(file.Text)).Error = func(s *scanner.Scanner, message string) {
		err = cmp.Or(err, file.Errorf(s.Offset, "%s; write terminals as Go strings, in double quotes", message))
	}
	depth := 0
	for token := s.Scan(); token != scanner.EOF && err == nil; token = s.Scan() {
		switch token {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth = max(depth-1, 0)
		}
		if depth > maxDepth {
			err = file.Errorf(s.Offset, "brackets are nested more than %d deep; give an inner group a name", maxDepth)
		}
		if _, bad := strconv.Unquote(s.TokenText()); token == scanner.Char || token == scanner.String && bad != nil {
			s.Error(&s, "bad literal "+s.TokenText())
		}
	}
	if err != nil {
		return nil, err
	}
	definitions, err := ebnf.Parse(file.Name, strings.NewReader(file.Text))
	if err != nil {
		return nil, fmt.Errorf(`%w; each name has one production, of the form: Name = A "b" | [ C ] { "d" … "f" } ( G | H ) followed by a period`, err)
	}
	return definitions, nil
}

// empty is the literal that matches no text, and is left out of productions.
const empty Symbol = `""`

// A reader flattens EBNF into productions.
type reader struct {
	*Grammar
	lexicon
	file     source.File
	defined  map[Symbol]bool
	problems []error
	// nameBytes is the length of all the names that have been spelled.
	nameBytes int
}

func (r *reader) fail(at ebnf.Expression, format string, args ...any) {
	if len(r.problems) < source.MaxProblems {
		r.problems = append(r.problems, r.file.Errorf(at.Pos().Offset, format, args...))
	}
}

// define adds a production for each alternative of e, with prefix before it.
func (r *reader) define(head Symbol, e ebnf.Expression, prefix ...Symbol) {
	for _, alternative := range parts[ebnf.Alternative](e) {
		body, cost := r.sequence(parts[ebnf.Sequence](alternative))
		r.Productions = append(r.Productions, Production{head, Sequence, slices.Concat(prefix, body), cost})
	}
	if e == nil {
		r.Productions = append(r.Productions, Production{Head: head})
	}
}

// parts returns the elements of e if it is a List, and otherwise e alone.
func parts[List ~[]ebnf.Expression](e ebnf.Expression) []ebnf.Expression {
	if list, ok := e.(List); ok || e == nil {
		return list
	}
	return []ebnf.Expression{e}
}

func (r *reader) sequence(terms []ebnf.Expression) (body []Symbol, cost int) {
	for i := 0; i < len(terms); i++ {
		word := r.operator(terms[i])
		if word == "" {
			if s := r.symbol(terms[i]); s != empty {
				body = append(body, s)
			}
			continue
		}
		if i+1 == len(terms) || word == "and" && i == 0 {
			r.fail(terms[i], "the operator %s lacks an operand; supply one, or define %[1]s as a name", word)
			break
		}
		if word != "cost" && r.beyond == nil {
			r.beyond = r.file.Errorf(terms[i].Pos().Offset, "the operator %s is not context-free; the cyk example takes it", word)
		}
		i++
		switch word {
		case "cost":
			cost += r.cost(terms[i])
		case "ahead":
			if operand := r.symbol(terms[i]); operand != empty {
				body = append(body, r.auxiliary("ahead "+operand, Ahead, operand))
			}
		case "and":
			rest, more := r.sequence(terms[i:])
			if r.nameBytes > maxNames {
				return nil, 0
			}
			left, right := r.single(body), r.single(rest)
			return []Symbol{r.auxiliary(left+" and "+right, And, left, right)}, cost + more
		}
	}
	return body, cost
}

func (r *reader) operator(e ebnf.Expression) string {
	if name, ok := e.(*ebnf.Name); ok && r.definitions[name.String] == nil && slices.Contains([]string{"and", "ahead", "cost"}, name.String) {
		return name.String
	}
	return ""
}

func (r *reader) cost(e ebnf.Expression) int {
	if token, ok := e.(*ebnf.Token); ok {
		if n, err := strconv.ParseUint(token.String, 10, 30); err == nil {
			return int(n)
		}
	}
	r.fail(e, `%s is no cost; write a whole number from 0 to a billion in quotes, as in cost "3"`, spell(e))
	return 0
}

// single returns one symbol that stands for all of body.
func (r *reader) single(body []Symbol) Symbol {
	return r.auxiliary(Symbol(fmt.Sprintf("<%s>", Join(body, " "))), Sequence, body...)
}

func (r *reader) auxiliary(head Symbol, op Operator, body ...Symbol) Symbol {
	if r.nameBytes += len(head); !r.defined[head] {
		r.defined[head] = true
		r.Productions = append(r.Productions, Production{head, op, body, 0})
	}
	return head
}

func (r *reader) symbol(e ebnf.Expression) Symbol {
	if r.nameBytes > maxNames {
		return empty
	}
	s := Symbol(spell(e))
	if r.nameBytes += len(s); r.defined[s] {
		return s
	}
	r.defined[s] = true
	switch e := e.(type) {
	case *ebnf.Group:
		r.define(s, e.Body)
	case *ebnf.Option:
		r.define(s, nil)
		r.define(s, e.Body)
	case *ebnf.Repetition:
		r.define(s, nil)
		r.define(s, e.Body, s)
	case *ebnf.Name:
		if pattern := r.token(e.String); pattern != "" {
			r.terminal(e, pattern)
		} else if r.definitions[e.String] == nil {
			r.fail(e, "%s is not defined; add a production for it, or put it in quotes", s)
		}
	default:
		switch pattern := r.pattern(e); {
		case s == empty:
		case pattern == "":
			r.fail(e, "%s is no range; give two single characters, the lower first", s)
		default:
			r.terminal(e, pattern)
		}
	}
	return s
}

func (r *reader) terminal(e ebnf.Expression, pattern string) {
	s := Symbol(spell(e))
	compiled, err := regexp.Compile(`^(?:` + pattern + `)`)
	if err != nil {
		r.fail(e, "%s cannot be matched as one token; simplify it, or give it a capital: %.80v", s, err)
		return
	}
	compiled.Longest()
	r.Terminals, r.patterns[s] = append(r.Terminals, s), compiled
}

// Join writes the symbols with a separator between them.
func Join(symbols []Symbol, separator string) string {
	words := make([]string, len(symbols))
	for i, s := range symbols {
		words[i] = string(s)
	}
	return strings.Join(words, separator)
}
