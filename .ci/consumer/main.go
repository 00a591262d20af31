// Command consumer is the program that .ci/install builds outside the checkout.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	city   = lattice.Discrete[string]()
	edge   = rel.New3("edge", city, city, lattice.Discrete[int]())
	distTo = rel.New2("distTo", city, lattice.Min[int]())

	u, v = rule.NewVar[string]("u"), rule.NewVar[string]("v")
	d, w = rule.NewVar[int]("d"), rule.NewVar[int]("w")

	addDist = rule.When(distTo.At(u, d), edge.At(u, v, w)).Then(distTo.At(v, rule.Add(d, w)))
)

func main() {
	s := solve.MustCompile(rule.Set{addDist}).New()
	edge.Insert(s, "Oslo", "Bergen", 463)
	edge.Insert(s, "Bergen", "Molde", 450)
	edge.Insert(s, "Oslo", "Molde", 1000)
	distTo.Insert(s, "Oslo", 0)
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"Oslo", "Bergen", "Molde"} {
		km, _ := distTo.Get(s, name)
		fmt.Printf("%s\t%d\n", name, km)
	}
}
