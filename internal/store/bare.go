package store

import (
	"cmp"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// A bare index of a merged table leaves out one column, and its entries lack their key's number.
// Its sets can then be bitmaps, and in a grid a number follows from its key anyway.

// bare selects every key, but is not the selection of any other index.
var bare = Selection{IDs: [8]uint32{vec.None}}

// Bare reports whether the index is bare.
func (x *Index) Bare() bool { return x.Only == bare }

// BareIndex is [Table.Index] for a caller that can do with a bare one.
func (t *Table) BareIndex(prefix Mask) *Index {
	t.mu.Lock()
	defer t.mu.Unlock()
	if x := cmp.Or(indexOn(prefix, bare, t.secondary), indexOn(prefix, Selection{}, t.secondary)); x != nil {
		return x
	}
	x := t.newIndex(prefix, ids.Never)
	x.Rest, x.Buckets, x.Only = x.Rest[:1], ids.NewBuckets(1, t.Layout, ids.Never), bare
	t.build(x, 1)
	t.secondary = append(t.secondary, x)
	return x
}

// CountGroups counts the groups of a whole index on the given prefix, and reports whether there is one.
func (t *Table) CountGroups(prefix Mask) (int, bool) {
	x := t.Existing(prefix)
	if x == nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		if x = indexOn(prefix, bare, t.secondary); x == nil {
			return 0, false
		}
	}
	return x.Groups.Len(), true
}
