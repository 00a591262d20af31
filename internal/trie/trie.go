// Package trie is an immutable map in which equal contents are one value, so
// that == compares them in constant time and operations skip what is shared.
package trie

import (
	"hash/maphash"
	"unique"

	"github.com/fpop/fpop/internal/fault"
)

const (
	digitBits = 3
	fanOut    = 1 << digitBits
	// hashDigits is how many levels one hash can tell apart.
	hashDigits = 64 / digitBits
)

var seed = maphash.MakeSeed()

// Trie maps keys to values. The zero value is empty.
//
// Its shape depends only on its keys: one entry is a leaf, and more are a branch
// on the next digit of each key's hash. Nodes are interned, and collected when
// no trie holds them.
type Trie[K, V comparable] struct{ root unique.Handle[node[K, V]] }

type node[K, V comparable] struct {
	children [fanOut]Trie[K, V]
	size     int
	// bare is the leaf of key and the zero V, unless this is that leaf. Its address
	// stands for the key where hashes collide, so it must last as long as the key.
	bare  Trie[K, V]
	key   K
	value V
}

// One returns the trie of one entry. It panics on a NaN, which could never be
// found again.
func One[K, V comparable](key K, value V) Trie[K, V] {
	if key != key || value != value { //nolint:gocritic // true of NaN
		panic(fault.New(fault.ErrNaN, "a set, sequence or map cannot hold a NaN; leave it out, or hold its bits from math.Float64bits"))
	}
	var zero V
	if value == zero {
		return bare[K, V](key)
	}
	return Trie[K, V]{unique.Make(node[K, V]{size: 1, bare: bare[K, V](key), key: key, value: value})}
}

func bare[K, V comparable](key K) Trie[K, V] {
	return Trie[K, V]{unique.Make(node[K, V]{size: 1, key: key})}
}

// From returns the trie of the given leaves. Of two with one key it keeps either.
func From[K, V comparable](leaves []Trie[K, V]) Trie[K, V] { return from(leaves, 0) }

func from[K, V comparable](leaves []Trie[K, V], depth int) Trie[K, V] {
	if len(leaves) == 0 {
		return Trie[K, V]{}
	}
	var groups [fanOut][]Trie[K, V]
	first, alike := leaves[0].root.Value().key, true
	for _, leaf := range leaves[1:] {
		alike = alike && leaf.root.Value().key == first
	}
	if alike {
		return leaves[0]
	}
	for _, leaf := range leaves {
		d := pathTo[K, V](leaf.root.Value().key).digit(depth)
		groups[d] = append(groups[d], leaf)
	}
	var children [fanOut]Trie[K, V]
	for d, group := range groups {
		children[d] = from(group, depth+1)
	}
	return branch(children)
}

// path is the way from the root to a key.
type path[K, V comparable] struct {
	key  K
	hash uint64
}

func pathTo[K, V comparable](key K) path[K, V] { return path[K, V]{key, maphash.Comparable(seed, key)} }

func (p path[K, V]) digit(depth int) uint64 {
	if depth < hashDigits {
		return p.hash >> (depth * digitBits) % fanOut
	}
	// Interface values of different types can share a hash under every seed.
	type identity struct {
		leaf  Trie[K, V]
		depth int
	}
	return maphash.Comparable(seed, identity{bare[K, V](p.key), depth}) % fanOut
}

func branch[K, V comparable](children [fanOut]Trie[K, V]) Trie[K, V] {
	size, last := 0, Trie[K, V]{}
	for _, child := range children {
		if n := child.Len(); n > 0 {
			size, last = size+n, child
		}
	}
	if size <= 1 {
		return last
	}
	return Trie[K, V]{unique.Make(node[K, V]{children: children, size: size})}
}

func (t Trie[K, V]) empty() bool { return t == Trie[K, V]{} }

// Len counts the entries.
func (t Trie[K, V]) Len() int {
	if t.empty() {
		return 0
	}
	return t.root.Value().size
}

// Get returns the value of key.
func (t Trie[K, V]) Get(key K) (V, bool) { return t.get(key, 0) }

func (t Trie[K, V]) get(key K, depth int) (value V, ok bool) {
	for p := pathTo[K, V](key); t.Len() > 1; depth++ {
		t = t.root.Value().children[p.digit(depth)]
	}
	if t.empty() || t.root.Value().key != key {
		return value, false
	}
	return t.root.Value().value, true
}

// All yields the entries.
func (t Trie[K, V]) All(yield func(K, V) bool) { t.walk(yield) }

func (t Trie[K, V]) walk(yield func(K, V) bool) bool {
	if t.empty() {
		return true
	}
	n := t.root.Value()
	if n.size == 1 {
		return yield(n.key, n.value)
	}
	for _, child := range n.children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// split returns a trie that is not empty as the children of a branch at depth.
func (t Trie[K, V]) split(depth int) [fanOut]Trie[K, V] {
	n := t.root.Value()
	if n.size == 1 {
		n.children[pathTo[K, V](n.key).digit(depth)] = t
	}
	return n.children
}
