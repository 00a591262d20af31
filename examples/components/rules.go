package main

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// One round. Each vertex learns the least vertex that reaches it and the least that it
// reaches: two facts, where a closure would hold one for every pair.
var (
	vertex = lattice.Discrete[int32]()

	edge       = rel.New2("edge", vertex, vertex)
	ancestor   = rel.New2("ancestor", vertex, lattice.Min[int32]())
	descendant = rel.New2("descendant", vertex, lattice.Min[int32]())
	leader     = rel.New2("leader", vertex, vertex)    // the least vertex of its component
	undecided  = rel.New2("undecided", vertex, vertex) // the edges for the next round

	u, v   = rule.NewVar[int32]("u"), rule.NewVar[int32]("v")
	a, d   = rule.NewVar[int32]("a"), rule.NewVar[int32]("d")
	a2, d2 = rule.NewVar[int32]("a2"), rule.NewVar[int32]("d2")

	round = solve.MustCompile(rule.Set{
		rule.Named("self").When(edge.At(u, v)).
			Then(ancestor.At(u, u), descendant.At(u, u), ancestor.At(v, v), descendant.At(v, v)),
		rule.Named("forward").When(ancestor.At(u, a), edge.At(u, v)).Then(ancestor.At(v, a)),
		rule.Named("backward").When(descendant.At(v, d), edge.At(u, v)).Then(descendant.At(u, d)),

		// A vertex both before and after v is in its component.
		rule.Named("found").When(ancestor.At(v, a), descendant.At(v, d), rule.Eq(a, d)).Then(leader.At(v, a)),
		// The members of a component agree on both, so an edge whose ends differ is on no cycle.
		rule.Named("keep").
			When(edge.At(u, v), ancestor.At(u, a), descendant.At(u, d), rule.Ne(a, d)).
			When(ancestor.At(v, a2), descendant.At(v, d2), rule.Eq(a, a2), rule.Eq(d, d2)).
			Then(undecided.At(u, v)),
	})
)
