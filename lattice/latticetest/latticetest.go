// Package latticetest checks orders against their laws, and functions for
// monotonicity, on values from a rapid generator. A failure names the law and shows
// a shrunk counterexample.
//
//	latticetest.Check(t, lattice.Max[int](), rapid.Int())
//
// A generator of few values finds more faults than one of many, since more of its
// pairs are comparable. The flag -rapid.checks sets how many cases are tried.
package latticetest

import (
	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
)

// Check fails t unless Leq is reflexive and transitive, and each other operation of
// [lattice.Funcs] that order has agrees with Leq. Two values count as equal if each
// is at or below the other.
//
// No test can prove that widening ends. Check fails one that takes more than 100
// steps to cover a sample of the values.
func Check[T any](t rapid.TB, order lattice.Poset[T], values *rapid.Generator[T]) {
	t.Helper()
	l := laws[T]{lattice.FuncsOf(order)}
	rapid.Check(t, func(t *rapid.T) {
		if err := l.check(values.Draw(t, "a"), values.Draw(t, "b"), values.Draw(t, "c")); err != nil {
			t.Fatalf("in %s, %v", l.Name, err)
		}
	})
	if err := l.wideningEnds(values); err != nil {
		t.Fatalf("in %s, %v", l.Name, err)
	}
}

// Monotone fails t if it finds an a at or below b, in the order from, for which f(a)
// is not at or below f(b) in the order to. For a guard, to is [lattice.Or]. For a
// function of several lattice values, from is their [lattice.Product].
func Monotone[A, B any](t rapid.TB, f func(A) B, from lattice.Poset[A], to lattice.Poset[B], values *rapid.Generator[A]) {
	t.Helper()
	domain, results := laws[A]{lattice.FuncsOf(from)}, lattice.FuncsOf(to)
	rapid.Check(t, func(t *rapid.T) {
		related := domain.related(values.Draw(t, "a"), values.Draw(t, "b"), values.Draw(t, "c"))
		for _, a := range related {
			for _, b := range related {
				if from.Leq(a, b) && !to.Leq(f(a), f(b)) {
					t.Fatalf("the function is not monotone: %v is at or below %v in %s, but its result %v is not at or below %v in %s",
						a, b, domain.Name, f(a), f(b), results.Name)
				}
			}
		}
	})
}
