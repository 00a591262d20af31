package main

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type span = lattice.Interval[int64]

// A version is a value at the places where the same branches are known to have been taken.
// Version 0 is the value as computed.
type version struct {
	value  ssa.Value
	number int
}

var (
	name = lattice.Discrete[version]()

	unary  = rel.New2("unary", name, name)
	binary = rel.New3("binary", name, name, name)
	guard  = rel.New4("guard", name, name, lattice.Discrete[token.Token](), name) // v is x, given x op y
	flows  = rel.New2("flows", name, name)                                        // x reaches the phi v
	loops  = rel.New3("loops", name, name, lattice.Discrete[span]())              // likewise by a back edge, within a limit

	// Every cycle has a back edge, so widening there is enough, and the bounds that a loop's
	// condition gives its body stay exact.
	widened = rel.New2("widened", name, lattice.Intervals[int64]())
	bounds  = rel.New2("bounds", name, lattice.New(lattice.Funcs[span]{Leq: span.SubsetOf, Join: span.Hull}))

	v, x, y = rule.NewVar[version]("v"), rule.NewVar[version]("x"), rule.NewVar[version]("y")
	i, j    = rule.NewVar[span]("i"), rule.NewVar[span]("j")
	op      = rule.NewVar[token.Token]("op")

	program = solve.MustCompile(rule.Set{
		rule.Named("unary").When(unary.At(v, x), bounds.At(x, i)).Then(bounds.At(v, rule.Call2(applyUnary, v, i))),
		rule.Named("binary").When(binary.At(v, x, y), bounds.At(x, i), bounds.At(y, j)).
			Then(bounds.At(v, rule.Call3(applyBinary, v, i, j))),
		rule.Named("guard").When(guard.At(v, x, op, y), bounds.At(x, i), bounds.At(y, j)).
			Then(bounds.At(v, rule.Call3(assume, i, op, j))),

		rule.Named("phi").When(flows.At(v, x), bounds.At(x, i)).Then(bounds.At(v, i)),
		rule.Named("widen").When(loops.At(rule.Any[version](), x, rule.Any[span]()), bounds.At(x, i)).Then(widened.At(x, i)),
		rule.Named("loop").When(loops.At(v, x, j), widened.At(x, i)).Then(bounds.At(v, rule.Call2(span.Intersect, i, j))),
	})
)
