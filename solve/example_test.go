package solve_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"maps"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type (
	City string
	Km   int
)

var (
	city   = lattice.Discrete[City]()
	edge   = rel.New3("edge", city, city, lattice.Discrete[Km]())
	distTo = rel.New2("distTo", city, lattice.Min[Km]())

	u, v = rule.NewVar[City]("u"), rule.NewVar[City]("v")
	d, w = rule.NewVar[Km]("d"), rule.NewVar[Km]("w")

	addDist = rule.Named("addDist").
		When(distTo.At(u, d), edge.At(u, v, w)).
		Then(distTo.At(v, rule.Add(d, w)))

	routes = solve.MustCompile(rule.Set{addDist}, order.By(addDist, d, cmp.Compare))
)

// Dijkstra's algorithm is one rule and the order to run it in.
func Example() {
	ctx := context.Background()

	s := routes.New()
	edge.Insert(s, "Oslo", "Bergen", 463)
	distTo.Insert(s, "Oslo", 0)
	if err := s.Solve(ctx); err != nil {
		log.Fatal(err)
	}
	fmt.Println(maps.Collect(distTo.All(s)))

	edge.Insert(s, "Bergen", "Molde", 450) // the next Solve does only the new work
	if err := s.Solve(ctx); err != nil {
		log.Fatal(err)
	}
	fmt.Println(maps.Collect(distTo.All(s)))
	// Output:
	// map[Bergen:463 Oslo:0]
	// map[Bergen:463 Molde:913 Oslo:0]
}
