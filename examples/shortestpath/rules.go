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
	vertex = lattice.Discrete[string]()
	edge   = rel.New3("edge", vertex, vertex, lattice.Discrete[int64]())
	distTo = rel.New2("distTo", vertex, lattice.Min[int64]()) // keeps the least for each vertex

	u, v = rule.NewVar[string]("u"), rule.NewVar[string]("v")
	d, w = rule.NewVar[int64]("d"), rule.NewVar[int64]("w")

	addDist = rule.Named("addDist").
		When(distTo.At(u, d), edge.At(u, v, w)).
		Then(distTo.At(v, rule.Add(d, w)))

	// One rule, two algorithms: nearest first, or oldest first for negative weights.
	dijkstra    = solve.MustCompile(rule.Set{addDist}, order.By(addDist, d, cmp.Compare))
	bellmanFord = solve.MustCompile(rule.Set{addDist}, order.FIFO(addDist))
)
