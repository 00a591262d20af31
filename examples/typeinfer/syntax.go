package main

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fpop/fpop/examples/internal/source"
)

// An expr is a node of the syntax tree. Its form is a keyword, an operator, or one of
// "name", "number", "apply" and "rec".
type expr struct {
	form   string
	name   string // the name that it uses or binds
	parts  []*expr
	offset int
}

type token struct {
	text   string
	offset int
}

var (
	tokenPattern = regexp.MustCompile(`--.*|[\\λ]|[\pL_][\pL\pM\pN_']*|[0-9]+|->|==|[^\s\pZ]`)
	keywords     = []string{"let", "rec", "in", "if", "then", "else", "true", "false", "λ"}
	// operators are listed from the loosest to the tightest.
	operators = [][]string{{"==", "<"}, {"+", "-"}, {"*"}}
)

// A parser descends recursively. After its first error it sees only the end of input.
type parser struct {
	file   source.File
	tokens []token
	depth  int
	err    error
}

// maxDepth keeps recursion over an expression to a tenth of the stack that Go allows.
const maxDepth = 50_000

func tooDeep(file source.File, offset int) error {
	return file.Errorf(offset, "the expression is nested more than %d deep; split it up", maxDepth)
}

// descend is called by each function that may recur, which defers ascend.
func (p *parser) descend() {
	if p.depth++; p.depth > maxDepth && p.err == nil {
		p.err, p.tokens = tooDeep(p.file, p.peek().offset), nil
	}
}

func (p *parser) ascend() { p.depth-- }

func parse(file source.File) (*expr, error) {
	p := parser{file: file}
	for _, at := range tokenPattern.FindAllStringIndex(file.Text, -1) {
		if text := file.Text[at[0]:at[1]]; !strings.HasPrefix(text, "--") {
			p.tokens = append(p.tokens, token{norm.NFC.String(text), at[0]})
		}
	}
	e := p.expression()
	if len(p.tokens) > 0 {
		p.fail("the end of input")
	}
	return e, p.err
}

func (p *parser) peek() token {
	if len(p.tokens) == 0 {
		return token{offset: len(p.file.Text)}
	}
	return p.tokens[0]
}

func (p *parser) fail(expected string) {
	switch t := p.peek(); {
	case p.err != nil:
	case t.text == "":
		p.err = p.file.Errorf(t.offset, "unexpected end of input; expected %s", expected)
	default:
		p.err = p.file.Errorf(t.offset, "unexpected %.40q; expected %s", t.text, expected)
	}
	p.tokens = nil
}

func (p *parser) accept(texts ...string) bool {
	found := slices.Contains(texts, p.peek().text)
	if found {
		p.tokens = p.tokens[1:]
	}
	return found
}

func (p *parser) expect(texts ...string) {
	if !p.accept(texts...) {
		p.fail(`"` + strings.Join(texts, `" or "`) + `"`)
	}
}

func (t token) isName() bool {
	return strings.IndexFunc(t.text, func(r rune) bool { return unicode.IsLetter(r) || r == '_' }) == 0 && !slices.Contains(keywords, t.text)
}

func (t token) isNumber() bool { return strings.IndexAny(t.text, "0123456789") == 0 }

func (p *parser) name() token {
	t := p.peek()
	if !t.isName() || !p.accept(t.text) {
		p.fail("a name")
	}
	return t
}

// after parses the expression that follows a keyword.
func (p *parser) after(keywords ...string) *expr {
	p.expect(keywords...)
	return p.expression()
}

func (p *parser) expression() *expr {
	p.descend()
	defer p.ascend()
	return p.binary(0)
}

// function parses any parameters, then a separator and a body.
func (p *parser) function(separators ...string) *expr {
	if !p.peek().isName() {
		return p.after(separators...)
	}
	p.descend()
	defer p.ascend()
	parameter := p.name()
	return &expr{`\`, parameter.text, []*expr{p.function(separators...)}, parameter.offset}
}

func (p *parser) binary(level int) *expr {
	if level == len(operators) {
		return p.application()
	}
	e := p.binary(level + 1)
	for t := p.peek(); p.accept(operators[level]...); t = p.peek() {
		e = &expr{t.text, "", []*expr{e, p.binary(level + 1)}, t.offset}
	}
	return e
}

func (p *parser) application() *expr {
	e := p.operand()
	if e == nil {
		p.fail("an expression")
		return nil
	}
	for argument := p.operand(); argument != nil; argument = p.operand() {
		e = &expr{"apply", "", []*expr{e, argument}, e.offset}
	}
	return e
}

// operand returns nil if none begins here.
func (p *parser) operand() *expr {
	switch t := p.peek(); {
	case t.isName():
		return &expr{"name", p.name().text, nil, t.offset}
	case t.isNumber() && p.accept(t.text):
		return &expr{"number", "", nil, t.offset}
	case p.accept("true", "false"):
		return &expr{t.text, "", nil, t.offset}
	case p.accept(`\`, "λ"):
		parameter := p.name()
		return &expr{`\`, parameter.text, []*expr{p.function(".", "->")}, t.offset}
	case p.accept("if"):
		return &expr{"if", "", []*expr{p.expression(), p.after("then"), p.after("else")}, t.offset}
	case p.accept("let"):
		recursive, name := p.accept("rec"), p.name()
		value := p.function("=")
		if recursive {
			value = &expr{"rec", name.text, []*expr{value}, name.offset}
		}
		return &expr{"let", name.text, []*expr{value, p.after("in")}, t.offset}
	case p.accept("("):
		e := p.expression()
		if p.accept(",") {
			e = &expr{",", "", []*expr{e, p.expression()}, t.offset}
		}
		p.expect(")")
		return e
	}
	return nil
}
