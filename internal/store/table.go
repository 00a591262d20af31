// Package store keeps the facts of one relation as tuples of ids.
//
// A fact is a key, which is its discrete columns as dictionary ids, and a value
// for each ordered column. When it is added or improved it enters the indexes
// at once, joins the frontier to wait for the rules, and is written in the log
// for later strata. Any number of goroutines may read while none writes.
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
	Log     Log
	History History
	// Logging and Queueing say whether changes go to the log and the frontier.
	Logging, Queueing bool
	// Greedy lets the frontier depart from oldest first.
	Greedy bool
	// WidenAfter is how often a key improves before it is widened, or -1.
	WidenAfter int
	// Raises counts the improvements to facts that were already stored.
	Raises int
	// Wave holds the sets that Take last took from a plain table's frontier.
	Wave ids.Buckets

	size      int
	shards    int
	fillingAt int // the size at which to ask again
	chains    chains
	frontier  frontier
	merging   merging
	late      late

	mu        sync.Mutex // guards secondary against queries that build an index
	secondary []*Index
}

// New returns an empty table whose primary index has the given number of
// shards, a power of two.
func New(shape *Shape, shards int) *Table {
	t := &Table{Shape: shape, WidenAfter: -1, shards: shards}
	if t.Kind == Plain {
		t.Primary = t.newIndex(t.Shape.Primary, ids.Seldom, shards)
	}
	t.empty()
	return t
}

func (t *Table) empty() {
	t.size, t.chains, t.merging.raises, t.History.rows = 0, chains{}, nil, nil
	t.fillingAt, t.Numbers = 0, ids.NewDirectKeys(t.Keys, t.Layout)
	t.Values = newColumns(t.Types)
	t.DropFrontier()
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

// Chained reports whether a key may have several rows.
func (s *Shape) Chained() bool { return s.Kind == Antichain || s.Kind == Bag }

// Widens reports whether some column has a widening.
func (s *Shape) Widens() bool {
	return slices.ContainsFunc(s.Orders, func(o poset.Order) bool { return o.Traits().Widens })
}

// Detach empties the table without logging it, and returns a table of the
// facts it had. Indexes keep their addresses.
func (t *Table) Detach() *Table {
	old := &Table{Shape: t.Shape, Numbers: t.Numbers, Values: t.Values, size: t.size, chains: t.chains}
	if t.Primary != nil {
		primary := *t.Primary
		old.Primary = &primary
		t.Primary.empty(t.Layout)
	}
	for _, x := range t.secondary {
		x.empty(t.Layout)
	}
	t.empty()
	return old
}

// Clone returns an independent copy with an empty frontier.
func (t *Table) Clone() *Table {
	c := &Table{
		Shape: t.Shape, Numbers: t.Numbers.Clone(), Values: cloneColumns(t.Values), Log: t.Log.Clone(),
		Logging: t.Logging, WidenAfter: -1, size: t.size, shards: t.shards, chains: t.chains.clone(),
	}
	c.merging.raises = slices.Clone(t.merging.raises)
	c.History = History{Kept: t.History.Kept, rows: slices.Clone(t.History.rows)}
	c.DropFrontier()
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

// Settle gives back the memory that only solving needs.
func (t *Table) Settle() {
	const keep = 1 << 12 // so that a run of small edits allocates nothing
	t.chains.recycle()
	if t.frontier.credit = 0; t.Primary != nil {
		t.Primary.Recall()
	}
	if t.size < keep {
		return
	}
	if t.frontier.taken > max(t.frontier.keys, keep/4)/16 {
		t.DropFrontier()
		t.Numbers.Trim()
		for _, column := range t.Values {
			column.Trim()
		}
		if t.Primary != nil {
			t.Primary.Groups.Trim()
			t.Primary.Trim()
		}
	}
	t.frontier.taken = 0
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
	return n
}
