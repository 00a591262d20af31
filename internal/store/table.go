// Package store keeps the facts of relations as tuples of ids.
//
// A fact is a key, which is its discrete columns as dictionary ids, and a value for each
// ordered column. A [Table] holds facts and their indexes, and nothing else. It is changed
// through a [Writer], which also tells a [Delta] what rules have yet to run on, and a [Log]
// what later strata have yet to see. Any number of goroutines may read while none writes.
package store

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// Kind is what a table does with two facts that have the same key.
type Kind uint8

// The kinds of table.
const (
	Plain     Kind = iota // there are no values, so they are one fact
	Merged                // their values are joined; also a table with no columns
	Antichain             // both stay unless one dominates
	Bag                   // both stay: what was inserted, kept for Retract
)

// Mask is a set of key columns.
type Mask uint64

// Has reports whether column c is in the set.
func (m Mask) Has(c int) bool { return m>>c&1 != 0 }

// Len counts the columns.
func (m Mask) Len() int { return bits.OnesCount64(uint64(m)) }

// All returns the set of the first n columns.
func All(n int) Mask { return 1<<n - 1 }

// Shape is what a program fixes about a table.
type Shape struct {
	Name   string
	Kind   Kind
	Keys   int
	Orders []poset.Order
	Types  []vec.Vec // an empty column for each order
	// Primary is the prefix of the index that holds a plain table's facts.
	Primary Mask
	Layout  ids.Layout
	// Equivalence says that adding a pair unites two blocks: see [ByMember].
	Equivalence bool
}

// Table holds the facts of one relation.
//
// A plain table is its primary index. Any other numbers its keys, and keeps
// values by row: a merged table's row is the key's number, and the rest chain
// several rows to a key.
type Table struct {
	*Shape
	Primary *Index
	Numbers ids.Keys
	Values  []vec.Vec
	// Moves counts the changes after which the number of a row or group may stand for another.
	Moves int
	// Workers is how many goroutines may build an index. Zero means one.
	Workers int

	size      int
	compacted int // the size when that was last done
	gridAt    int // the size at which to ask again whether a grid suits
	// common is the grid that it is to share, and onGrid says that it does.
	common    *CommonGrid
	onGrid    bool
	chains    chains
	merging   merging
	unindexed unindexed

	mu        sync.Mutex // guards the rest, which readers add to
	secondary []*Index
	ordered   []*Ordered
	sample    sample
}

// New returns an empty table.
func New(shape *Shape) *Table {
	t := &Table{Shape: shape, Numbers: ids.NewDirectKeys(shape.Keys, shape.Layout), Values: newColumns(shape.Types)}
	if t.Kind == Plain {
		t.Primary = t.newIndex(t.Shape.Primary, ids.Seldom)
	}
	return t
}

// Emptied returns an empty table like t, without its secondary indexes.
func (t *Table) Emptied() *Table {
	e := New(t.Shape)
	e.Workers = t.Workers
	return e
}

func newColumns(types []vec.Vec) []vec.Vec {
	columns := make([]vec.Vec, len(types))
	for c, like := range types {
		columns[c] = like.New()
	}
	return columns
}

// Expect tells the table how many values the dictionary of each key column has.
func (t *Table) Expect(values func(column int) int) {
	keys, columns := &t.Numbers, All(t.Keys)
	if t.Kind == Plain {
		keys, columns = &t.Primary.Groups, t.Shape.Primary
	}
	keys.Bounds = nil
	for c := range t.Keys {
		if columns.Has(c) {
			keys.Bounds = append(keys.Bounds, uint32(max(1, values(c))-1))
		}
	}
}

// Len counts the facts.
func (t *Table) Len() int { return t.size }

// tasks counts the groups of a plain table, or else the keys.
func (t *Table) tasks() int {
	if t.Kind == Plain {
		return t.Primary.Groups.Len()
	}
	return t.Numbers.Len()
}

// Chained reports whether a key may have several rows.
func (s *Shape) Chained() bool { return s.Kind == Antichain || s.Kind == Bag }

// Widens reports whether some column has a widening.
func (s *Shape) Widens() bool {
	return slices.ContainsFunc(s.Orders, func(o poset.Order) bool { return o.Traits().Widens })
}

// Clone returns an independent copy.
func (t *Table) Clone() *Table {
	c := &Table{Shape: t.Shape, Numbers: t.Numbers.Clone(), Values: cloneColumns(t.Values), Workers: t.Workers, size: t.size, chains: t.chains.clone()}
	if t.Primary != nil {
		c.Primary = t.Primary.clone()
	}
	for _, x := range t.Secondary() {
		c.secondary = append(c.secondary, x.clone())
	}
	return c
}

func cloneColumns(columns []vec.Vec) []vec.Vec {
	clones := newColumns(columns)
	for c, column := range columns {
		clones[c].Append(column, 0, column.Len())
	}
	return clones
}

// Recycle frees the rows that have been evicted, and if the table has doubled, the memory
// that it outgrew. No join may be under way, and no wave be waiting.
func (t *Table) Recycle() {
	const least = 1 << 14
	if t.chains.recycle(); t.size < max(least, 2*t.compacted) {
		return
	}
	t.compacted = t.size
	for _, x := range append(t.Secondary(), t.Primary) {
		if x == nil {
			continue
		}
		// Moving the groups too is only cheap next to what it took to fill several indexes.
		if x.Compact(5); len(t.secondary) > 0 {
			x.Groups.Compact()
			x.Fit()
		}
	}
}

// trim gives back spare capacity.
func (t *Table) trim() {
	t.Numbers.Trim()
	for _, column := range t.Values {
		column.Trim()
	}
	if t.Primary != nil {
		t.Primary.Groups.Trim()
		t.Primary.Trim()
	}
}

// Bytes is the memory of the facts and their indexes.
func (t *Table) Bytes() int {
	n := t.Numbers.Bytes() + 4*(cap(t.chains.first)+cap(t.chains.next)+cap(t.chains.owner))
	for _, column := range t.Values {
		n += column.Bytes()
	}
	for _, x := range append(t.Secondary(), t.Primary) {
		if x != nil {
			n += x.Groups.Bytes() + x.Bytes()
		}
	}
	for _, o := range t.OrderedIndexes() {
		n += o.bytes()
	}
	return n
}
