// Package scalar holds the Min and Max lattices, with loops over whole batches
// in which the comparison is inlined.
package scalar

import "cmp"

// Sifter is a lattice that can test a batch of values without a call for each.
type Sifter[T any] interface {
	// Sift writes to keep each i for which rows[i] is not a row of stored, or
	// offered[i] is not at or below that row's value, and returns how many.
	Sift(stored []T, rows []uint32, offered []T, keep []uint32) int
}

// Min is the lattice in which smaller values are higher.
type Min[T cmp.Ordered] struct{}

// Leq reports whether a is no smaller than b.
func (Min[T]) Leq(a, b T) bool { return a >= b }

// Join returns the smaller value.
func (Min[T]) Join(a, b T) T { return min(a, b) }

// Meet returns the larger value.
func (Min[T]) Meet(a, b T) T { return max(a, b) }

// Compare orders values from largest to smallest.
func (Min[T]) Compare(a, b T) int { return cmp.Compare(b, a) }

func (Min[T]) String() string { return "Min" }

// Sift implements [Sifter].
func (l Min[T]) Sift(stored []T, rows []uint32, offered []T, keep []uint32) int {
	n := 0
	offered = offered[:len(rows)]
	for i, row := range rows {
		if uint(row) >= uint(len(stored)) || !l.Leq(offered[i], stored[row]) {
			keep[n] = uint32(i)
			n++
		}
	}
	return n
}

// Max is the lattice in which larger values are higher.
type Max[T cmp.Ordered] struct{}

// Leq reports whether a is no larger than b.
func (Max[T]) Leq(a, b T) bool { return a <= b }

// Join returns the larger value.
func (Max[T]) Join(a, b T) T { return max(a, b) }

// Meet returns the smaller value.
func (Max[T]) Meet(a, b T) T { return min(a, b) }

// Compare orders values from smallest to largest.
func (Max[T]) Compare(a, b T) int { return cmp.Compare(a, b) }

func (Max[T]) String() string { return "Max" }

// Sift implements [Sifter].
func (l Max[T]) Sift(stored []T, rows []uint32, offered []T, keep []uint32) int {
	n := 0
	offered = offered[:len(rows)]
	for i, row := range rows {
		if uint(row) >= uint(len(stored)) || !l.Leq(offered[i], stored[row]) {
			keep[n] = uint32(i)
			n++
		}
	}
	return n
}
