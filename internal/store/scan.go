package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
)

// numbering returns what numbers the groups of a plain table, or else the keys.
func (t *Table) numbering() *ids.Keys {
	if t.Kind == Plain {
		return &t.Primary.Groups
	}
	return &t.Numbers
}

// EachBlock visits the keys that belong in an index, in the order of [Table.Each], a column at a
// time. One more column has their numbers, or those of their groups. Visit may overwrite them.
func (t *Table) EachBlock(visit func(columns [][]uint32)) { t.scan(0, t.numbering().Cap(), visit) }

// scan is EachBlock for a range of numbers.
func (t *Table) scan(from, to int, visit func(columns [][]uint32)) {
	rows := max(1, min(BlockRows, t.size))
	s := scanner{Table: t, visit: visit, columns: slices.Collect(slices.Chunk(make([]uint32, (t.Keys+1)*rows), rows))}
	numbers, numbering := s.columns[t.Keys], t.numbering()
	var listed []uint32
	for n := uint32(from); n < uint32(to); n++ {
		switch {
		case !numbering.Live(n):
		case t.Kind == Plain:
			list := t.Primary.List(n)
			if list == nil {
				listed = t.Primary.Set(n).AppendTo(listed[:0])
				list = listed
			}
			s.addGroup(n, list)
		case !t.unindexed.has(n):
			numbers[s.n] = n
			if s.n++; s.n == rows {
				s.flush()
			}
		}
	}
	s.flush()
}

// scanner holds the first n rows of a batch, as yet without the columns that their numbers stand for.
type scanner struct {
	*Table
	columns, batch [][]uint32
	n              int
	visit          func(columns [][]uint32)
}

func (s *scanner) addGroup(g uint32, list []uint32) {
	rest, groups := s.Primary.Rest, s.columns[s.Keys]
	for len(list) > 0 {
		var end int
		for offset, c := range rest {
			column := s.columns[c]
			end = s.n
			for at := offset; at < len(list) && end < len(column); at += len(rest) {
				column[end], groups[end] = list[at], g
				end++
			}
		}
		if list, s.n = list[(end-s.n)*len(rest):], end; s.n == len(groups) {
			s.flush()
		}
	}
}

func (s *scanner) flush() {
	if s.n == 0 {
		return
	}
	s.batch = s.batch[:0]
	for _, column := range s.columns {
		s.batch = append(s.batch, column[:s.n])
	}
	at := 0
	for c, column := range s.batch[:s.Keys] {
		if s.Kind != Plain || s.Primary.Mask.Has(c) {
			s.numbering().Column(at, s.batch[s.Keys], column)
			at++
		}
	}
	s.n = 0
	s.visit(s.batch)
}
