package random

import (
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/solve"
)

// TestBisimulation edits a nondeterministic system, beside the other shapes of rule.
func TestBisimulation(t *testing.T) {
	forSome(t, 3, func(g *generator) {
		defer skipIfTooLarge()
		g.size = pick(g, 4, 8, 8, 16)
		move, apart := g.transitionSystem()
		m := g.compile().machine()
		for _, n := range []int{g.spread(3 * g.size), 2, 1} {
			m.insert(n)
			if m.retract(); g.chance(50) {
				m.stop()
			}
			if m.solve(); m.explains {
				for _, pair := range sorted(m.solved[apart])[:min(6, len(m.solved[apart]))] {
					m.checkUnmatched(move, apart, pair)
				}
			}
		}
	})
}

func (g *generator) transitionSystem() (move, apart *naive.Relation) {
	c, s, t, s2, t2 := variable(0), variable(1), variable(2), variable(3), variable(4)
	given, states, move := g.relation(0, nil, nil, nil), g.relation(1, nil), g.relation(1, nil, nil, nil)
	apart = g.relation(2, nil, nil)
	apart.Closure, apart.Universe = naive.Partition, states
	for n := range g.size {
		g.state(atom(states, constant(n)))
	}
	letter := naive.Term{Kind: naive.Call, Name: "Mod", Func: func(a, b int) int { return a % b }, Args: []naive.Term{c, constant(1 + g.spread(3))}}
	g.state(atom(move, letter, s, t), atom(given, c, s, t))
	if g.chance(50) {
		// Where every state has a move, it takes a longer argument to part two.
		g.state(atom(move, constant(0), s, g.mix(s, s)), atom(states, s))
	}
	g.state(atom(apart, s, t), atom(move, c, s, s2), atom(states, t),
		naive.Premise{Kind: naive.ForAll, Body: []naive.Premise{atom(move, c, t, t2), atom(apart, s2, t2)}})
	if g.chance(40) {
		accepts := g.relation(0, nil)
		g.state(atom(apart, s, t), atom(accepts, s), atom(states, t), naive.Premise{Kind: naive.Not, Body: []naive.Premise{atom(accepts, t)}})
	}
	if g.chance(20) {
		next := g.relation(1, nil, nil)
		g.state(atom(next, s, g.mix(s, constant(0))), atom(states, s))
		g.state(atom(apart, s, t), atom(next, s, s2), atom(next, t, t2), atom(apart, s2, t2))
	}
	return move, apart
}

// checkUnmatched requires each step that begins with a move to part its target from those of
// all the other state's moves on that letter, and no step to rest on itself.
func (m *machine) checkUnmatched(move, apart *naive.Relation, pair tuple) {
	why, err := m.s.Why(m.ground(apart, pair))
	if err != nil {
		m.Fatal(err)
	}
	earlier := map[solve.Derivation]bool{}
	for step := range why.All() {
		var parted []tuple
		for _, premise := range step.Premises() {
			if !earlier[premise] {
				m.Fatalf("%s rests on itself", premise.Conclusion())
			}
			if r, fact := m.identify(premise); r == apart {
				parted = append(parted, fact)
			}
		}
		earlier[step] = true
		r, members := m.identify(step)
		if r != apart {
			continue
		}
		if r, first := m.identify(step.Premises()[0]); r == move {
			for answer := range m.solved[move] {
				if answer[0] == first[0] && answer[1] == members[0]+members[1]-first[1] && !slices.Contains(parted, tuple{first[2], answer[2]}) {
					m.Fatalf("%s overlooks the move %v:\n%s", step.Conclusion(), answer, why)
				}
			}
		}
	}
}
