// Package typed declares rules that compile, for package mistyped to get wrong.
package typed

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

type (
	City string
	Km   int
)

var (
	city   = lattice.Discrete[City]()
	Edge   = rel.New3("edge", city, city, lattice.Discrete[Km]())
	DistTo = rel.New2("distTo", city, lattice.Min[Km]())

	U, V = rule.NewVar[City]("u"), rule.NewVar[City]("v")
	D, W = rule.NewVar[Km]("d"), rule.NewVar[Km]("w")

	AddDist = rule.When(DistTo.At(U, D), Edge.At(U, V, W)).Then(DistTo.At(V, rule.Add(D, W)))
)
