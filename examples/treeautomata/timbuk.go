package main

import (
	"slices"
	"strconv"

	"github.com/fpop/fpop/examples/internal/source"
)

// An automaton reads trees from the leaves up, and may be nondeterministic.
type automaton struct {
	name          string
	states, final []State
	transitions   []transition
}

// A transition gives its target to a node that has its symbol, and children in its states.
type transition struct {
	symbol   string
	children []State
	target   State
}

// maxArity bounds the waves of the solver, which adds up children one at a time.
const maxArity = 100_000

// A parser keeps its first error, and from then on is at the end of the file.
type parser struct {
	file   source.File
	tokens lexer
	ahead  token
	err    error

	automaton
	arity map[string]int
	known map[State]bool
	// An empty list under Ops or States leaves those names to be declared by use.
	symbolsListed, statesListed bool
}

func parseTimbuk(file source.File) (*automaton, error) {
	p := &parser{file: file, tokens: lexer{text: file.Text}, arity: map[string]int{}, known: map[State]bool{}}
	p.next()
	for p.expect("Ops"); p.before("Automaton"); {
		symbol := p.word("a symbol")
		p.expect(":")
		p.declare(symbol, p.number())
	}
	p.symbolsListed = len(p.arity) > 0
	p.expect("Automaton")
	p.name = p.word("the automaton's name").text
	for p.expect("States"); p.before("Final"); {
		p.listedState()
	}
	p.statesListed = len(p.states) > 0
	p.expect("Final")
	for p.expect("States"); p.before("Transitions"); {
		p.final = append(p.final, p.listedState())
	}
	for p.expect("Transitions"); p.before("Automaton"); {
		p.transition()
	}
	if p.peek().text != "" {
		p.fail(p.peek(), "a second automaton; give each a file of its own")
	}
	return &p.automaton, p.err
}

func (p *parser) transition() {
	symbol := p.word("a transition such as f(q1, q2) -> q")
	t := transition{symbol: symbol.text}
	if p.accept("(") && !p.accept(")") {
		for more := true; more; more = p.accept(",") {
			t.children = append(t.children, p.state())
		}
		p.expect(")")
	}
	p.expect("->")
	p.declare(symbol, len(t.children))
	t.target = p.state()
	p.transitions = append(p.transitions, t)
}

func (p *parser) declare(symbol token, children int) {
	switch arity, known := p.arity[symbol.text]; {
	case children > maxArity:
		p.fail(symbol, "%.60q has more than %d children; spread them over several levels", symbol.text, maxArity)
	case !known && p.symbolsListed:
		p.fail(symbol, "unknown symbol %.60q; add %.60s:%d to Ops", symbol.text, symbol.text, children)
	case known && arity != children:
		p.fail(symbol, "%.60q has arity %d here but %d earlier; make them agree", symbol.text, children, arity)
	}
	p.arity[symbol.text] = children
}

func (p *parser) state() State {
	name := p.word("a state")
	q := State(name.text)
	if !p.known[q] {
		if p.statesListed {
			p.fail(name, "unknown state %.60q; add it to States", q)
		}
		p.known[q], p.states = true, append(p.states, q)
	}
	return q
}

// listedState reads a state, which in a list may be written q:0.
func (p *parser) listedState() State {
	q := p.state()
	if p.accept(":") {
		p.expect("0")
	}
	return q
}

func (p *parser) number() int {
	n, err := strconv.Atoi(p.peek().text)
	if err != nil || n < 0 {
		p.want("a number of children")
	}
	p.next()
	return n
}

func (p *parser) word(what string) token {
	if slices.Contains([]string{"", "(*", "(", ")", ",", ":", "->", "-", "Automaton", "States", "Final", "Transitions"}, p.peek().text) {
		p.want(what)
	}
	return p.next()
}

func (p *parser) before(keyword string) bool { return p.peek().text != "" && p.peek().text != keyword }

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.want(strconv.Quote(text))
	}
}

func (p *parser) accept(text string) bool {
	if p.peek().text != text {
		return false
	}
	p.next()
	return true
}

func (p *parser) peek() token { return p.ahead }

func (p *parser) next() (first token) {
	first, p.ahead = p.ahead, p.tokens.next()
	return first
}

func (p *parser) want(what string) {
	if found := p.peek(); found.text == "" {
		p.fail(found, "the file ends where Timbuk format has %s", what)
	} else if found.text == "(*" {
		p.fail(found, "a comment is not closed; end it with *)")
	} else {
		p.fail(found, "found %.40q where Timbuk format has %s", found.text, what)
	}
}

func (p *parser) fail(at token, format string, args ...any) {
	if p.err == nil {
		p.err, p.tokens.offset = p.file.Errorf(at.offset, format, args...), len(p.file.Text)
		p.next()
	}
}
