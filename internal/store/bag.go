package store

import (
	"slices"

	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/vec"
)

// bagMemory is how many of a key's newest rows a bag searches for a repeat. One that
// slips through costs memory and nothing else.
const bagMemory = 16

// bagIndex finds the rows of a bag by value. It boxes them, so it is only made once
// something is removed from under a key with many.
type bagIndex struct {
	rows map[bagEntry]uint32
	// best has the values under each key's number, if there is one column and its order is total.
	best priority.Multisets
}

func (x *bagIndex) add(number uint32, f Fact) {
	if x.rows[entryOf(number, f)] = f.At; x.best != nil {
		x.best.Add([]uint32{number}, single(f.Values[0], f.At))
	}
}

func single(column vec.Vec, at uint32) vec.Vec {
	value := column.New()
	value.Put(0, column, at)
	return value
}

func (x *bagIndex) bytes() int {
	const entryBytes = 64
	switch {
	case x == nil:
		return 0
	case x.best == nil:
		return entryBytes * len(x.rows)
	default:
		return entryBytes*len(x.rows) + x.best.Bytes()
	}
}

// visitBest visits the best fact under a key if there is one, and reports whether it could tell.
func (t *Table) visitBest(key []uint32, visit func(Fact)) bool {
	x := t.chains.index
	if x == nil || x.best == nil {
		return false
	}
	if number, value := t.Numbers.Find(key), t.Values[0].New(); number != vec.None && x.best.Result(number, value) {
		visit(Fact{Key: key, Values: []vec.Vec{value}})
	}
	return true
}

// bagEntry is a key's number, or with rest the entry for one more column.
type bagEntry struct {
	number      uint32
	value, rest any
}

func entryOf(number uint32, f Fact) bagEntry {
	e := bagEntry{number: number, value: f.Values[0].Box(int(f.At))}
	for _, column := range f.Values[1:] {
		e = bagEntry{value: column.Box(int(f.At)), rest: e}
	}
	return e
}

func (w *Writer) putInBag(f Fact) (row uint32, effect Effect) {
	t := w.Table
	number := t.Numbers.Find(f.Key)
	if t.chains.index != nil {
		if row, ok := t.chains.index.rows[entryOf(number, f)]; ok {
			return row, Unchanged
		}
		row = w.add(f)
		t.chains.index.add(t.Number(row), Fact{Values: t.Values, At: row})
		return row, Changed
	}
	for row, seen := t.First(number), 0; row != vec.None && seen < bagMemory; row, seen = t.Next(row), seen+1 {
		if t.Equal(f, Fact{Values: t.Values, At: row}) {
			return row, Unchanged
		}
	}
	return w.add(f), Changed
}

// indexes reports whether the bag has an index, making one if a search under the key would be long.
// Only trusted orders are known to call values equal just when == does.
func (w *Writer) indexes(key []uint32) bool {
	t := w.Table
	if t.Kind != Bag || t.chains.index != nil {
		return t.Kind == Bag
	}
	row := t.First(t.Numbers.Find(key))
	for seen := 0; row != vec.None && seen < 4*bagMemory; seen++ {
		row = t.Next(row)
	}
	if row == vec.None || slices.ContainsFunc(t.Orders, func(o poset.Order) bool { return !o.Traits().Trusted }) {
		return false
	}
	index := &bagIndex{rows: make(map[bagEntry]uint32, t.size)}
	if order := t.Orders[0].Traits().BestFirst; order != nil && len(t.Orders) == 1 {
		index.best = order.NewMultisets()
	}
	t.eachKey(func(key []uint32) bool {
		number := key[t.Keys]
		w.evict(key, number, func(stored Fact) bool {
			_, repeat := index.rows[entryOf(number, stored)]
			if !repeat {
				index.add(number, stored)
			}
			return repeat
		})
		return true
	})
	t.chains.index = index
	return true
}

// removeIndexed moves the first row of f's key into the place of f, and drops that row.
func (t *Table) removeIndexed(f Fact) bool {
	c, number := &t.chains, t.Numbers.Find(f.Key)
	row, ok := c.index.rows[entryOf(number, f)]
	if !ok {
		return false
	}
	first := Fact{Values: t.Values, At: c.first[number]}
	c.index.rows[entryOf(number, first)] = row
	if delete(c.index.rows, entryOf(number, f)); c.index.best != nil {
		c.index.best.Remove([]uint32{number}, single(f.Values[0], f.At))
	}
	for _, column := range t.Values {
		column.Put(row, column, first.At)
	}
	c.first[number], c.owner[first.At], c.free = c.next[first.At], vec.None, append(c.free, first.At)
	if t.size--; c.first[number] == vec.None {
		if t.Numbers.Remove(number); c.index.best != nil {
			c.index.best.Clear(number)
		}
	}
	return true
}
