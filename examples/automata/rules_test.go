package main

import (
	"testing"

	"pgregory.net/rapid"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// visit returns the pairs of states that some word leads to from p in a and q in b.
func visit(a, b *dfa, p, q State) [][2]State {
	pairs, seen := [][2]State{{p, q}}, map[[2]State]bool{{p, q}: true}
	for i := 0; i < len(pairs); i++ {
		for c := range a.letters {
			if next := [2]State{a.states[pairs[i][0]].next[c], b.states[pairs[i][1]].next[c]}; !seen[next] {
				seen[next], pairs = true, append(pairs, next)
			}
		}
	}
	return pairs
}

func sameWords(a, b *dfa, p, q State) bool {
	for _, pair := range visit(a, b, p, q) {
		if a.states[pair[0]].accepting != b.states[pair[1]].accepting {
			return false
		}
	}
	return true
}

// checkReport compares all that the rules say with searches of the automaton.
func checkReport(t *rapid.T, r *report) {
	reached, languages := map[State]bool{}, map[State]bool{}
	for _, pair := range visit(r.dfa, r.dfa, r.start, r.start) {
		reached[pair[0]] = true
	}
	constant := func(accepting bool) *dfa {
		return &dfa{states: []node{{accepting: accepting, next: make([]State, len(r.letters))}}}
	}
	for q := range State(len(r.states)) {
		want := [3]bool{reached[q], sameWords(r.dfa, constant(false), q, 0), sameWords(r.dfa, constant(true), q, 0)}
		if got := [3]bool{reachable.Has(r.solver, q), r.words(q) == "none", r.words(q) == "all"}; got != want {
			t.Fatalf("state %d is reachable, dead, all-accepting: got %v, want %v", q, got, want)
		}
		first := State(0)
		for !sameWords(r.dfa, r.dfa, first, q) {
			first++
		}
		if r.representative[q] != first {
			t.Fatalf("state %d: got the class of %d, want that of %d", q, r.representative[q], first)
		}
		if reached[q] {
			languages[first] = true
		}
	}
	if m := r.minimal(); len(m.states) != len(languages) || !sameWords(r.dfa, m, r.start, m.start) {
		t.Fatalf("minimal automaton %+v: want %d states and the same words", m, len(languages))
	}
}

func TestRulesAgreeWithSearch(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		size, width := rapid.IntRange(1, 12).Draw(t, "states"), rapid.IntRange(1, 3).Draw(t, "letters")
		anyState := rapid.Map(rapid.IntRange(0, size-1), func(n int) State { return State(n) })
		a := &dfa{alphabet: alphabet{letters: make([]string, width)}, start: anyState.Draw(t, "start")}
		for range size {
			a.states = append(a.states, node{accepting: rapid.Bool().Draw(t, "accepting"), next: rapid.SliceOfN(anyState, width, width).Draw(t, "next")})
		}
		r, err := analyze(ctx, a)
		must(t, err)
		checkReport(t, r)
	})
}
