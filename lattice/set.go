package lattice

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/value/trie"
)

// A Set is an immutable set. The zero Set is empty. Sets with the same elements
// are ==, in constant time, so a Set can be a key.
//
// Sets share structure: an operation on two takes time in proportion to how much
// they differ, times log n. Adding a NaN panics.
type Set[T comparable] struct{ elements trie.Trie[T, struct{}] }

// SetOf returns the set of the given elements.
func SetOf[T comparable](elements ...T) Set[T] {
	all := make([]trie.Entry[T, struct{}], len(elements))
	for i, element := range elements {
		all[i] = trie.NewEntry(element, struct{}{})
	}
	return Set[T]{trie.From(all...)}
}

// Singleton returns the set of one element. Unlike [SetOf], it fits rule.Call1.
func Singleton[T comparable](element T) Set[T] {
	return Set[T]{trie.From(trie.NewEntry(element, struct{}{}))}
}

// Len counts the elements, in constant time.
func (s Set[T]) Len() int { return s.elements.Len() }

// Has reports whether element is in s.
func (s Set[T]) Has(element T) bool {
	_, ok := s.elements.Get(element)
	return ok
}

// All yields the elements, in an order that differs from run to run.
func (s Set[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		s.elements.All(func(element T, _ struct{}) bool { return yield(element) })
	}
}

// With returns s with element.
func (s Set[T]) With(element T) Set[T] {
	if s.Has(element) {
		return s
	}
	return Set[T]{s.elements.With(element, struct{}{})}
}

// Without returns s without element.
func (s Set[T]) Without(element T) Set[T] {
	if !s.Has(element) {
		return s
	}
	return Set[T]{s.elements.Without(element)}
}

// Union returns the elements of either set.
func (s Set[T]) Union(other Set[T]) Set[T] {
	return Set[T]{trie.Union(s.elements, other.elements, second)}
}

// Intersect returns the elements of both sets.
func (s Set[T]) Intersect(other Set[T]) Set[T] {
	return Set[T]{trie.Intersection(s.elements, other.elements, second)}
}

// Minus returns the elements of s that are not in other.
func (s Set[T]) Minus(other Set[T]) Set[T] {
	return Set[T]{trie.Difference(s.elements, other.elements)}
}

// SubsetOf reports whether every element of s is in other.
func (s Set[T]) SubsetOf(other Set[T]) bool {
	return trie.Within(s.elements, other.elements, func(_, _ struct{}) bool { return true })
}

// Equal reports whether s == other. It is there for go-cmp.
func (s Set[T]) Equal(other Set[T]) bool { return s == other }

// String prints the elements in braces, sorted by their text.
func (s Set[T]) String() string { return braces(texts(s.All())) }

// PowerSet joins sets by union. Its [Dual] joins them by intersection.
func PowerSet[T comparable]() Lattice[Set[T]] {
	return New(Funcs[Set[T]]{
		Name: "PowerSet", Leq: Set[T].SubsetOf, Join: Set[T].Union, Meet: Set[T].Intersect, Bottom: always(Set[T]{}),
	})
}

func second[T any](_, b T) T { return b }

func texts[T any](values iter.Seq[T]) (printed []string) {
	for v := range values {
		printed = append(printed, fmt.Sprint(v))
	}
	return printed
}

func braces(items []string) string {
	slices.Sort(items)
	return "{" + strings.Join(items, ", ") + "}"
}

func brackets(items []string) string { return "[" + strings.Join(items, ", ") + "]" }
