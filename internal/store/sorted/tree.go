// Package sorted keeps tuples of ids in the order of the values that one of their columns
// stands for, and finds those that lie within limits.
package sorted

import (
	"slices"
	"sort"
)

// fanout is the most entries of a node.
const fanout = 64

// Tree is a B-tree of entries. Its nodes are never merged, and go when they are empty.
type Tree struct {
	// entries are those of a leaf, or the first of each child.
	entries  []uint32
	children []*Tree
	// reach is the id that goes furthest in the second column, if there is one. It makes
	// this an interval tree.
	reach uint32
}

// len counts the entries of a node.
func (o *Order) len(t *Tree) int { return len(t.entries) / o.Width }

func (o *Order) entry(t *Tree, i int) []uint32 { return t.entries[i*o.Width:][:o.Width] }

// Empty reports whether the tree has no entries.
func (t *Tree) Empty() bool { return len(t.entries) == 0 }

// Bytes is the memory in use.
func (t *Tree) Bytes() int {
	const nodeBytes = 64
	n := nodeBytes + 4*cap(t.entries) + 8*cap(t.children)
	for _, child := range t.children {
		n += child.Bytes()
	}
	return n
}

// Build returns the tree of some entries, of which there is at least one.
func (o *Order) Build(entries []uint32) *Tree {
	w := o.Width
	firsts := make([]uint32, len(entries)/w)
	for i := range firsts {
		firsts[i] = entries[i*w+o.First.At]
	}
	order := o.First.Sort(o.First.Values, firsts, func(i, j uint32) int {
		return slices.Compare(entries[int(i)*w:][:w], entries[int(j)*w:][:w])
	})
	var level []*Tree
	for part := range slices.Chunk(order, fanout) {
		leaf := &Tree{entries: make([]uint32, 0, len(part)*w)}
		for _, i := range part {
			leaf.entries = append(leaf.entries, entries[int(i)*w:][:w]...)
		}
		o.summarize(leaf)
		level = append(level, leaf)
	}
	for len(level) > 1 {
		var parents []*Tree
		for children := range slices.Chunk(level, fanout) {
			parents = append(parents, o.parent(slices.Clone(children)))
		}
		level = parents
	}
	return level[0]
}

func (o *Order) parent(children []*Tree) *Tree {
	t := &Tree{children: children}
	for _, child := range children {
		t.entries = append(t.entries, o.entry(child, 0)...)
	}
	o.summarize(t)
	return t
}

func (o *Order) summarize(t *Tree) {
	for i := 0; o.Second.Ordering != nil && i < o.len(t); i++ {
		if id := o.reach(t, i); i == 0 || o.Second.beyond(id, t.reach, o.Up) {
			t.reach = id
		}
	}
}

func (o *Order) reach(t *Tree, i int) uint32 {
	if t.children != nil {
		return t.children[i].reach
	}
	return o.entry(t, i)[o.Second.At]
}

// after returns the first position of a node whose entry comes after the given one.
func (o *Order) after(t *Tree, entry []uint32) int {
	id := entry[o.First.At]
	return sort.Search(o.len(t), func(i int) bool {
		other := o.entry(t, i)
		if other[o.First.At] == id {
			return slices.Compare(other, entry) > 0
		}
		return o.First.beyond(other[o.First.At], id, true)
	})
}

// Add puts an entry in a tree, unless it is there.
func (o *Order) Add(t *Tree, entry []uint32) {
	if right := o.add(t, entry); right != nil {
		left := *t
		*t = *o.parent([]*Tree{&left, right})
	}
}

// add returns the upper half of the node if that had to be split.
func (o *Order) add(t *Tree, entry []uint32) (right *Tree) {
	at := o.after(t, entry)
	if t.children != nil {
		at = max(1, at)
		half := o.add(t.children[at-1], entry)
		if copy(o.entry(t, at-1), t.children[at-1].entries); half != nil {
			t.children, t.entries = slices.Insert(t.children, at, half), slices.Insert(t.entries, at*o.Width, o.entry(half, 0)...)
		}
	} else if at == 0 || !slices.Equal(o.entry(t, at-1), entry) {
		t.entries = slices.Insert(t.entries, at*o.Width, entry...)
	}
	if o.len(t) > fanout {
		const half = fanout / 2
		right = &Tree{entries: slices.Clone(t.entries[half*o.Width:])}
		if t.entries = slices.Clone(t.entries[:half*o.Width]); t.children != nil {
			right.children, t.children = slices.Clone(t.children[half:]), slices.Clone(t.children[:half])
		}
		o.summarize(right)
	}
	o.summarize(t)
	return right
}

// Remove takes an entry out of a tree, if it is there. A tree that is then empty has to be dropped.
func (o *Order) Remove(t *Tree, entry []uint32) {
	at := o.after(t, entry) - 1
	if at < 0 {
		return
	}
	gone := slices.Equal(o.entry(t, at), entry)
	if t.children != nil {
		child := t.children[at]
		o.Remove(child, entry)
		if copy(o.entry(t, at), child.entries); child.Empty() {
			t.children = slices.Delete(t.children, at, at+1)
		} else {
			gone = false
		}
	}
	if gone {
		t.entries = slices.Delete(t.entries, at*o.Width, (at+1)*o.Width)
	}
	o.summarize(t)
}

// Find appends the entries of a tree that a query asks for.
func (o *Order) Find(out []uint32, t *Tree, q *Query) []uint32 {
	from, to, before := 0, o.len(t), len(out)
	if q.Low.Values != nil {
		from = sort.Search(to, func(i int) bool { return o.First.admits(&q.Low, o.entry(t, i)[o.First.At], true) })
	}
	if q.High.Values != nil {
		to = sort.Search(to, func(i int) bool { return !o.First.admits(&q.High, o.entry(t, i)[o.First.At], false) })
	}
	if t.children != nil {
		from = max(0, from-1)
	} else if q.Take == Every && q.Second.Values == nil && from < to {
		return append(out, t.entries[from*o.Width:to*o.Width]...)
	}
	for k := 0; k < to-from && (q.Take == Every || len(out) == before); k++ {
		i := from + k
		if q.Take == Greatest {
			i = to - 1 - k
		}
		switch {
		case q.Second.Values != nil && !o.Second.admits(&q.Second, o.reach(t, i), o.Up):
		case t.children != nil:
			out = o.Find(out, t.children[i], q)
		default:
			out = append(out, o.entry(t, i)...)
		}
	}
	return out
}
