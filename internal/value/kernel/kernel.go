// Package kernel turns functions of single values into loops over a batch.
// This is where the engine's erased columns meet the user's types.
package kernel

import (
	"iter"

	"github.com/fpop/fpop/internal/value/vec"
)

// Poller lets a loop over a user's function be stopped, and go on later from where it was.
type Poller interface {
	// Poll panics once Solve has to return.
	Poll()
	// Place is where the loop keeps its place. It is zero unless the loop was stopped.
	Place() *Place
}

// Place is how many positions a loop has done, and how many of those passed a test.
type Place struct{ Done, Kept int }

// Unstoppable is the poller of a loop that runs to its end.
type Unstoppable struct{ place Place }

// Poll implements [Poller].
func (*Unstoppable) Poll() {}

// Place implements [Poller].
func (u *Unstoppable) Place() *Place { return &u.place }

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
		results, at := vec.Sized[R](out, n), p.Place()
		for at.Done < n {
			to := min(n, at.Done+pollEvery)
			bind(args, results, at.Done, to)
			at.Done = to
			p.Poll()
		}
		*at = Place{}
	}
}

// Filter returns the loop over a guard that reads position i of its arguments.
func Filter(passes func(args []vec.Vec, i int) bool) Test {
	return func(p Poller, args []vec.Vec, keep []uint32) int {
		at := p.Place()
		n := at.Kept
		for i := at.Done; i < len(keep); i++ {
			if passes(args, i) {
				keep[n] = uint32(i)
				n++
			}
			if i%pollEvery == pollEvery-1 {
				*at = Place{i + 1, n}
				p.Poll()
			}
		}
		*at = Place{}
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
