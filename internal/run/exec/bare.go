package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// suitsBare reports whether a relation has so few possible keys that its table will
// either become a grid with short lines, or stay small enough to search quickly.
func (c *compiler) suitsBare(op *plan.Op) bool {
	const mostCells = 1 << 22
	cells := int64(1)
	for column, d := range op.Bare {
		if cells *= int64(c.Values(d)); cells > mostCells || !op.Mask.Has(column) && c.Values(d) > 60*mostWords {
			return false
		}
	}
	return op.Bare != nil && c.Tables[op.Rel].Layout != ids.Sparse
}

// bareRows finds the rows that the entries of a bare index leave out.
type bareRows struct {
	table    *store.Table
	index    *store.Index
	id, row  *vec.IDs
	groups   []uint32
	prefix   [][]uint32
	complete [][]uint32
	// origins has, by group, one more than where its line begins, or 0. It holds for one count of Moves.
	origins []uint32
	stride  uint64
	moves   int
}

// bareRows returns nil unless the sets of an Expand are from a bare index.
func (c *compiler) bareRows(op *plan.Op, out []*vec.IDs) *bareRows {
	if op.Relaxation == nil || op.Relaxation.Term == nil || c.sets[op.In[0]].Width == len(out) {
		return nil
	}
	table := c.Tables[op.Relaxation.Term.Rel]
	b := &bareRows{table: table, index: table.IndexOf(c.sets[op.In[0]]), id: out[0], row: out[1]}
	if b.prefix = make([][]uint32, len(b.index.Prefix)); b.id == nil {
		b.id = &vec.IDs{}
	}
	return b
}

// mostWords bounds a line that is read as a bitmap.
const mostWords = 32

// words returns the length of a bitmap of one line of the table's grid, or 0 if there is no short one.
func (b *bareRows) words() int {
	if numbers := &b.table.Numbers; numbers.Direct() && numbers.Extent(b.index.Rest[0]) <= 64*mostWords {
		return (numbers.Extent(b.index.Rest[0]) + 63) / 64
	}
	return 0
}

// prefixes returns the prefix of each of some groups, column by column.
func (b *bareRows) prefixes(groups []uint32) [][]uint32 {
	for c := range b.prefix {
		b.prefix[c] = vec.Resize(b.prefix[c], len(groups))
		b.index.Groups.Column(c, groups, b.prefix[c])
	}
	return b.prefix
}

// lines sets origins to where the lines of some groups begin in the table's grid, and returns their stride.
func (b *bareRows) lines(groups []uint32, origins []uint64) (stride uint64) {
	if b.moves != b.table.Moves {
		b.moves, b.origins = b.table.Moves, b.origins[:0]
	}
	b.origins = append(b.origins, make([]uint32, max(0, b.index.Count()-len(b.origins)))...)
	unknown := 0
	for i, g := range groups {
		origins[i] = uint64(b.origins[g] - 1)
		unknown |= flag(b.origins[g] == 0)
	}
	if unknown != 0 {
		_, b.stride, _ = b.table.Numbers.Lines(b.prefixes(groups), 0, b.index.Rest[0], origins)
		for i, g := range groups {
			b.origins[g] = uint32(origins[i]) + 1
		}
	}
	return b.stride
}

// find fills the column of rows, given the group of each binding and the binding of each id.
func (b *bareRows) find(groups, at []uint32) {
	b.groups = vec.Gather(b.groups, groups, at)
	b.complete = slices.Insert(append(b.complete[:0], b.prefixes(b.groups)...), b.index.Rest[0], b.id.V)
	b.table.Numbers.FindAll(b.complete, sized(b.row, len(at)))
}
