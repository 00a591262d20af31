package main

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The fixed point: given the room left in each pipe, a path that has room all the way,
// or else the cut that shows there is none.
var (
	node   = lattice.Discrete[string]()
	amount = lattice.Discrete[int64]()

	pipe = rel.New3("pipe", node, node, amount) // capacity
	room = rel.New3("room", node, node, amount) // what more could go this way; never 0
	sink = rel.New1("sink", node)

	hops     = rel.New2("hops", node, lattice.Min[int]()) // from the source, which is given 0
	previous = rel.New2("previous", node, lattice.Min[string]())
	onPath   = rel.New1("onPath", node)
	path     = rel.New3("path", node, node, amount)
	cut      = rel.New3("cut", node, node, amount)

	u, v, c      = rule.NewVar[string]("u"), rule.NewVar[string]("v"), rule.NewVar[int64]("c")
	h, h2        = rule.NewVar[int]("h"), rule.NewVar[int]("h2")
	some, anyHop = rule.Any[int64](), rule.Any[int]()

	augment = solve.MustCompile(rule.Set{
		rule.Named("search").When(hops.At(u, h), room.At(u, v, some)).Then(hops.At(v, rule.Add(h, rule.Const(1)))),
		rule.Named("choose").When(hops.At(u, h), room.At(u, v, some), hops.At(v, h2), rule.Lt(h, h2)).Then(previous.At(v, u)),
		rule.Named("end").When(sink.At(v)).Then(onPath.At(v)),
		rule.Named("trace").When(onPath.At(v), previous.At(v, u), room.At(u, v, c)).Then(onPath.At(u), path.At(u, v, c)),
		rule.Named("cut").When(pipe.At(u, v, c), hops.At(u, anyHop), rule.Not(hops.At(v, anyHop))).Then(cut.At(u, v, c)),
	})
)
