package kernel

import (
	"cmp"

	"github.com/fpop/fpop/internal/value/vec"
)

func pair[T any](args []vec.Vec, n int) (a, b []T) {
	return vec.Values[T](args[0])[:n], vec.Values[T](args[1])[:n]
}

// Equal returns the test for ==, or for != if want is false.
func Equal[T comparable](want bool) Test {
	return func(_ Poller, args []vec.Vec, keep []uint32) int {
		a, b := pair[T](args, len(keep))
		n := 0
		for i := range a {
			keep[n] = uint32(i)
			if (a[i] == b[i]) == want {
				n++
			}
		}
		return n
	}
}

// Less returns the test for <, or for <= if orEqual. With swap it compares the
// second argument to the first.
func Less[T cmp.Ordered](orEqual, swap bool) Test {
	return func(_ Poller, args []vec.Vec, keep []uint32) int {
		a, b := pair[T](args, len(keep))
		if swap {
			a, b = b, a
		}
		n := 0
		for i := range a {
			keep[n] = uint32(i)
			if a[i] < b[i] || orEqual && a[i] == b[i] {
				n++
			}
		}
		return n
	}
}
