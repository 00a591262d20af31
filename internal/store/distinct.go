package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/value/vec"
)

// EachDistinct is [Table.Each] without the repeats that a bag may hold.
func (t *Table) EachDistinct(visit func(Fact) bool) {
	if t.Kind != Bag || t.chains.index != nil {
		t.Each(visit)
		return
	}
	var rows []uint32
	t.eachKey(func(key []uint32) bool {
		rows = rows[:0]
		for row := t.First(key[t.Keys]); row != vec.None; row = t.Next(row) {
			rows = append(rows, row)
		}
		return !slices.ContainsFunc(t.distinct(rows), func(row uint32) bool { return !visit(Fact{key[:t.Keys], t.Values, row}) })
	})
}

// distinct drops the rows whose values an earlier one has.
func (t *Table) distinct(rows []uint32) []uint32 {
	among := func(kept []uint32, row uint32) bool {
		return slices.ContainsFunc(kept, func(other uint32) bool {
			return t.Equal(Fact{Values: t.Values, At: row}, Fact{Values: t.Values, At: other})
		})
	}
	kept := rows[:0]
	if len(rows) <= 2*bagMemory {
		for _, row := range rows {
			if !among(kept, row) {
				kept = append(kept, row)
			}
		}
		return kept
	}
	alike := map[bagEntry][]uint32{}
	for _, row := range rows {
		if like := t.likeness(row); !among(alike[like], row) {
			kept, alike[like] = append(kept, row), append(alike[like], row)
		}
	}
	return kept
}

// likeness is the same for a value and its repeat. Only trusted orders are known to have values
// that == can compare, so others go by how they print, unless that shows an address.
func (t *Table) likeness(row uint32) (like bagEntry) {
	for c, column := range t.Values {
		value := column.Box(int(row))
		if !t.Orders[c].Traits().Trusted {
			text := fmt.Sprint(value)
			if value = text; strings.Contains(text, "0x") {
				value = nil
			}
		}
		like = bagEntry{value: value, rest: like}
	}
	return like
}
