package trie

// Union has the keys of both, with the values of a shared key merged. Merging
// a value with itself must not change it.
func Union[K, V comparable](a, b Trie[K, V], merge func(a, b V) V) Trie[K, V] {
	return operation[K, V]{onlyA: true, onlyB: true, merge: merge}.on(a, whole(b.root))
}

// Intersection has the shared keys, with their values merged as by [Union].
func Intersection[K, V comparable](a, b Trie[K, V], merge func(a, b V) V) Trie[K, V] {
	return operation[K, V]{merge: merge}.on(a, whole(b.root))
}

// Difference has the entries of a whose keys are not in b.
func Difference[K, V comparable](a, b Trie[K, V]) Trie[K, V] {
	return operation[K, V]{onlyA: true}.on(a, whole(b.root))
}

// With returns t with key set to value.
func (t Trie[K, V]) With(key K, value V) Trie[K, V] {
	replace := operation[K, V]{onlyA: true, onlyB: true, merge: func(_, b V) V { return b }}
	return replace.on(t, part[K, V]{entries: []Entry[K, V]{NewEntry(key, value)}})
}

// Without returns t without key.
func (t Trie[K, V]) Without(key K) Trie[K, V] {
	return operation[K, V]{onlyA: true}.on(t, part[K, V]{entries: []Entry[K, V]{{keyHash: hash(key), key: key}}})
}

// part is a node, or some entries that have not been made one. A leaf has both.
type part[K, V comparable] struct {
	node    *node[K, V]
	entries []Entry[K, V]
}

func whole[K, V comparable](n *node[K, V]) part[K, V] {
	if n == nil {
		return part[K, V]{}
	}
	return part[K, V]{n, n.entries}
}

func (p *part[K, V]) branches() bool { return p.node != nil && p.node.children != nil }

func (p *part[K, V]) empty() bool { return p.node == nil && len(p.entries) == 0 }

// next returns what lies under digit d. It must be called with each digit in turn.
func (p *part[K, V]) next(d, depth int) (child part[K, V]) {
	if p.branches() {
		return whole(p.node.children[d])
	}
	child.entries, p.entries = cut(p.entries, d, depth)
	return child
}

func (p *part[K, V]) when(kept bool) *node[K, V] {
	switch {
	case !kept:
		return nil
	case p.node == nil:
		return internLeaf(p.entries)
	default:
		return p.node
	}
}

// operation says which keys to keep: those of only a or only b, and shared ones
// unless merge is nil.
type operation[K, V comparable] struct {
	onlyA, onlyB bool
	merge        func(a, b V) V
}

func (op operation[K, V]) on(a Trie[K, V], b part[K, V]) Trie[K, V] {
	return Trie[K, V]{op.apply(whole(a.root), b, 0)}
}

func (op operation[K, V]) apply(a, b part[K, V], depth int) *node[K, V] {
	switch {
	case b.empty():
		return a.when(op.onlyA)
	case a.empty():
		return b.when(op.onlyB)
	case a.node != nil && a.node == b.node:
		return a.when(op.merge != nil)
	case !a.branches() && !b.branches():
		return build(op.combine(make([]Entry[K, V], 0, 2*leafSize), a.entries, b.entries), depth)
	}
	var children [fanOut]*node[K, V]
	for d := range children {
		if a.branches() && b.branches() && a.node.children[d] == b.node.children[d] && op.merge != nil {
			children[d] = a.node.children[d]
		} else {
			children[d] = op.apply(a.next(d, depth), b.next(d, depth), depth+1)
		}
	}
	for _, p := range [...]part[K, V]{a, b} {
		if p.branches() && *p.node.children == children {
			return p.node
		}
	}
	return internBranch(&children)
}

// combine appends the entries to keep, in order.
func (op operation[K, V]) combine(kept, as, bs []Entry[K, V]) []Entry[K, V] {
	passed := 0 // of bs
	passUpTo := func(end uint64) {
		for ; passed < len(bs) && uint64(bs[passed].keyHash) < end; passed++ {
			if b := &bs[passed]; op.onlyB && find(as, b.keyHash, b.key) < 0 {
				kept = append(kept, *b)
			}
		}
	}
	for _, a := range as {
		passUpTo(uint64(a.keyHash))
		switch i := find(bs[passed:], a.keyHash, a.key); {
		case i < 0 && op.onlyA, i >= 0 && op.merge != nil && a.value == bs[passed+i].value:
			kept = append(kept, a)
		case i >= 0 && op.merge != nil:
			kept = append(kept, NewEntry(a.key, op.merge(a.value, bs[passed+i].value)))
		}
	}
	passUpTo(1 << 32)
	return kept
}

// Within reports whether b has every key of a, with a value that satisfies leq,
// which must hold of equal values.
func Within[K, V comparable](a, b Trie[K, V], leq func(a, b V) bool) bool {
	return within(a.root, b.root, 0, leq)
}

func within[K, V comparable](a, b *node[K, V], depth int, leq func(a, b V) bool) bool {
	switch {
	case a == b || a == nil:
		return true
	case a.size > b.len():
		return false
	case a.children == nil:
		return covers(b, a.entries, depth, leq)
	}
	for d, child := range a.children {
		if !within(child, b.children[d], depth+1, leq) {
			return false
		}
	}
	return true
}

func covers[K, V comparable](n *node[K, V], entries []Entry[K, V], depth int, leq func(a, b V) bool) bool {
	for i := range entries {
		e := &entries[i]
		if value, ok := n.get(e.keyHash, e.key, depth); !ok || !leq(e.value, value) {
			return false
		}
	}
	return true
}
