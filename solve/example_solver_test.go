package solve_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"maps"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// norway returns a solver of the package example's program, not yet solved.
func norway(options ...solve.Option) *solve.Solver {
	s := routes.New(options...)
	edge.Insert(s, "Oslo", "Bergen", 463)
	edge.Insert(s, "Bergen", "Molde", 450)
	edge.Insert(s, "Molde", "Trondheim", 220)
	distTo.Insert(s, "Oslo", 0)
	return s
}

func ExampleCompile() {
	typo := rule.Named("typo").When(distTo.At(u, d)).Then(distTo.At(v, d))

	_, err := solve.Compile(rule.Set{typo})
	if problem, ok := errors.AsType[*solve.Error](err); ok {
		fmt.Println(problem.Rule, errors.Is(err, solve.ErrUnbound))
		fmt.Println(problem.Err)
	}
	// Output:
	// typo true
	// unbound variable: nothing gives v a value in distTo.At(v, d); bind it with an atom, Let or Each outside any Not or aggregate
}

// A negative cycle has no fixed point, so only a budget or the context ends it.
func ExampleMaxUpdates() {
	s := norway(solve.MaxUpdates(1000))
	edge.Insert(s, "Bergen", "Oslo", -500)

	err := s.Solve(context.Background())
	if problem, ok := errors.AsType[*solve.Error](err); ok && errors.Is(err, solve.ErrLimit) {
		fmt.Println(problem.Rule, "was still improving", problem.Relation)
	}
	// Output: addDist was still improving distTo
}

func ExampleSolver_SolveUntil() {
	s := norway()
	found, err := s.SolveUntil(context.Background(), distTo.At(rule.Const[City]("Bergen"), d))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found, maps.Collect(distTo.All(s)))
	// Output: true map[Bergen:463 Oslo:0]
}

func ExampleSolver_Why() {
	s := norway(solve.Explain())
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	why, err := s.Why(distTo.At(rule.Const[City]("Molde"), d))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(why)

	for step := range why.All() {
		if road, ok := edge.Fact(step); ok {
			fmt.Println("drive", road.C, "km to", road.B)
		}
	}
	// Output:
	// 1. distTo("Oslo", 0)  inserted
	// 2. edge("Oslo", "Bergen", 463)  inserted
	// 3. distTo("Bergen", 463)  by addDist from 1, 2
	// 4. edge("Bergen", "Molde", 450)  inserted
	// 5. distTo("Molde", 913)  by addDist from 3, 4
	// drive 463 km to Bergen
	// drive 450 km to Molde
}

// What would a new road change?
func ExampleSolver_Clone() {
	s := norway()
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	whatIf := s.Clone()
	edge.Insert(whatIf, "Oslo", "Molde", 495)
	if err := whatIf.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	for city, km := range distTo.Improved(whatIf) {
		before, _ := distTo.Get(s, city)
		fmt.Println(city, "from", before, "to", km)
	}
	// Unordered output:
	// Molde from 913 to 495
	// Trondheim from 1133 to 715
}

func ExampleSolver_Merge() {
	s, north := norway(), routes.New()
	edge.Insert(north, "Trondheim", "Bodø", 700)

	if err := s.Merge(north); err != nil {
		log.Fatal(err)
	}
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(distTo.Get(s, "Bodø"))
	// Output: 1833 true
}

func ExampleSolver_Plan() {
	fmt.Print(norway().Plan())
	// Output:
	// stratum 1: distTo, facts queued By(addDist, d)
	//   not split, as a directive sets the order of work
	//   rule addDist
	//     on distTo.At(u, d)
	//       find edge.At(u, v, w) by [0]
	//       conclude distTo.At(v, Add(d, w))
	// indexes
	//   distTo by [0]
	//   edge by [0]
}

func ExampleSolver_Stats() {
	s := norway()
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	for _, r := range s.Stats().Rules {
		fmt.Println(r.Name, "fired", r.Firings, "times")
	}
	// Output: addDist fired 3 times
}
