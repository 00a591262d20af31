// Package trie is an immutable map in which equal contents are one value, so
// that == compares them in constant time and operations skip what is shared.
package trie

import (
	"cmp"
	"hash/maphash"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
)

const (
	digitBits = 4
	fanOut    = 1 << digitBits
	// deepest is where a key's hash has no digit left, and a leaf may be of any size.
	deepest = 32 / digitBits
	// leafSize is large because interning a node costs more than copying that many entries.
	leafSize = 16
)

var seed = maphash.MakeSeed()

// Trie maps keys to values. The zero value is empty.
//
// Its shape depends only on its keys: a few entries are a leaf, and more are a
// branch on the next digit of each key's hash.
type Trie[K, V comparable] struct{ root *node[K, V] }

type node[K, V comparable] struct {
	// sum is of the hashes of all entries below.
	sum      uint64
	size     int
	entries  []Entry[K, V] // by hash of the key
	children *[fanOut]*node[K, V]
}

// Entry is a key and its value.
type Entry[K, V comparable] struct {
	keyHash, valueHash uint32
	key                K
	value              V
}

// NewEntry panics on a NaN, which could never be found again.
func NewEntry[K, V comparable](key K, value V) Entry[K, V] {
	if key != key || value != value { //nolint:gocritic // true of NaN
		panic(fault.New(fault.ErrNaN, "a set, sequence or map cannot hold a NaN; leave it out, or hold its bits from math.Float64bits"))
	}
	return Entry[K, V]{hash(key), hash(value), key, value}
}

func hash[T comparable](v T) uint32 { return uint32(maphash.Comparable(seed, v)) }

func digit[H ~uint32](keyHash H, depth int) int {
	return int(keyHash << (depth * digitBits) >> (32 - digitBits))
}

// find returns the position of a key among sorted entries, or -1.
func find[K, V comparable](entries []Entry[K, V], keyHash uint32, key K) int {
	for i := 0; i < len(entries) && entries[i].keyHash <= keyHash; i++ {
		if entries[i].keyHash == keyHash && entries[i].key == key {
			return i
		}
	}
	return -1
}

// From returns the trie of the entries, which it overwrites. Of two with one key it keeps either.
func From[K, V comparable](entries ...Entry[K, V]) Trie[K, V] {
	slices.SortFunc(entries, func(a, b Entry[K, V]) int { return cmp.Compare(a.keyHash, b.keyHash) })
	distinct, run := entries[:0], 0
	for _, e := range entries {
		if run < len(distinct) && distinct[run].keyHash != e.keyHash {
			run = len(distinct)
		}
		if find(distinct[run:], e.keyHash, e.key) < 0 {
			distinct = append(distinct, e)
		}
	}
	return Trie[K, V]{build(distinct, 0)}
}

// build returns the node of some sorted entries, without keeping the slice.
func build[K, V comparable](entries []Entry[K, V], depth int) *node[K, V] {
	if len(entries) <= leafSize || depth == deepest {
		return internLeaf(entries)
	}
	var children [fanOut]*node[K, V]
	for d := range children {
		var first []Entry[K, V]
		first, entries = cut(entries, d, depth)
		children[d] = build(first, depth+1)
	}
	return internBranch(&children)
}

// cut parts the entries that begin with digit d from those after them.
func cut[K, V comparable](entries []Entry[K, V], d, depth int) (first, rest []Entry[K, V]) {
	n := 0
	for n < len(entries) && digit(entries[n].keyHash, depth) == d {
		n++
	}
	return entries[:n], entries[n:]
}

func (n *node[K, V]) len() int {
	if n == nil {
		return 0
	}
	return n.size
}

// Len counts the entries.
func (t Trie[K, V]) Len() int { return t.root.len() }

// Get returns the value of key.
func (t Trie[K, V]) Get(key K) (V, bool) { return t.root.get(hash(key), key, 0) }

func (n *node[K, V]) get(keyHash uint32, key K, depth int) (value V, ok bool) {
	for ; n != nil && n.children != nil; depth++ {
		n = n.children[digit(keyHash, depth)]
	}
	if n != nil {
		if i := find(n.entries, keyHash, key); i >= 0 {
			return n.entries[i].value, true
		}
	}
	return value, false
}

// All yields the entries.
func (t Trie[K, V]) All(yield func(K, V) bool) { t.root.walk(yield) }

func (n *node[K, V]) walk(yield func(K, V) bool) bool {
	if n == nil {
		return true
	}
	if n.children != nil {
		return !slices.ContainsFunc(n.children[:], func(child *node[K, V]) bool { return !child.walk(yield) })
	}
	return !slices.ContainsFunc(n.entries, func(e Entry[K, V]) bool { return !yield(e.key, e.value) })
}
