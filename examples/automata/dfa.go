package main

import (
	"context"
	"slices"

	"github.com/fpop/fpop/solve"
)

// A dfa is a complete deterministic automaton.
type dfa struct {
	alphabet
	states []node
	start  State
}

// A node is one state of a dfa, with its successor for each letter.
type node struct {
	name      string
	accepting bool
	next      []State
}

// A numbering gives values the numbers from 0 up, in order of first use.
type numbering[T comparable] struct {
	values  []T
	numbers map[T]int
}

func (n *numbering[T]) of(value T) int {
	number, known := n.numbers[value]
	if !known {
		if n.numbers == nil {
			n.numbers = map[T]int{}
		}
		number = len(n.values)
		n.numbers[value], n.values = number, append(n.values, value)
	}
	return number
}

// explore builds the automaton of all that can be reached from first, numbered
// breadth first. Describe gives a node all but its successors.
func explore[T comparable](over alphabet, first T, step func(T, Letter) T, describe func(T) node) *dfa {
	a := &dfa{alphabet: over}
	var seen numbering[T]
	for seen.of(first); len(a.states) < len(seen.values); {
		from := seen.values[len(a.states)]
		n := describe(from)
		for c := range Letter(len(a.letters)) {
			n.next = append(n.next, State(seen.of(step(from, c))))
		}
		a.states = append(a.states, n)
	}
	return a
}

// A report is a dfa with what the rules say of it.
type report struct {
	*dfa
	solver *solve.Solver
	// classes are the sets of states that accept the same words, sorted.
	classes [][]State
	// representative is the first state of each state's class.
	representative []State
}

func analyze(ctx context.Context, a *dfa) (*report, error) {
	solver := analysis.New()
	start.Insert(solver, a.start)
	for i, n := range a.states {
		state.Insert(solver, State(i))
		if n.accepting {
			accepts.Insert(solver, State(i))
		}
		for c, to := range n.next {
			edge.Insert(solver, Letter(c), State(i), to)
		}
	}
	if err := solver.Solve(ctx); err != nil {
		return nil, err
	}
	r := &report{a, solver, slices.Collect(distinguished.Blocks(solver)), make([]State, len(a.states))}
	for _, class := range r.classes {
		slices.Sort(class)
		for _, member := range class {
			r.representative[member] = class[0]
		}
	}
	slices.SortFunc(r.classes, slices.Compare)
	return r, nil
}

// minimal returns the automaton of the reachable classes, each named after its
// representative.
func (r *report) minimal() *dfa {
	return explore(r.alphabet, r.representative[r.start],
		func(from State, c Letter) State { return r.representative[r.states[from].next[c]] },
		func(q State) node { return node{name: r.states[q].name, accepting: r.states[q].accepting} })
}
