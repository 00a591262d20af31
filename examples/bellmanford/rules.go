package main

import (
	"cmp"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A label is the best route known to a place. Counting the hops makes a cycle of
// cost 0 a loss, so only a negative one can improve on itself.
type label struct {
	cost, hops int64
	previous   string
}

func (l label) total() int64 { return l.cost }

func (l label) through(place string, cost int64) label { return label{cost, l.hops + 1, place} }

// merit is positive if a is the better label.
func merit(a, b label) int {
	return cmp.Or(cmp.Compare(b.cost, a.cost), cmp.Compare(b.hops, a.hops), cmp.Compare(b.previous, a.previous))
}

func better(a, b label) label {
	if merit(a, b) > 0 {
		return a
	}
	return b
}

var (
	place = lattice.Discrete[string]()
	edge  = rel.New3("edge", place, place, lattice.Min[int64]())
	best  = rel.New2("best", place, lattice.New(lattice.Funcs[label]{Name: "cheapest", Compare: merit, Join: better}))

	u, v = rule.NewVar[string]("u"), rule.NewVar[string]("v")
	l, w = rule.NewVar[label]("l"), rule.NewVar[int64]("w")

	relax = rule.Named("relax").
		When(best.At(u, l), edge.At(u, v, w)).
		Then(best.At(v, rule.Call3(label.through, l, u, rule.Add(rule.Call1(label.total, l), w))))

	// With negative weights, cheapest first can take exponential time. Oldest first cannot.
	bellmanFord = solve.MustCompile(rule.Set{relax}, order.FIFO(relax))
)
