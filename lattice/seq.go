package lattice

import (
	"fmt"
	"iter"

	"github.com/fpop/fpop/internal/value/trie"
)

// A Seq is an immutable sequence, for use as a key where a slice cannot be. The
// zero Seq is empty. Like a [Set], it shares structure, is == to any with the same
// elements, and panics if given a NaN. At and Append take time log n.
type Seq[T comparable] struct{ elements trie.Trie[int, T] }

// SeqOf returns the sequence of the given elements.
func SeqOf[T comparable](elements ...T) Seq[T] {
	all := make([]trie.Entry[int, T], len(elements))
	for i, element := range elements {
		all[i] = trie.NewEntry(i, element)
	}
	return Seq[T]{trie.From(all...)}
}

// Len counts the elements, in constant time.
func (s Seq[T]) Len() int { return s.elements.Len() }

// At returns element i, counted from 0. It panics if there is none.
func (s Seq[T]) At(i int) T {
	element, ok := s.elements.Get(i)
	if !ok {
		panic(fmt.Sprintf("lattice: index %d is outside a Seq of length %d; check it against Len first", i, s.Len()))
	}
	return element
}

// All yields the elements in order.
func (s Seq[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := 0; i < s.Len() && yield(s.At(i)); {
			i++
		}
	}
}

// Append returns s followed by element.
func (s Seq[T]) Append(element T) Seq[T] {
	return Seq[T]{s.elements.With(s.Len(), element)}
}

// Equal reports whether s == other. It is there for go-cmp.
func (s Seq[T]) Equal(other Seq[T]) bool { return s == other }

// String prints the elements in brackets.
func (s Seq[T]) String() string { return brackets(texts(s.All())) }
