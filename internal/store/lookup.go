package store

import "github.com/fpop/fpop/internal/value/vec"

// CountKeys counts the keys that agree with one in the given columns.
func (t *Table) CountKeys(columns Mask, key []uint32) int {
	switch {
	case columns == All(t.Keys) && t.HasKey(key):
		return 1
	case columns == All(t.Keys):
		return 0
	case columns == 0 && t.Kind == Plain:
		return t.Len()
	case columns == 0:
		return t.Numbers.Len()
	}
	x := t.Index(columns)
	if g := x.Group(key); g != vec.None {
		return x.Len(g)
	}
	return 0
}

// RowsOf returns the rows of those of some facts that are stored. The table must not be plain.
func (t *Table) RowsOf(facts *Rows) (rows []uint32) {
	for f := range facts.Each {
		t.Match(All(t.Keys), f.Key, func(stored Fact) bool {
			same := t.Equal(f, stored)
			if same {
				rows = append(rows, stored.At)
			}
			return !same
		})
	}
	return rows
}
