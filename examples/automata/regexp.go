package main

import (
	"context"
	"errors"
	"fmt"
	"regexp/syntax"
	"strconv"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/solve"
)

// textEnd stands for the character before the first and after the last.
const textEnd = -1

// A pattern is a compiled regular expression, seen as a nondeterministic automaton.
type pattern struct {
	*syntax.Prog
	classes []class
	// asserts is set if there is an assertion, such as ^ or \b, which looks at its neighbours.
	asserts bool
}

// A thread is a state of a pattern: an instruction, and a character like the last one read.
type thread struct {
	at       uint32
	previous rune
}

func compile(expression string) (*pattern, error) {
	tree, err := syntax.Parse(expression, syntax.Perl)
	if err != nil {
		return nil, err
	}
	p := &pattern{}
	if p.Prog, err = syntax.Compile(tree.Simplify()); err != nil {
		return nil, err
	}
	var tests []syntax.Inst
	var assertions syntax.EmptyOp
	for _, inst := range p.Inst {
		if inst.Op == syntax.InstEmptyWidth {
			assertions |= syntax.EmptyOp(inst.Arg)
		} else if len(inst.Rune) > 0 {
			tests = append(tests, inst)
		}
	}
	if assertions&(syntax.EmptyBeginLine|syntax.EmptyEndLine) != 0 {
		tests = append(tests, syntax.Inst{Rune: class{'\n', '\n'}})
	}
	if assertions&(syntax.EmptyWordBoundary|syntax.EmptyNoWordBoundary) != 0 {
		tests = append(tests, syntax.Inst{Rune: class("09AZ__az")})
	}
	p.classes, p.asserts = divide(tests), assertions != 0
	return p, nil
}

// after returns the thread at an instruction once r is read. It remembers no more of
// r than an assertion can see.
func (p *pattern) after(at uint32, r rune) thread {
	switch {
	case !p.asserts:
		return thread{at, textEnd}
	case r == '\n':
		return thread{at, r}
	case syntax.IsWordChar(r):
		return thread{at, 'a'}
	}
	return thread{at, ' '}
}

// step returns where a thread may be once it has read r, and whether it could stop before r.
func (p *pattern) step(from thread, r rune) (to []thread, matched bool) {
	var seen numbering[uint32]
	seen.of(from.at)
	for i := 0; i < len(seen.values); i++ {
		switch inst := &p.Inst[seen.values[i]]; inst.Op {
		case syntax.InstMatch:
			matched = true
		case syntax.InstAlt, syntax.InstAltMatch:
			seen.of(inst.Out)
			seen.of(inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			seen.of(inst.Out)
		case syntax.InstEmptyWidth:
			if inst.MatchEmptyWidth(from.previous, r) {
				seen.of(inst.Out)
			}
		default:
			if inst.MatchRune(r) {
				to = append(to, p.after(inst.Out, r))
			}
		}
	}
	return to, matched
}

// insert gives the solver the pattern's automaton, which starts in state 0.
func (p *pattern) insert(solver *solve.Solver) {
	var threads numbering[thread]
	threads.of(thread{uint32(p.Start), textEnd})
	for from := State(0); int(from) < len(threads.values); from++ {
		if _, matched := p.step(threads.values[from], textEnd); matched {
			accepts.Insert(solver, from)
		}
		for c, k := range p.classes {
			successors, _ := p.step(threads.values[from], k.sample())
			for _, to := range successors {
				edge.Insert(solver, Letter(c), from, State(threads.of(to)))
			}
		}
	}
}

// determinize returns an automaton for the texts that the pattern matches in full. It
// gives up after deriving limit facts.
func (p *pattern) determinize(ctx context.Context, limit int) (*dfa, error) {
	solver, first := determinization.New(solve.MaxUpdates(limit)), lattice.SetOf[State](0)
	p.insert(solver)
	found.Insert(solver, first)
	labels := make([]string, len(p.classes))
	for c, k := range p.classes {
		labels[c] = k.String()
		letter.Insert(solver, Letter(c))
	}
	if err := solver.Solve(ctx); errors.Is(err, solve.ErrLimit) {
		return nil, fmt.Errorf("the automaton has more than %d states and transitions; simplify the expression or raise -limit", limit)
	} else if err != nil {
		return nil, err
	}
	a := explore(alphabet{labels, p.classes}, first,
		func(from subset, c Letter) subset { to, _ := move.Get(solver, from, c); return to },
		func(q subset) node { return node{accepting: final.Has(solver, q)} })
	for i := range a.states { // Names of one width sort as their numbers do.
		a.states[i].name = fmt.Sprintf("q%0*d", len(strconv.Itoa(len(a.states)-1)), i)
	}
	return a, nil
}
