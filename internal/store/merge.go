package store

import (
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// merging is what a table keeps in order to join values.
type merging struct {
	joined []vec.Vec // one row, computed in full before any of it is stored
	// The laws of a join are checked at growing intervals: often enough that a
	// wrong one is caught on a small example, and at no cost on a large one.
	offers, nextAudit int
	at                [1]uint32
}

// Widening counts how often each row has improved, to widen it from the After-th time on.
type Widening struct {
	After  int
	raises []uint16
}

// due counts an improvement, and reports whether to widen it.
func (w *Widening) due(row uint32) bool {
	if w == nil {
		return false
	}
	if w.raises = vec.Resize(w.raises, max(len(w.raises), int(row)+1)); int(w.raises[row]) >= w.After {
		return true
	}
	w.raises[row]++
	return false
}

func (w *Widening) forget(row uint32) {
	if w != nil && int(row) < len(w.raises) {
		w.raises[row] = 0
	}
}

func (t *Table) refuseNaN(values []vec.Vec, at []uint32) {
	for c, order := range t.Orders {
		if !order.Sound(values[c], at) {
			panic(fault.Stop{Err: NaN(t.Name)})
		}
	}
}

// NaN is the error for a value of the named relation that is not equal to itself.
func NaN(relation string) error {
	return &fault.Error{Relation: relation, Err: fault.New(fault.ErrNaN,
		"a value for relation %s is not equal to itself and was not stored; filter it out, or guard the rule that computes it", relation)}
}

func (t *Table) audit(f Fact, row uint32) {
	m := &t.merging
	if m.offers++; m.offers < m.nextAudit {
		return
	}
	stored := f
	if row != vec.None {
		stored = Fact{Values: t.Values, At: row}
	}
	for c, order := range t.Orders {
		if err := order.Audit(stored.Values[c], stored.At, f.Values[c], f.At); err != nil {
			panic(fault.Stop{Err: &fault.Error{Relation: t.Name, Err: fault.In(t.Name, err)}})
		}
	}
	m.nextAudit = m.offers + m.offers/2
}

// merge joins a fact with the one that has its key.
func (w *Writer) merge(f Fact) (row uint32, effect Effect) {
	row = w.Numbers.Find(f.Key)
	if w.audit(f, row); row == vec.None {
		return w.add(f), Changed
	}
	stored, m := Fact{f.Key, w.Values, row}, &w.merging
	if w.Leq(f, stored) {
		return row, Unchanged
	}
	if m.joined == nil {
		m.joined = newColumns(w.Types)
	}
	if effect = Changed; w.Widening.due(row) {
		effect = Widened
	}
	for c, order := range w.Orders {
		order.Join(m.joined[c], w.Values[c], row, f.Values[c], f.At, effect == Widened)
	}
	if w.Ranks != nil {
		w.Ranks.improved(row, w.Ranks.Clock.tick(), w.UnreadFrom)
	}
	w.Log.removed(stored)
	w.Delta.countRaises(1)
	w.store(row, Fact{f.Key, m.joined, 0})
	return row, effect
}

// mergesInBulk reports whether mergeAll can take n conclusions: none needs a look of its own.
func (w *Writer) mergesInBulk(n int) bool {
	return w.Kind == Merged && len(w.Orders) == 1 && w.Log == nil && w.Widening == nil &&
		(w.merging.offers+n < w.merging.nextAudit || w.Orders[0].Traits().Trusted)
}

// mergeAll is merge for a batch with one lattice column. User code runs only
// while every row has a value.
func (w *Writer) mergeAll(b *Batch, s *Scratch) int {
	t := w.Table
	t.merging.offers += b.N
	keep := t.Absent(b, s, true)
	if len(keep) == 0 {
		return 0
	}
	t.refuseNaN(b.Values, keep)
	again, fresh, freshRows, key := keep[:0], s.fresh[:0], s.freshRows[:0], s.Key(t.Keys)
	for _, i := range keep {
		if s.rows[i] == vec.None {
			row, isNew := t.Numbers.AddAt(b.Keys, i)
			if s.rows[i] = row; isNew {
				if len(t.secondary) > 0 {
					w.admit(ids.Row(key, b.Keys, int(i)), row)
				}
				fresh, freshRows = append(fresh, i), append(freshRows, row)
				continue
			}
		}
		again = append(again, i)
	}
	s.fresh, s.freshRows = fresh, freshRows
	if len(fresh) > 0 {
		t.size += len(fresh)
		t.Values[0].Reserve(t.Numbers.Room())
		t.Values[0].Resize(t.Numbers.Cap())
		t.Values[0].Scatter(freshRows, b.Values[0], fresh)
		w.Delta.queueRows(freshRows)
		for i := 0; w.Ranks != nil && i < len(freshRows); i++ {
			w.Ranks.added(freshRows[i], w.Ranks.Clock.tick())
		}
	}
	if len(again) > 0 {
		again = t.Orders[0].Raise(t.Values[0], s.rows, b.Values[0], again)
		w.Delta.countRaises(len(again))
		w.Delta.queueRows(again)
		for i := 0; w.Ranks != nil && i < len(again); i++ {
			w.Ranks.improved(again[i], w.Ranks.Clock.tick(), w.UnreadFrom)
		}
	}
	return len(fresh) + len(again)
}
