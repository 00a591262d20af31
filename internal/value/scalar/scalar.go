// Package scalar holds the Min and Max lattices, with loops over whole batches
// in which the comparison is inlined.
package scalar

import (
	"cmp"

	"github.com/fpop/fpop/internal/value/priority"
)

// Sifter is a built-in lattice that handles a batch of values without a call for each.
type Sifter[T any] interface {
	// Sift writes to keep each i for which rows[i] is not a row of stored, or
	// offered[i] is not at or below that row's value, and returns how many.
	Sift(stored []T, rows []uint32, offered []T, keep []uint32) int
	// Raise joins offered[i] into stored[rows[i]] for each i of at, and returns
	// the front of at, rewritten to the rows that rose.
	Raise(stored []T, rows []uint32, offered []T, at []uint32) []uint32
	// Merge stores offered[i] in each rows[i] that is not present, which it marks, and joins it into
	// the others. It rewrites the front of rows to the former, and that of risen to the rows that rose,
	// and returns how many there are of each.
	Merge(stored []T, present []bool, rows []uint32, offered []T, risen []uint32) (fresh, raised int)
	// Sound reports whether no value at the given positions is NaN.
	Sound(values []T, at []uint32) bool
}

type ordered[T cmp.Ordered] struct{}

// Ascending returns the order of cmp.Compare.
func (ordered[T]) Ascending() priority.Order { return priority.Natural[T](false) }

// Sound implements [Sifter].
func (ordered[T]) Sound(values []T, at []uint32) bool {
	for _, i := range at {
		if v := values[i]; v != v { //nolint:gocritic // true of NaN
			return false
		}
	}
	return true
}

// Min is the lattice in which smaller values are higher.
type Min[T cmp.Ordered] struct{ ordered[T] }

// Leq reports whether a is no smaller than b.
func (Min[T]) Leq(a, b T) bool { return a >= b }

// Join returns the smaller value.
func (Min[T]) Join(a, b T) T { return min(a, b) }

// Meet returns the larger value.
func (Min[T]) Meet(a, b T) T { return max(a, b) }

// Compare orders values from largest to smallest.
func (Min[T]) Compare(a, b T) int { return cmp.Compare(b, a) }

// BestFirst returns the order that puts higher values first.
func (Min[T]) BestFirst() priority.Order { return priority.Natural[T](false) }

func (Min[T]) String() string { return "Min" }

// Sift implements [Sifter].
func (Min[T]) Sift(stored []T, rows []uint32, offered []T, keep []uint32) int {
	return sift(stored, rows, offered, keep, true)
}

// Raise implements [Sifter].
func (Min[T]) Raise(stored []T, rows []uint32, offered []T, at []uint32) []uint32 {
	return raise(stored, rows, offered, at, true)
}

// Merge implements [Sifter].
func (Min[T]) Merge(stored []T, present []bool, rows []uint32, offered []T, risen []uint32) (fresh, raised int) {
	return merge(stored, present, rows, offered, risen, true)
}

// Max is the lattice in which larger values are higher.
type Max[T cmp.Ordered] struct{ ordered[T] }

// Leq reports whether a is no larger than b.
func (Max[T]) Leq(a, b T) bool { return a <= b }

// Join returns the larger value.
func (Max[T]) Join(a, b T) T { return max(a, b) }

// Meet returns the smaller value.
func (Max[T]) Meet(a, b T) T { return min(a, b) }

// Compare orders values from smallest to largest.
func (Max[T]) Compare(a, b T) int { return cmp.Compare(a, b) }

// BestFirst returns the order that puts higher values first.
func (Max[T]) BestFirst() priority.Order { return priority.Natural[T](true) }

func (Max[T]) String() string { return "Max" }

// Sift implements [Sifter].
func (Max[T]) Sift(stored []T, rows []uint32, offered []T, keep []uint32) int {
	return sift(stored, rows, offered, keep, false)
}

// Raise implements [Sifter].
func (Max[T]) Raise(stored []T, rows []uint32, offered []T, at []uint32) []uint32 {
	return raise(stored, rows, offered, at, false)
}

// Merge implements [Sifter].
func (Max[T]) Merge(stored []T, present []bool, rows []uint32, offered []T, risen []uint32) (fresh, raised int) {
	return merge(stored, present, rows, offered, risen, false)
}

func leq[T cmp.Ordered](a, b T, falling bool) bool {
	if falling {
		return a >= b
	}
	return a <= b
}

func sift[T cmp.Ordered](stored []T, rows []uint32, offered []T, keep []uint32, falling bool) int {
	n := 0
	offered = offered[:len(rows)]
	for i, row := range rows {
		if uint(row) >= uint(len(stored)) || !leq(offered[i], stored[row], falling) {
			keep[n] = uint32(i)
			n++
		}
	}
	return n
}

func raise[T cmp.Ordered](stored []T, rows []uint32, offered []T, at []uint32, falling bool) []uint32 {
	risen := at[:0]
	for _, i := range at {
		if row := rows[i]; !leq(offered[i], stored[row], falling) {
			stored[row] = offered[i]
			risen = append(risen, row)
		}
	}
	return risen
}

func merge[T cmp.Ordered](stored []T, present []bool, rows []uint32, offered []T, risen []uint32, falling bool) (fresh, raised int) {
	stored, offered = stored[:len(present)], offered[:len(rows)]
	for i, row := range rows {
		if !present[row] {
			present[row], stored[row], rows[fresh] = true, offered[i], row
			fresh++
		} else if !leq(offered[i], stored[row], falling) {
			stored[row], risen[raised] = offered[i], row
			raised++
		}
	}
	return fresh, raised
}
