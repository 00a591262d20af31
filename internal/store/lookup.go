package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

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

// PutSet adds the keys that have each id of a set in place of key's own, for a writer that has
// only a table, with buckets of single ids and no other index.
func (w *Writer) PutSet(key []uint32, set ids.Set) {
	var buffer keyBuffer
	var scratch ids.Scratch
	g := w.Primary.open(pick(buffer[:], key, w.Primary.Prefix))
	set = w.Primary.Missing(g, set, &scratch)
	w.Primary.Add(g, set)
	w.size += set.N
}

// OneOfEachSet returns a key from each set of such a table, and the same without the set's column.
func (t *Table) OneOfEachSet() (keys, prefixes Rows) {
	key, prefix := make([]uint32, t.Keys), make([]uint32, t.Keys-1)
	for _, g := range t.Tasks(nil) {
		t.Primary.prefixOf(g, key)
		t.Primary.each(g, key, func() bool { return false })
		keys.Add(Fact{Key: key})
		prefixes.Add(Fact{Key: pick(prefix, key, t.Primary.Prefix)})
	}
	return keys, prefixes
}
