package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Writer changes a table, and tells each of its other fields that is not nil. It is made
// for one piece of work and then dropped, so there is nothing to switch back.
type Writer struct {
	*Table
	Log      *Log
	Delta    *Delta
	Widening *Widening
	Ranks    *Ranks
	// UnreadFrom, if not 0, is the rank from which on rules read a key only when it is in a wave.
	UnreadFrom uint32
}

// Effect is what adding a fact did.
type Effect uint8

// The effects.
const (
	Unchanged Effect = iota
	Changed
	Widened // changed, and by more than the join
)

func changedIf(changed bool) Effect {
	if changed {
		return Changed
	}
	return Unchanged
}

// Put adds one fact, and returns its row. If a user's order panics, or a value is NaN,
// the table is left as it was.
func (w *Writer) Put(f Fact) (row uint32, effect Effect) {
	switch {
	case w.Equivalence:
		return 0, changedIf(w.unite(f.Key[0], f.Key[1]))
	case w.Kind == Plain:
		return 0, changedIf(w.PutKey(f.Key))
	}
	w.merging.at[0] = f.At
	w.refuseNaN(f.Values, w.merging.at[:])
	switch w.Kind {
	case Bag:
		return w.putInBag(f)
	case Antichain:
		return w.offer(f)
	default:
		return w.merge(f)
	}
}

// PutAll adds conclusions in order, and returns how many facts were added or improved. It
// stops short, and is then not complete, rather than make that more than limit.
func (w *Writer) PutAll(b *Batch, s *Scratch, limit int) (updates int, complete bool) {
	switch {
	case b.N > limit:
		return 0, false
	case w.HoldsSets():
		return w.putSets(b, s, limit)
	case w.mergesInBulk(b.N):
		return w.mergeAll(b, s), true
	}
	s.fresh = vec.Positions(s.fresh, b.N)
	if w.Kind == Merged && len(w.Orders) == 1 && w.Orders[0].Traits().Trusted {
		s.fresh = append(s.fresh[:0], w.Absent(b, s, true)...)
	}
	for _, i := range s.fresh {
		if _, effect := w.Put(b.Fact(int(i), s.Key(w.Keys))); effect != Unchanged {
			updates++
		}
	}
	return updates, true
}

// PutKey stores a key in a plain table, and reports whether it is new.
func (w *Writer) PutKey(key []uint32) bool {
	var buffer keyBuffer
	x := w.Primary
	g := x.open(pick(buffer[:], key, x.Prefix))
	entry := pick(buffer[:], key, x.Rest)
	if x.Has(g, entry) {
		return false
	}
	x.Append(g, entry)
	w.size++
	if w.Delta != nil {
		w.Delta.queueGroup(g, ids.Set{IDs: entry, N: 1})
	}
	if w.Ranks != nil {
		now := w.Ranks.Clock.tick()
		w.Ranks.set(key, Rank{now, now})
	}
	w.announce(key)
	return true
}

// announce tells the secondary indexes and the log of a new plain fact.
func (w *Writer) announce(key []uint32) {
	w.enter(key, 0)
	w.Log.added(Fact{Key: key[:w.Keys]})
}

// add stores a fact that no stored one dominates or merges with, and returns its row.
func (w *Writer) add(f Fact) uint32 {
	if w.Kind == Plain {
		w.PutKey(f.Key)
		return 0
	}
	row, fresh := w.Numbers.Add(f.Key)
	if fresh {
		w.admit(f.Key, row)
	}
	if w.Ranks != nil && fresh {
		w.Ranks.added(row, w.Ranks.Clock.tick())
	} else if w.Ranks != nil {
		w.Ranks.improved(row, w.Ranks.Clock.tick(), w.UnreadFrom)
	}
	if w.Chained() {
		row = w.chains.link(row, fresh)
	}
	w.size++
	w.store(row, f)
	return row
}

// store writes f's values to a row.
func (w *Writer) store(row uint32, f Fact) {
	for c, column := range w.Values {
		column.Put(row, f.Values[c], f.At)
	}
	if w.Delta != nil {
		w.Delta.QueueRow(row)
	}
	w.Log.added(f)
}

// Remove takes out the facts that have f's key and values, and reports whether
// there were any. They must not be waiting in a delta.
func (w *Writer) Remove(f Fact) bool {
	if w.indexes(f.Key) {
		return w.removeIndexed(f)
	}
	return w.removeIf(f.Key, func(stored Fact) bool { return !w.Chained() || w.Equal(f, stored) })
}

// RemoveKey is Remove for every fact with the key.
func (w *Writer) RemoveKey(key []uint32) bool {
	return w.removeIf(key, func(Fact) bool { return true })
}

// RemoveBelow is Remove for the facts of a front that are at or below f.
func (w *Writer) RemoveBelow(f Fact) bool {
	return w.removeIf(f.Key, func(stored Fact) bool { return w.Leq(stored, f) })
}

func (w *Writer) removeIf(key []uint32, leaves func(Fact) bool) bool {
	before, number := w.size, uint32(0)
	switch w.Kind {
	case Plain:
		if w.Ranks != nil && w.HasKey(key) {
			w.Ranks.removingKey(key)
		}
		if !w.Primary.remove(key) {
			return false
		}
		w.removed(Fact{Key: key})
	default:
		if number = w.Numbers.Find(key); number == vec.None {
			return false
		}
		if !w.Chained() {
			w.removed(Fact{key, w.Values, number})
		} else if w.evict(key, number, leaves); w.chains.first[number] != vec.None {
			return w.size < before
		}
		w.Numbers.Remove(number)
		w.Widening.forget(number)
	}
	w.leave(key, number)
	return true
}

func (w *Writer) removed(f Fact) {
	w.size--
	w.Moves++
	w.Log.removed(f)
}
