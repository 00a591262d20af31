// Package solvetest checks that a program's result does not depend on how it is solved.
//
// That holds whenever its functions and guards are pure and monotone and its lattices
// are lawful. A solver cannot tell when they are not: it just gives an answer that
// depends on the order of its work. [Check] varies that order until it shows.
package solvetest

import (
	"math/rand/v2"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Check fails t if the rules give different results on the same facts, or an error.
// The failure shows the facts, shrunk, the relation that differs, and how it was solved.
//
// For each case, insert draws facts from rapid generators and inserts them into s. It
// must not solve or retract. Check solves them at once, and then in several other ways:
// with the rules and facts shuffled, with calls of Solve between the inserts, on 1 to 4
// workers, and under the given directives, none, or random ones. A generator of few keys
// finds more than one of many, since more of its facts meet, and a slice of facts from
// [rapid.SliceOf] shrinks better than a count and a loop.
//
// What [solve.Program.Vet] finds is logged, and so shown with a failure or under -v. It
// does not fail t, since a suspect program may be just what was meant.
//
// Widening is allowed to depend on order, so Check puts it off for as long as
// [solve.WidenAfter] can, and the facts should be such that solving ends without it.
// A Solve that makes over a million updates fails.
func Check(t rapid.TB, rules rule.Set, insert func(t *rapid.T, s *solve.Solver), directives ...order.Directive) {
	t.Helper()
	program, err := solve.Compile(rules, directives...)
	if err != nil {
		t.Fatalf("the program does not compile:\n%v", err)
	}
	if err := program.Vet(); err != nil {
		t.Logf("Vet has doubts about the program:\n%v", err)
	}
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "shuffle"), 0))
		first := newSolver(program, 1)
		insert(t, first)
		facts := inserted(first)
		if err := first.Solve(t.Context()); err != nil {
			t.Fatalf("Solve failed: %v\ninserted:\n%s", err, list(facts))
		}
		want := resultOf(first)
		const waysPerCase = 4
		for range waysPerCase {
			w := randomWay(random, rules, directives, facts)
			second, err := w.solve(t.Context())
			if err != nil {
				t.Fatalf("Solve failed only the second time: %v\n%s", err, w)
			}
			if difference := want.difference(resultOf(second)); difference != "" {
				t.Fatalf("the result depends on how it is solved; look for a function or guard that is not monotone, with latticetest.Monotone\n%s\n%s", difference, w)
			}
		}
	})
}

func newSolver(p *solve.Program, workers int) *solve.Solver {
	const mostUpdates = 1_000_000
	return p.New(solve.Workers(workers), solve.MaxUpdates(mostUpdates), solve.WidenAfter(mostUpdates))
}
