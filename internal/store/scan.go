package store

import (
	"math/bits"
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
	rows := min(BlockRows, 64+t.size/8)
	s := scanner{Table: t, visit: visit, columns: slices.Collect(slices.Chunk(make([]uint32, (t.Keys+1)*rows), rows))}
	numbers, numbering := s.columns[t.Keys], t.numbering()
	for n := uint32(from); n < uint32(to); n++ {
		switch {
		case !numbering.Live(n):
		case t.Kind == Plain:
			if list := t.Primary.List(n); list != nil {
				s.addList(n, list)
			} else {
				s.addBits(n, t.Primary.Set(n).Bits)
			}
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

func (s *scanner) addBits(g uint32, words []uint64) {
	column, groups := s.columns[s.Primary.Rest[0]], s.columns[s.Keys]
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			column[s.n], groups[s.n] = uint32(64*i+bits.TrailingZeros64(word)), g
			if s.n++; s.n == len(groups) {
				s.flush()
			}
		}
	}
}

func (s *scanner) addList(g uint32, list []uint32) {
	rest, groups, n := s.Primary.Rest, s.columns[s.Keys], s.n
	as, bs := s.columns[rest[0]], s.columns[rest[len(rest)-1]]
	for end := len(rest); end <= len(list); end += len(rest) {
		groups[n], as[n], bs[n] = g, list[end-len(rest)], list[end-1]
		for i := 1; i < len(rest)-1; i++ {
			s.columns[rest[i]][n] = list[end-len(rest)+i]
		}
		if n++; n == len(groups) {
			s.n, n = n, 0
			s.flush()
		}
	}
	s.n = n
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
