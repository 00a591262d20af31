package store

import (
	"github.com/fpop/fpop/internal/api/fault"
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
	fresh, risen, done := t.mergeIntoGrid(b, s)
	if !done {
		fresh, risen = t.addMissing(b, s)
	}
	if w.noteFresh(fresh, s); !done && len(risen) > 0 {
		risen = t.Orders[0].Raise(t.Values[0], s.rows, b.Values[0], risen)
	}
	if len(risen) > 0 {
		w.Delta.countRaises(len(risen))
		w.Delta.queueRows(risen)
		for i := 0; w.Ranks != nil && i < len(risen); i++ {
			w.Ranks.improved(risen[i], w.Ranks.Clock.tick(), w.UnreadFrom)
		}
	}
	return len(fresh) + len(risen)
}

// mergeIntoGrid stores a batch in one pass, if the order is built in and each key has its cell.
func (t *Table) mergeIntoGrid(b *Batch, s *Scratch) (fresh, risen []uint32, done bool) {
	if !t.Orders[0].Traits().Trusted {
		return nil, nil, false
	}
	s.rows = vec.Resize(s.rows, b.N)
	present := t.Numbers.Cells(b.Keys, s.rows)
	if present == nil || t.Values[0].Len() < len(present) {
		return nil, nil, false
	}
	t.refuseNaN(b.Values, s.every(b.N))
	s.keep = vec.Resize(s.keep, b.N)
	added, raised := t.Orders[0].Merge(t.Values[0], present, s.rows, b.Values[0], s.keep)
	t.Numbers.Marked(added)
	return s.rows[:added], s.keep[:raised], true
}

// addMissing stores the conclusions whose keys are new, and returns their rows. It also returns the
// positions of the others that are not implied, whose rows it leaves in s.rows.
func (t *Table) addMissing(b *Batch, s *Scratch) (rows, others []uint32) {
	keep := t.Absent(b, s, true)
	if len(keep) == 0 {
		return nil, nil
	}
	t.refuseNaN(b.Values, keep)
	others, fresh, rows := keep[:0], s.fresh[:0], s.freshRows[:0]
	for _, i := range keep {
		if s.rows[i] == vec.None {
			row, isNew := t.Numbers.AddAt(b.Keys, i)
			if s.rows[i] = row; isNew {
				fresh, rows = append(fresh, i), append(rows, row)
				continue
			}
		}
		others = append(others, i)
	}
	if s.fresh, s.freshRows = fresh, rows; len(fresh) > 0 {
		t.Values[0].Reserve(t.Numbers.Room())
		t.Values[0].Resize(t.Numbers.Cap())
		t.Values[0].Scatter(rows, b.Values[0], fresh)
	}
	return rows, others
}

// noteFresh counts, indexes, queues and ranks the rows of new keys.
func (w *Writer) noteFresh(rows []uint32, s *Scratch) {
	if len(rows) == 0 {
		return
	}
	w.size += len(rows)
	w.admitAll(rows, s)
	w.Delta.queueRows(rows)
	for i := 0; w.Ranks != nil && i < len(rows); i++ {
		w.Ranks.added(rows[i], w.Ranks.Clock.tick())
	}
}
