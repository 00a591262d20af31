package random

import (
	"context"
	"maps"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
)

// watch puts a guard that notes its arguments into each rule, at any place. For each it adds to
// the reference a relation of what the premises before it allow.
func (g *generator) watch(shown func(allowed *naive.Relation, args tuple)) (reference naive.Program) {
	reference = naive.Program{Relations: slices.Clone(g.Relations), Rules: slices.Clone(g.Rules)}
	for i, r := range g.Rules {
		before := r.Body[:pick(g, len(r.Body), g.spread(len(r.Body)+1))]
		var keys []naive.Term
		for _, p := range before {
			for c, arg := range p.Args {
				if p.Kind == naive.Atom && arg.Kind == naive.Var && p.Relation.Columns[c] == nil {
					keys = append(keys, arg)
				}
			}
		}
		if len(keys) == 0 || r.Heads[0].Relation.Closure == naive.Partition {
			continue
		}
		allowed, args := &naive.Relation{Name: "allowed", Columns: make([]*naive.Order, 2), Level: r.Heads[0].Relation.Level}, []naive.Term{pick(g, keys...), pick(g, keys...)}
		reference.Relations = append(reference.Relations, allowed)
		reference.Rules = append(reference.Rules, naive.Rule{Body: before, Heads: []naive.Premise{atom(allowed, args...)}})
		note := naive.Premise{Kind: naive.Guard, Name: "note", Args: args, Test: func(a, b int) bool { shown(allowed, tuple{a, b}); return true }}
		g.Rules[i].Body = []naive.Premise{{Kind: naive.And, Name: inOrder, Body: slices.Insert(slices.Clone(r.Body), len(before), note)}}
	}
	return reference
}

func TestGoalsShowFunctionsNothingNew(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		defer skipIfTooLarge()
		g := &generator{T: t}
		if g.size = pick(g, 4, 4, 8); g.chance(30) {
			g.closures()
		} else {
			g.program(1+g.spread(3), exactOrders)
		}
		var mu sync.Mutex
		allowed, wrong := naive.Facts{}, []tuple{}
		reference := g.watch(func(r *naive.Relation, args tuple) {
			mu.Lock()
			defer mu.Unlock()
			if !allowed[r][args] {
				wrong = append(wrong, args)
			}
		})
		m := g.compile().machine()
		m.insert(g.spread(6 * g.size))
		for range 6 {
			want, ok := reference.Solve(m.inserted, 1<<19)
			if !ok {
				return
			}
			// A removal shows functions the facts that it takes back.
			for r, facts := range want {
				allowed[r] = maps.Collect(func(yield func(tuple, bool) bool) { maps.All(allowed[r])(yield); maps.All(facts)(yield) })
			}
			goals, atoms := m.goals(want)
			m.Log("solve for", atoms)
			if err := m.s.SolveFor(context.Background(), atoms...); err != nil || len(wrong) > 0 {
				t.Fatalf("error %v; a guard saw %v", err, wrong)
			}
			m.answered = append(m.answered, goals...)
			m.checkAnswers(want)
			pick(g, func() {}, func() {}, func() { m.insert(2) }, m.retract)()
		}
	})
}
