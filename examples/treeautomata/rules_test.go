package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// sizes finds each state's smallest tree by trying all transitions until none helps.
func sizes(transitions []transition) map[State]int {
	least := map[State]int{}
	for changed := true; changed; {
		changed = false
		for _, t := range transitions {
			size, complete := 1, true
			for _, q := range t.children {
				size, complete = size+least[q], complete && least[q] > 0
			}
			if complete && (least[t.target] == 0 || size < least[t.target]) {
				least[t.target], changed = size, true
			}
		}
	}
	return least
}

// passes reports whether an accepting run passes q. It asks whether a tree is accepted
// by an automaton whose primed states remember having seen q.
func passes(a *automaton, q State) bool {
	marked := append(slices.Clone(a.transitions), transition{children: []State{q}, target: q + "'"})
	for _, t := range a.transitions {
		for i := range t.children {
			children := slices.Clone(t.children)
			children[i] += "'"
			marked = append(marked, transition{children: children, target: t.target + "'"})
		}
	}
	least := sizes(marked)
	return slices.ContainsFunc(a.final, func(f State) bool { return least[f+"'"] > 0 })
}

// evaluate runs a on the tree at the front of symbols, in which f2 has two children.
func evaluate(a *automaton, symbols []string) (reached map[State]bool, rest []string) {
	reached, rest = map[State]bool{}, symbols[1:]
	below := make([]map[State]bool, symbols[0][1]-'0')
	for i := range below {
		below[i], rest = evaluate(a, rest)
	}
	for _, t := range a.transitions {
		if t.symbol == symbols[0] && slices.EqualFunc(below, t.children, func(set map[State]bool, q State) bool { return set[q] }) {
			reached[t.target] = true
		}
	}
	return reached, rest
}

func TestRulesAgreeWithIteration(t *testing.T) {
	ctx, all := t.Context(), []State{"a", "b", "c", "d", "e", "f"}
	anyState := rapid.SampledFrom(all)
	anyTransition := rapid.Custom(func(t *rapid.T) transition {
		children := rapid.SliceOfN(anyState, 0, 3).Draw(t, "children")
		return transition{fmt.Sprint(rapid.SampledFrom([]string{"f", "g"}).Draw(t, "symbol"), len(children)), children, anyState.Draw(t, "target")}
	})
	rapid.Check(t, func(t *rapid.T) {
		a := &automaton{final: rapid.SliceOfN(anyState, 0, 3).Draw(t, "final"), transitions: rapid.SliceOfN(anyTransition, 4, 20).Draw(t, "transitions")}
		r, err := analyze(ctx, a)
		if err != nil {
			t.Fatal(err)
		}
		least := sizes(a.transitions)
		for _, q := range all {
			if got, want := [2]bool{productive.Has(r.solver, q), useful.Has(r.solver, q)}, [2]bool{least[q] > 0, passes(a, q)}; got != want {
				t.Fatalf("%s is productive, useful: got %v, want %v", q, got, want)
			}
			if least[q] == 0 {
				continue
			}
			tree := r.tree(q, 1000)
			symbols := strings.FieldsFunc(tree, func(r rune) bool { return strings.ContainsRune("(), ", r) })
			if reached, _ := evaluate(a, symbols); !reached[q] || len(symbols) != least[q] || r.size(q) != fmt.Sprint(least[q]) {
				t.Fatalf("%s: got %s of size %s, want a tree of %d nodes that leads there", q, tree, r.size(q), least[q])
			}
			if best := r.best(); slices.Contains(a.final, q) && (!slices.Contains(a.final, best) || least[best] > least[q]) {
				t.Fatalf("%s accepts a smaller tree than %q", q, best)
			}
		}
	})
}

func TestWideTransitionTakesLinearWork(t *testing.T) {
	const width = 20_000
	chain := []State{"0"}
	a := &automaton{final: []State{"top"}, transitions: []transition{{"leaf", nil, "0"}}}
	for i := 1; i < width; i++ {
		chain = append(chain, State(fmt.Sprint(i)))
		a.transitions = append(a.transitions, transition{"next", chain[i-1 : i], chain[i]})
	}
	a.transitions = append(a.transitions, transition{"wide", chain, "top"})
	r, err := analyze(t.Context(), a)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := r.size("top"), fmt.Sprint(1+width*(width+1)/2); got != want {
		t.Errorf("got %s nodes, want %s", got, want)
	}
	for _, work := range r.solver.Stats().Rules {
		if work.Firings > 5*width {
			t.Errorf("%s fired %d times for %d children", work.Name, work.Firings, width)
		}
	}
}
