package lattice

import (
	"fmt"
	"iter"
	"slices"
)

// A Ranking is the best few of some values, best first. The zero Ranking is empty;
// others come from [Rankings.Of].
type Ranking[T any] struct{ values []T }

// Len counts the values.
func (r Ranking[T]) Len() int { return len(r.values) }

// At returns the value in place i, counted from 0. It panics if there is none.
func (r Ranking[T]) At(i int) T { return r.values[i] }

// All yields the values, best first.
func (r Ranking[T]) All() iter.Seq[T] { return slices.Values(r.values) }

// String prints the values in brackets.
func (r Ranking[T]) String() string { return brackets(texts(r.All())) }

// Rankings is the lattice that [KBest] returns. It has no Meet.
type Rankings[T any] struct {
	k       int
	compare func(a, b T) int
}

// KBest keeps the k values that come first under compare. Values that compare
// equal count as one, so compare must tell apart all that differ. It panics if k
// is below 1 or compare is nil.
func KBest[T any](k int, compare func(a, b T) int) Rankings[T] {
	if k < 1 || compare == nil {
		panic(fmt.Sprintf("lattice: KBest(%d, compare) needs a k of at least 1 and a comparator such as cmp.Compare", k))
	}
	return Rankings[T]{k, compare}
}

// Of ranks the given values.
func (l Rankings[T]) Of(values ...T) Ranking[T] { return l.rank(slices.Clone(values)) }

// Map ranks the results of f on the values of r. It is monotone if f keeps values
// in strictly the same order, as adding a weight does.
func (l Rankings[T]) Map(r Ranking[T], f func(T) T) Ranking[T] {
	mapped := make([]T, len(r.values))
	for i, v := range r.values {
		mapped[i] = f(v)
	}
	return l.rank(mapped)
}

func (l Rankings[T]) rank(values []T) Ranking[T] {
	slices.SortFunc(values, l.compare)
	values = slices.CompactFunc(values, func(a, b T) bool { return l.compare(a, b) == 0 })
	return Ranking[T]{values[:min(len(values), l.k)]}
}

// Leq reports whether a would add nothing to b.
func (l Rankings[T]) Leq(a, b Ranking[T]) bool {
	for _, v := range a.values {
		if place, found := slices.BinarySearchFunc(b.values, v, l.compare); !found && place < l.k {
			return false
		}
	}
	return true
}

// Join ranks the values of both.
func (l Rankings[T]) Join(a, b Ranking[T]) Ranking[T] {
	return l.rank(slices.Concat(a.values, b.values))
}

// Bottom returns the empty ranking.
func (Rankings[T]) Bottom() Ranking[T] { return Ranking[T]{} }

// String prints the lattice as the expression that built it.
func (l Rankings[T]) String() string { return fmt.Sprintf("KBest(%d)", l.k) }
