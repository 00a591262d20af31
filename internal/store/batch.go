package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Batch is N conclusions, column by column. If Sets is not nil, the table is
// plain, and key column SetColumn, the one that its primary index keeps in
// buckets, holds the numbers of whole sets in Sets.
type Batch struct {
	N         int
	Keys      [][]uint32
	Values    []vec.Vec
	Sets      *ids.Buckets
	SetColumn int
}

// Fact returns conclusion i, with its key in buffer if that fits.
func (b *Batch) Fact(i int, buffer []uint32) Fact {
	return Fact{ids.Row(buffer, b.Keys, i), b.Values, uint32(i)}
}

// Scratch is one worker's memory for handling batches.
type Scratch struct {
	ids.Scratch
	rows, keep, fresh, freshRows, list, key []uint32
	columns                                 [][]uint32
}

// Key returns room for a key of n columns.
func (s *Scratch) Key(n int) []uint32 {
	s.key = vec.Resize(s.key, n)
	return s.key
}

// Found returns what [Table.Groups] last found, as Absent and MissingSets have it do.
func (s *Scratch) Found() []uint32 { return s.rows }

// Groups finds the primary group of each conclusion, or vec.None.
func (t *Table) Groups(b *Batch, s *Scratch) []uint32 {
	s.columns, s.rows = s.columns[:0], vec.Resize(s.rows, b.N)
	for _, c := range t.Primary.Prefix {
		s.columns = append(s.columns, b.Keys[c])
	}
	t.Primary.Groups.FindAll(s.columns, s.rows)
	return s.rows
}

// Absent returns the positions of the conclusions, which are not sets, that the
// table does not imply; or if absent is false, of the others.
func (t *Table) Absent(b *Batch, s *Scratch, absent bool) []uint32 {
	s.keep = vec.Resize(s.keep, b.N)
	keep := s.keep[:0]
	switch {
	case t.Kind == Plain && t.Primary.Width == 1:
		last := b.Keys[t.Primary.Rest[0]]
		for i, g := range t.Groups(b, s) {
			if (g == vec.None || !t.Primary.HasID(g, last[i])) == absent {
				keep = append(keep, uint32(i))
			}
		}
	case t.Kind == Merged && len(t.Orders) == 1 && absent:
		s.rows = vec.Resize(s.rows, b.N)
		t.Numbers.FindAll(b.Keys, s.rows)
		keep = s.keep[:t.Orders[0].Sift(t.Values[0], s.rows, b.Values[0], s.keep)]
	default:
		for i := range b.N {
			if t.Implies(b.Fact(i, s.Key(t.Keys))) != absent {
				keep = append(keep, uint32(i))
			}
		}
	}
	return keep
}

// PutAll adds the conclusions and returns how many facts were added or improved.
func (t *Table) PutAll(b *Batch, s *Scratch) (updates int) {
	m := &t.merging
	switch {
	case t.Kind == Plain && t.Primary.Width == 1:
		return t.putLast(b, s)
	case t.Kind == Merged && len(t.Orders) == 1 && !t.Logging && t.WidenAfter < 0 &&
		(m.offers+b.N < m.nextAudit || t.Orders[0].Traits().Trusted):
		m.offers += b.N
		return t.mergeAll(b, s)
	}
	for i := range b.N {
		if _, changed := t.Put(b.Fact(i, s.Key(t.Keys))); changed {
			updates++
		}
	}
	return updates
}

// mergeAll is Put for a batch with one lattice column. User code runs only
// while every row has a value.
func (t *Table) mergeAll(b *Batch, s *Scratch) int {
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
					t.admit(ids.Row(key, b.Keys, int(i)), row)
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
		t.queueRows(freshRows)
	}
	if len(again) > 0 {
		again = t.Orders[0].Raise(t.Values[0], s.rows, b.Values[0], again)
		t.Raises += len(again)
		for i := 0; t.History.Kept && i < len(again); i++ {
			t.History.replace(again[i], again[i])
		}
		t.queueRows(again)
	}
	return len(fresh) + len(again)
}

func (t *Table) queueRows(rows []uint32) {
	if t.Queueing {
		f := &t.frontier
		f.waiting = vec.Resize(vec.Reserve(f.waiting, t.Numbers.Room()), max(len(f.waiting), t.Numbers.Cap()))
		waiting, n := f.waiting, len(f.queue)
		queue := vec.Resize(f.queue, n+len(rows))
		for _, row := range rows {
			if queue[n] = row; !waiting[row] {
				n++
			}
			waiting[row] = true
		}
		f.queue = queue[:n]
	}
}

// putLast adds to a plain table whose buckets hold single ids.
func (t *Table) putLast(b *Batch, s *Scratch) int {
	w := Writer{Scratch: s, queue: t.frontier.queue}
	groups := t.Groups(b, s)
	t.OpenGroups(b, groups, s)
	t.PutShare(b, groups, &w, 0, 1)
	t.frontier.queue, w.queue = w.queue, nil
	return t.Commit(&w)
}
