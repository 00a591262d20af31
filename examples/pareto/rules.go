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
	place, cost = lattice.Discrete[string](), lattice.Discrete[int64]()
	road        = rel.New4("road", place, place, cost, cost)

	// Under plain Min, (3, 10) and (10, 3) would merge to (3, 3), which no route has.
	// Without the Join both stay, until a pair as good in both costs evicts them.
	lower = lattice.OrderOnly(lattice.Min[int64]())
	best  = rel.New3("best", place, lower, lower)

	u, v  = rule.NewVar[string]("u"), rule.NewVar[string]("v")
	t, dt = rule.NewVar[int64]("t"), rule.NewVar[int64]("dt")
	d, dd = rule.NewVar[int64]("d"), rule.NewVar[int64]("dd")

	extend = rule.Named("extend").
		When(best.At(u, t, d), road.At(u, v, dt, dd)).
		Then(best.At(v, rule.Add(t, dt), rule.Add(d, dd)))

	// In this order no pair is extended and later evicted: Martins' algorithm.
	fronts = solve.MustCompile(rule.Set{extend}, order.By(extend, t, cmp.Compare), order.By(extend, d, cmp.Compare))
)
