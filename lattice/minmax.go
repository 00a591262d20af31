package lattice

import (
	"cmp"

	"github.com/fpop/fpop/internal/value/scalar"
)

// Min keeps the smallest value: smaller numbers are higher in the order.
func Min[T cmp.Ordered]() Lattice[T] { return scalar.Min[T]{} }

// Max keeps the largest value.
func Max[T cmp.Ordered]() Lattice[T] { return scalar.Max[T]{} }
