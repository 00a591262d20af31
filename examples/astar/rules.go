package main

import (
	"cmp"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	place   = lattice.Discrete[cell]()
	terrain = rel.New2("terrain", place, lattice.Discrete[int]()) // the cost of entering; walls have none
	costTo  = rel.New2("costTo", place, lattice.Min[int]())

	u, v = rule.NewVar[cell]("u"), rule.NewVar[cell]("v")
	c, w = rule.NewVar[int]("c"), rule.NewVar[int]("w")

	step = rule.Named("step").
		When(costTo.At(u, c), rule.Each(v, u, cell.neighbors), terrain.At(v, w)).
		Then(costTo.At(v, rule.Add(c, w)))

	// dijkstra goes on from the cell that is cheapest to reach.
	dijkstra = solve.MustCompile(rule.Set{step}, order.By(step, c, cmp.Compare))
)

// aStar is the same rule in another order: by the estimated cost of the whole route,
// and among equals by what is left of it. The estimate must never be too high.
func aStar(estimate func(cell) int) *solve.Program {
	left := rule.Call1(estimate, u)
	return solve.MustCompile(rule.Set{step},
		order.By(step, rule.Add(c, left), cmp.Compare),
		order.By(step, left, cmp.Compare))
}
