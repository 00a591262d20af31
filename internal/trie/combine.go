package trie

// Union has the keys of both, with the values of a shared key merged. Merging
// a value with itself must not change it.
func Union[K, V comparable](a, b Trie[K, V], merge func(a, b V) V) Trie[K, V] {
	return operation[K, V]{onlyA: true, onlyB: true, merge: merge}.apply(a, b, 0)
}

// Intersection has the shared keys, with their values merged as by [Union].
func Intersection[K, V comparable](a, b Trie[K, V], merge func(a, b V) V) Trie[K, V] {
	return operation[K, V]{merge: merge}.apply(a, b, 0)
}

// Difference has the entries of a whose keys are not in b.
func Difference[K, V comparable](a, b Trie[K, V]) Trie[K, V] {
	return operation[K, V]{onlyA: true}.apply(a, b, 0)
}

// operation says which keys to keep: those of only a or only b, and shared ones
// unless merge is nil.
type operation[K, V comparable] struct {
	onlyA, onlyB bool
	merge        func(a, b V) V
}

func (t Trie[K, V]) when(kept bool) Trie[K, V] {
	if kept {
		return t
	}
	return Trie[K, V]{}
}

func (op operation[K, V]) apply(a, b Trie[K, V], depth int) Trie[K, V] {
	switch {
	case a == b:
		return a.when(op.merge != nil)
	case a.empty():
		return b.when(op.onlyB)
	case b.empty():
		return a.when(op.onlyA)
	case a.Len() == 1 && b.Len() == 1:
		if x, y := a.root.Value(), b.root.Value(); x.key == y.key {
			if op.merge == nil {
				return Trie[K, V]{}
			}
			return One(x.key, op.merge(x.value, y.value))
		}
	}
	var children [fanOut]Trie[K, V]
	as, bs := a.split(depth), b.split(depth)
	for d := range children {
		children[d] = op.apply(as[d], bs[d], depth+1)
	}
	switch children {
	case as:
		return a
	case bs:
		return b
	}
	return branch(children)
}

// Within reports whether b has every key of a, with a value that satisfies leq,
// which must hold of equal values.
func Within[K, V comparable](a, b Trie[K, V], leq func(a, b V) bool) bool {
	return within(a, b, leq, 0)
}

func within[K, V comparable](a, b Trie[K, V], leq func(a, b V) bool, depth int) bool {
	switch {
	case a == b || a.empty():
		return true
	case a.Len() > b.Len():
		return false
	case a.Len() == 1:
		leaf := a.root.Value()
		value, ok := b.get(leaf.key, depth)
		return ok && leq(leaf.value, value)
	}
	bs := b.root.Value().children
	for d, child := range a.root.Value().children {
		if !within(child, bs[d], leq, depth+1) {
			return false
		}
	}
	return true
}
