package order_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The examples measure distances along a line of numbered stops.
var (
	stop   = lattice.Discrete[int]()
	edge   = rel.New3("edge", stop, stop, lattice.Discrete[int]())
	distTo = rel.New2("distTo", stop, lattice.Min[int]())

	u, v = rule.NewVar[int]("u"), rule.NewVar[int]("v")
	d, w = rule.NewVar[int]("d"), rule.NewVar[int]("w")

	addDist = rule.Named("addDist").
		When(distTo.At(u, d), edge.At(u, v, w)).
		Then(distTo.At(v, rule.Add(d, w)))
)

// line returns a solver that starts at 0 on a line from -100 to 100.
func line(directives ...order.Directive) *solve.Solver {
	s := solve.MustCompile(rule.Set{addDist}, directives...).New()
	for i := range 100 {
		edge.Insert(s, i, i+1, 1)
		edge.Insert(s, -i, -i-1, 1)
	}
	distTo.Insert(s, 0, 0)
	return s
}

// Nearest first is Dijkstra's algorithm, which follows each edge once.
func ExampleBy() {
	s := line(order.By(addDist, d, cmp.Compare))
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Stats().Rules[0].Firings, "firings for", edge.Len(s), "edges")
	// Output: 200 firings for 200 edges
}

// Adding an estimate of what is left to go makes it A*, which does not explore
// the wrong way.
func ExampleBy_heuristic() {
	const goal = 30
	left := func(at int) int { return max(goal-at, at-goal) }

	s := line(order.By(addDist, rule.Add(d, rule.Call1(left, u)), cmp.Compare))
	if _, err := s.SolveUntil(context.Background(), distTo.At(rule.Const(goal), d)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(distTo.Get(s, goal))
	fmt.Println(distTo.Get(s, -2))
	// Output:
	// 30 true
	// 0 false
}

// A directive changes how the work is queued, as the plan shows, and no result.
func ExampleFIFO() {
	heading, _, _ := strings.Cut(line(order.FIFO(addDist)).Plan(), "\n")
	fmt.Println(heading)
	// Output: stratum 1: distTo, a queue for addDist FIFO(addDist)
}

func ExampleIndex() {
	s := line(order.Index(edge, 1)) // ready for the query below
	for e := range edge.Match(s, u, rule.Const(7), w) {
		fmt.Println(e.A, "leads to", e.B)
	}
	// Output: 6 leads to 7
}
