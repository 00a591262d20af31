// Package kernel turns functions of single values into loops over a batch.
// This is where the engine's erased columns meet the user's types.
package kernel

import (
	"iter"

	"github.com/fpop/fpop/internal/value/vec"
)

// Poller stops the batch, by panicking, once Solve has to return.
type Poller interface{ Poll() }

// Func computes the first n values of out from those of args.
type Func func(p Poller, out vec.Vec, args []vec.Vec, n int)

// Test writes to keep the positions below len(keep) at which args pass, and
// returns how many.
type Test func(p Poller, args []vec.Vec, keep []uint32) int

// Spread appends the elements of from[i] to out, calling added after each.
type Spread func(from vec.Vec, i int, out vec.Vec, added func())

// pollEvery is small because a user's function may take a millisecond a call.
const pollEvery = 4

// Map returns the loop over a function that bind reads from argument columns.
func Map[R any](bind func(args []vec.Vec, out []R, from, to int)) Func {
	return func(p Poller, out vec.Vec, args []vec.Vec, n int) {
		results := vec.Sized[R](out, n)
		for from := 0; from < n; from += pollEvery {
			p.Poll()
			bind(args, results, from, min(n, from+pollEvery))
		}
	}
}

// Filter returns the loop over a guard that reads position i of its arguments.
func Filter(passes func(args []vec.Vec, i int) bool) Test {
	return func(p Poller, args []vec.Vec, keep []uint32) int {
		n := 0
		for i := range keep {
			if i%pollEvery == 0 {
				p.Poll()
			}
			if passes(args, i) {
				keep[n] = uint32(i)
				n++
			}
		}
		return n
	}
}

// Each returns the loop over the elements that a function yields.
func Each[C, T any](elements func(C) iter.Seq[T]) Spread {
	return func(from vec.Vec, i int, outVec vec.Vec, added func()) {
		out := outVec.(*vec.Of[T])
		for v := range elements(vec.Values[C](from)[i]) {
			out.V = append(out.V, v)
			added()
		}
	}
}
