package random

import (
	"maps"
	"slices"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Problem is a program with its inserts and its results, for the tests of other modules.
type Problem struct {
	Program *solve.Program
	Inserts []func(*solve.Solver)
	// Results are those of the relations that the rules mention.
	Results []Result
}

// Result is what the reference derives for a relation.
type Result struct {
	order.Relation
	// Ordinary says that it is no equivalence or partition.
	Ordinary bool
	// Everything is the pattern that all facts match, and All lists those that a solver has.
	Everything rule.Atom
	All        func(*solve.Solver) []naive.Tuple
	Want       []naive.Tuple
}

// Draw returns a problem, or false if the reference would take too long over it.
func Draw(t *rapid.T) (p Problem, ok bool) {
	g := &generator{T: t, size: 4}
	var c *compiled
	if g.chance(10) {
		c = g.manyOrs()
	} else {
		g.size = pick(g, 4, 4, 8, 8, 16, 64)
		g.program(1+g.spread(3), exactOrders)
		c = g.compile()
	}
	inserted := naive.Facts{}
	for _, r := range g.Relations {
		inserted[r] = map[tuple]bool{}
	}
	for range 8 + g.spread(6*g.size) {
		if r := pick(g, g.writable()...); g.mentions(r) {
			fact := g.fact(r)
			g.Log("insert", r.Name, fact)
			inserted[r][fact], p.Inserts = true, append(p.Inserts, func(s *solve.Solver) { c.relations[r].insert(s, fact) })
		}
	}
	want, ok := g.Solve(inserted, 1<<19)
	for _, r := range g.Relations {
		if d := c.relations[r]; g.mentions(r) {
			everything := d.at(slices.Repeat(terms{rule.Any[int]()}, len(r.Columns)))
			p.Results = append(p.Results, Result{d.Relation, r.Closure == naive.None, everything, d.all, slices.Collect(maps.Keys(want[r]))})
		}
	}
	p.Program = c.Program
	return p, ok
}
