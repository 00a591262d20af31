package main

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/source"
)

// A # begins a comment unless it follows a name at once, as in group#member.
var (
	tokenPattern = regexp.MustCompile(`#.*|[\pL\pN\pM_./-]+(?:#[\pL\pN\pM_./-]+)?|[^\s\pZ]`)
	namePattern  = regexp.MustCompile(`^[\pL\pN\pM_./-]+$`)
)

type token struct {
	text   string
	offset int
}

// parser reads OpenFGA's modelling language. After the first error it sees only the end of the text.
type parser struct {
	file   source.File
	tokens []token
	err    error
	model  *model
}

func parseModel(file source.File) (*model, error) {
	p := &parser{file: file, model: &model{types: map[string]bool{}, named: map[[2]string]*relation{}}}
	for _, at := range tokenPattern.FindAllStringIndex(file.Text, -1) {
		if text := file.Text[at[0]:at[1]]; text[0] != '#' {
			p.tokens = append(p.tokens, token{text, at[0]})
		}
	}
	p.header()
	for p.peek().text != "" {
		p.definition()
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.model, p.model.check(file)
}

func (p *parser) peek() token {
	if len(p.tokens) == 0 {
		return token{offset: len(p.file.Text)}
	}
	return p.tokens[0]
}

func (p *parser) fail(offset int, format string, args ...any) {
	p.err, p.tokens = cmp.Or(p.err, p.file.Errorf(offset, format, args...)), nil
}

func (p *parser) unexpected(want string) {
	found := strconv.Quote(p.peek().text)
	if len(p.tokens) == 0 {
		found = "the end of the model"
	}
	p.fail(p.peek().offset, "want %s, but found %s", want, found)
}

func (p *parser) accept(text string) bool {
	if len(p.tokens) == 0 || p.tokens[0].text != text {
		return false
	}
	p.tokens = p.tokens[1:]
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(strconv.Quote(text))
	}
}

func (p *parser) name(what string) string {
	name := p.peek().text
	if !namePattern.MatchString(name) || slices.Contains([]string{"or", "and", "but", "from", "with", "define"}, name) {
		p.unexpected(what)
	}
	p.accept(name)
	return name
}

func (p *parser) header() {
	switch first := p.peek(); first.text {
	case "module":
		p.fail(first.offset, "modules are not supported; join them into one model")
	case "{":
		p.fail(first.offset, "this is JSON; turn it into the modelling language with fga model transform")
	}
	p.expect("model")
	if p.expect("schema"); !p.accept("1.1") && !p.accept("1.2") {
		p.unexpected("schema 1.1")
	}
}

func (p *parser) definition() {
	start := p.peek()
	if p.accept("condition") {
		p.refuseCondition(start.offset)
	} else if !p.accept("type") {
		p.unexpected(`"type", or after "relations" a "define"`)
	}
	of := p.name("the name of a type")
	if p.model.types[of] {
		p.fail(start.offset, "type %s is declared twice; merge the two", of)
	}
	if p.model.types[of] = true; !p.accept("relations") {
		return
	}
	for start = p.peek(); p.accept("define"); start = p.peek() {
		r := &relation{of: of, offset: start.offset, name: p.name("the name of a relation")}
		if p.model.named[[2]string{of, r.name}] != nil {
			p.fail(start.offset, "%s is defined twice; join the two with or", r)
		}
		p.expect(":")
		r.body = p.expression(r, 0)
		p.model.named[[2]string{of, r.name}], p.model.relations = r, append(p.model.relations, r)
	}
}

func (p *parser) refuseCondition(offset int) {
	p.fail(offset, "conditions, such as %s, are not supported; give the relation by tuples alone", p.name("the name of a condition"))
}

var operators = map[string]operator{"or": or, "and": and, "but": butNot}

func (p *parser) expression(r *relation, depth int) *expression {
	first := p.operand(r, depth)
	word := p.peek()
	e := &expression{operator: operators[word.text], offset: word.offset, operands: []*expression{first}}
	if e.operator == direct {
		return first
	}
	for (e.operator != butNot || len(e.operands) == 1) && p.accept(word.text) {
		if e.operator == butNot {
			p.expect("not")
		}
		e.operands = append(e.operands, p.operand(r, depth))
	}
	if next := p.peek(); operators[next.text] != direct {
		p.fail(next.offset, "it is not clear whether %q or %q binds tighter; add parentheses", word.text, next.text)
	}
	return e
}

func (p *parser) operand(r *relation, depth int) *expression {
	const deepest = 50
	switch start := p.peek().offset; {
	case depth > deepest:
		p.fail(start, "parentheses are nested over %d deep; give some of the parts names", deepest)
		return nil
	case p.accept("("):
		defer p.expect(")")
		return p.expression(r, depth+1)
	case p.accept("["):
		defer p.expect("]")
		e := &expression{operator: or, offset: start}
		for len(e.operands) == 0 || p.accept(",") {
			e.operands = append(e.operands, p.restriction(r))
		}
		return e
	default:
		e := &expression{operator: computed, offset: start, name: p.name("a relation, [ or (")}
		if p.accept("from") {
			e.operator, e.via = inherited, p.name("the relation to inherit by")
		}
		return e
	}
}

func (p *parser) restriction(r *relation) *expression {
	first := p.peek()
	e := &expression{operator: direct, offset: first.offset}
	if of, relation, isSet := strings.Cut(first.text, "#"); isSet {
		p.accept(first.text)
		e.kind = kind{of: of, relation: relation}
	} else if e.kind.of = p.name("a type"); p.accept(":") {
		p.expect("*")
		e.kind.wildcard = true
	}
	if with := p.peek(); p.accept("with") {
		p.refuseCondition(with.offset)
	}
	if !slices.Contains(r.direct, e.kind) {
		r.direct = append(r.direct, e.kind)
	}
	return e
}

// check reports the names that lead nowhere.
func (m *model) check(file source.File) error {
	var problems []error
	for _, r := range m.relations {
		for leaf := range r.body.leaves() {
			if err := m.checkLeaf(r, leaf); err != nil && len(problems) < source.MaxProblems {
				problems = append(problems, file.Errorf(leaf.offset, "%w", err))
			}
		}
	}
	return errors.Join(problems...)
}

func (m *model) checkLeaf(r *relation, leaf *expression) error {
	if leaf.operator == direct {
		return m.checkKind(leaf.kind)
	}
	first, err := m.relation(r.of, cmp.Or(leaf.via, leaf.name))
	if err != nil || leaf.operator == computed {
		return err
	}
	for part, under := range first.body.leaves() {
		if part.operator != direct || under != or || part.kind != (kind{of: part.kind.of}) {
			return errors.New("only a list of plain types, such as [folder], can follow from, and " + first.String() + " is more; define another relation for that")
		}
	}
	if len(m.steps(r, leaf)) == 0 {
		return errors.New("no type of " + first.String() + " has a relation " + leaf.name + "; define it on one of them")
	}
	return nil
}
