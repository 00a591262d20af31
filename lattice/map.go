package lattice

import (
	"fmt"
	"iter"

	"github.com/fpop/fpop/internal/value/trie"
)

// A Map is an immutable map. The zero Map is empty. Like a [Set], it shares
// structure, is == to any with the same entries, and panics if given a NaN.
type Map[K, V comparable] struct{ entries trie.Trie[K, V] }

// MapOf returns a copy of entries.
func MapOf[K, V comparable](entries map[K]V) Map[K, V] {
	all := make([]trie.Entry[K, V], 0, len(entries))
	for key, value := range entries {
		all = append(all, trie.NewEntry(key, value))
	}
	return Map[K, V]{trie.From(all...)}
}

// Entry returns the map of one key. Unlike [MapOf], it fits rule.Call2.
func Entry[K, V comparable](key K, value V) Map[K, V] {
	return Map[K, V]{trie.From(trie.NewEntry(key, value))}
}

// Len counts the entries, in constant time.
func (m Map[K, V]) Len() int { return m.entries.Len() }

// Get returns the value of key, and whether it has one.
func (m Map[K, V]) Get(key K) (V, bool) { return m.entries.Get(key) }

// All yields the entries, in an order that differs from run to run.
func (m Map[K, V]) All() iter.Seq2[K, V] { return m.entries.All }

// Keys yields the keys, in the order of All. It fits rule.Each.
func (m Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) { m.entries.All(func(key K, _ V) bool { return yield(key) }) }
}

// With returns m with key set to value.
func (m Map[K, V]) With(key K, value V) Map[K, V] {
	return Map[K, V]{m.entries.With(key, value)}
}

// Without returns m without key.
func (m Map[K, V]) Without(key K) Map[K, V] {
	return Map[K, V]{m.entries.Without(key)}
}

// Equal reports whether m == other. It is there for go-cmp.
func (m Map[K, V]) Equal(other Map[K, V]) bool { return m == other }

// String prints the entries in braces, sorted by their text.
func (m Map[K, V]) String() string {
	var entries []string
	for key, value := range m.All() {
		entries = append(entries, fmt.Sprintf("%v: %v", key, value))
	}
	return braces(entries)
}

// Pointwise joins maps key by key, with values. A key that is absent is below
// every value. It has a Meet or a widening if values has.
func Pointwise[K, V comparable](values Lattice[V]) Lattice[Map[K, V]] {
	f := FuncsOf(values)
	lift := func(combine func(a, b trie.Trie[K, V], merge func(a, b V) V) trie.Trie[K, V], merge func(a, b V) V) func(a, b Map[K, V]) Map[K, V] {
		if merge == nil {
			return nil
		}
		return func(a, b Map[K, V]) Map[K, V] { return Map[K, V]{combine(a.entries, b.entries, merge)} }
	}
	return New(Funcs[Map[K, V]]{
		Name:   "Pointwise(" + f.Name + ")",
		Leq:    func(a, b Map[K, V]) bool { return trie.Within(a.entries, b.entries, f.Leq) },
		Join:   lift(trie.Union, f.Join),
		Meet:   lift(trie.Intersection, f.Meet),
		Widen:  lift(trie.Union, f.Widen),
		Bottom: always(Map[K, V]{}),
	})
}
