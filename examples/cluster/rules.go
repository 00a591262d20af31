package main

import (
	"cmp"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Nothing in these rules is there for the cluster.
var (
	vertex = lattice.Discrete[int32]()

	edge   = rel.New2("edge", vertex, vertex)
	road   = rel.New3("road", vertex, vertex, lattice.Discrete[int64]())
	path   = rel.New2("path", vertex, vertex)
	label  = rel.New2("label", vertex, lattice.Min[int32]()) // the least vertex of its component
	distTo = rel.New2("distTo", vertex, lattice.Min[int64]())

	u, v, x, least = rule.NewVar[int32]("u"), rule.NewVar[int32]("v"), rule.NewVar[int32]("x"), rule.NewVar[int32]("least")
	d, w           = rule.NewVar[int64]("d"), rule.NewVar[int64]("w")

	// A path keeps its start, so shards that divide the starts never need each other.
	closure = solve.MustCompile(rule.Set{
		rule.Named("begin").When(edge.At(u, v)).Then(path.At(u, v)),
		rule.Named("extend").When(path.At(x, u), edge.At(u, v)).Then(path.At(x, v)),
	})

	// Each edge is there both ways. A label takes a round to cross from one shard to another.
	components = solve.MustCompile(rule.Set{
		rule.Named("self").When(edge.At(u, rule.Any[int32]())).Then(label.At(u, u)),
		rule.Named("spread").When(label.At(u, least), edge.At(u, v)).Then(label.At(v, least)),
	})

	addDist   = rule.Named("addDist").When(distTo.At(u, d), road.At(u, v, w)).Then(distTo.At(v, rule.Add(d, w)))
	distances = solve.MustCompile(rule.Set{addDist}, order.By(addDist, d, cmp.Compare))
)
