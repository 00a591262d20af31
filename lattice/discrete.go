package lattice

import "github.com/fpop/fpop/internal/value/dict"

// Discrete orders no two different values. The discrete columns of a relation
// are its key, and are compared with ==.
func Discrete[T comparable]() Poset[T] { return discrete[T]{} }

// The embedded maker is how a relation recognises a key column.
type discrete[T comparable] struct{ dict.Maker[T] }

func (discrete[T]) Leq(a, b T) bool { return a == b }
func (discrete[T]) String() string  { return "Discrete" }
