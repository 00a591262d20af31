package trie

import (
	"slices"
	"sync"
	"weak"
)

// interned finds the node with given contents, for as long as some trie holds it. Package
// unique would do that at several times the cost, and only for nodes of a fixed size.
var interned [64]shard

// shard is an open-addressed table. Slots of collected nodes go when it fills up.
type shard struct {
	mu    sync.Mutex
	slots []slot
	used  int
}

type slot struct {
	sum uint64
	ref interface{ alive() bool }
}

type reference[K, V comparable] struct{ weak.Pointer[node[K, V]] }

func (r reference[K, V]) alive() bool { return r.Value() != nil }

func internLeaf[K, V comparable](entries []Entry[K, V]) *node[K, V] {
	if len(entries) == 0 {
		return nil
	}
	sum := uint64(0)
	for i := range entries {
		h := (uint64(entries[i].keyHash)<<32 | uint64(entries[i].valueHash)) * 0x9e3779b97f4a7c15
		sum += (h ^ h>>29) * 0xbf58476d1ce4e5b9
	}
	// Keys with one hash may stand in any order.
	same := func(n *node[K, V]) bool {
		return len(n.entries) == len(entries) && (slices.Equal(n.entries, entries) || covers(n, entries, 0, func(a, b V) bool { return a == b }))
	}
	return intern(sum, same, func() *node[K, V] { return &node[K, V]{sum: sum, size: len(entries), entries: slices.Clone(entries)} })
}

// internBranch returns the node with the given children, or a leaf if they hold few enough entries.
func internBranch[K, V comparable](children *[fanOut]*node[K, V]) *node[K, V] {
	sum, size := uint64(0), 0
	for _, child := range children {
		if child != nil {
			sum, size = sum+child.sum, size+child.size
		}
	}
	if size <= leafSize {
		entries := make([]Entry[K, V], 0, leafSize)
		for _, child := range children {
			if child != nil {
				entries = append(entries, child.entries...)
			}
		}
		return internLeaf(entries)
	}
	same := func(n *node[K, V]) bool { return n.children != nil && *n.children == *children }
	return intern(sum, same, func() *node[K, V] { return &node[K, V]{sum: sum, size: size, children: new(*children)} })
}

func intern[K, V comparable](sum uint64, same func(*node[K, V]) bool, create func() *node[K, V]) *node[K, V] {
	s := &interned[sum>>58]
	s.mu.Lock()
	defer s.mu.Unlock()
	if 2*s.used >= len(s.slots) {
		s.rebuild()
	}
	at := s.home(sum)
	for ; s.slots[at].ref != nil; at = (at + 1) % len(s.slots) {
		if ref, ok := s.slots[at].ref.(reference[K, V]); ok && s.slots[at].sum == sum {
			n := ref.Value()
			if n == nil && s.last(at) {
				s.used-- // a node that keeps coming back keeps its slot
				break
			}
			if n != nil && same(n) {
				return n
			}
		}
	}
	n := create()
	s.slots[at] = slot{sum, reference[K, V]{weak.Make(n)}}
	s.used++
	return n
}

func (s *shard) home(sum uint64) int {
	return int(sum >> 26 & (1<<32 - 1) * uint64(len(s.slots)) >> 32)
}

// last reports whether no later slot has the same sum as this one.
func (s *shard) last(at int) bool {
	for next := (at + 1) % len(s.slots); s.slots[next].ref != nil; next = (next + 1) % len(s.slots) {
		if s.slots[next].sum == s.slots[at].sum {
			return false
		}
	}
	return true
}

func (s *shard) rebuild() {
	live := slices.DeleteFunc(s.slots, func(old slot) bool { return old.ref == nil || !old.ref.alive() })
	s.slots, s.used = make([]slot, max(16, 4*len(live))), len(live)
	for _, kept := range live {
		at := s.home(kept.sum)
		for s.slots[at].ref != nil {
			at = (at + 1) % len(s.slots)
		}
		s.slots[at] = kept
	}
}
