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

// Each visits the conclusions one by one.
func (b *Batch) Each(s *Scratch, visit func(Fact)) {
	var members []uint32
	for i := range b.N {
		f := b.Fact(i, s.Key(len(b.Keys)))
		if b.Sets == nil {
			visit(f)
			continue
		}
		members = b.Sets.Set(f.Key[b.SetColumn]).AppendTo(members[:0])
		for _, f.Key[b.SetColumn] = range members {
			visit(f)
		}
	}
}

// Scratch is one worker's memory for handling batches.
type Scratch struct {
	ids.Scratch
	rows, keep, fresh, freshRows, list, key, positions []uint32
	columns                                            [][]uint32
}

// every returns the positions below n, to be read only.
func (s *Scratch) every(n int) []uint32 {
	if len(s.positions) < n {
		s.positions = vec.Positions(s.positions, n)
	}
	return s.positions[:n]
}

// Key returns room for a key of n columns.
func (s *Scratch) Key(n int) []uint32 {
	s.key = vec.Resize(s.key, n)
	return s.key
}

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
