package store

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// chains links the rows of each key. An evicted row keeps its link and its
// values until recycle, so a join that stands on it can go on.
type chains struct {
	first         []uint32 // by key number
	next, owner   []uint32 // by row
	evicted, free []uint32
	leaving       []uint32  // scratch
	index         *bagIndex // nil until a bag needs one
}

// link puts a new row at the front of a key's chain.
func (c *chains) link(number uint32, fresh bool) (row uint32) {
	if fresh {
		c.first = vec.Resize(c.first, max(len(c.first), int(number)+1))
		c.first[number] = vec.None
	}
	if last := len(c.free) - 1; last >= 0 {
		row, c.free = c.free[last], c.free[:last]
	} else {
		row = uint32(len(c.next))
		c.next, c.owner = vec.Push(c.next, 0), vec.Push(c.owner, 0)
	}
	c.next[row], c.owner[row], c.first[number] = c.first[number], number, row
	return row
}

func (c *chains) recycle() { c.free, c.evicted = append(c.free, c.evicted...), c.evicted[:0] }

func (c *chains) clone() chains {
	return chains{
		first: slices.Clone(c.first), next: slices.Clone(c.next), owner: slices.Clone(c.owner),
		free: slices.Concat(c.free, c.evicted),
	}
}

// offer adds a fact to a front, unless one there dominates it.
func (w *Writer) offer(f Fact) (row uint32, effect Effect) {
	t := w.Table
	number := t.Numbers.Find(f.Key)
	for row := t.First(number); row != vec.None; row = t.chains.next[row] {
		if t.Leq(f, Fact{Values: t.Values, At: row}) {
			return row, Unchanged
		}
	}
	if number != vec.None {
		w.evict(f.Key, number, func(stored Fact) bool { return t.Leq(stored, f) })
		w.Delta.countRaises(len(t.chains.leaving))
	}
	return w.add(f), Changed
}

// evict unlinks the rows of a key that leave, after asking about them all.
func (w *Writer) evict(key []uint32, number uint32, leaves func(Fact) bool) {
	t, c := w.Table, &w.chains
	c.leaving = c.leaving[:0]
	for row := c.first[number]; row != vec.None; row = c.next[row] {
		if leaves(Fact{Values: t.Values, At: row}) {
			c.leaving = append(c.leaving, row)
		}
	}
	link := &c.first[number]
	for _, row := range c.leaving {
		for *link != row {
			link = &c.next[*link]
		}
		*link, c.owner[row], c.evicted = c.next[row], vec.None, append(c.evicted, row)
		w.removed(Fact{key, t.Values, row})
	}
	if t.Kind == Bag {
		c.recycle()
	}
}
