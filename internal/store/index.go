package store

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Index groups a table's keys by some of their columns, the prefix. Each group
// has a number and a bucket of the remaining columns; unless the table is plain,
// an entry ends with its key's number. No group is empty.
type Index struct {
	Mask         Mask
	Prefix, Rest []int
	Groups       ids.Keys
	ids.Buckets
	// Only says which keys a partial index holds.
	Only Selection
	// journal, if not nil, is told of keys instead.
	journal *Journal
}

// Selection is the keys that have given ids in some columns.
type Selection struct {
	Mask Mask
	IDs  [8]uint32 // by column
}

func (s *Selection) has(key []uint32) bool {
	for rest := uint64(s.Mask); rest != 0; rest &= rest - 1 {
		if c := bits.TrailingZeros64(rest); key[c] != s.IDs[c] {
			return false
		}
	}
	return true
}

// keyBuffer holds a key and its number on the stack.
type keyBuffer [10]uint32

func (t *Table) newIndex(prefix Mask, search ids.Search) *Index {
	columns := make([]int, 0, t.Keys+1)
	for _, inPrefix := range [...]bool{true, false} {
		for c := range t.Keys {
			if prefix.Has(c) == inPrefix {
				columns = append(columns, c)
			}
		}
	}
	if t.Kind != Plain {
		columns = append(columns, t.Keys)
	}
	n := prefix.Len()
	return &Index{
		Mask: prefix, Prefix: columns[:n], Rest: columns[n:],
		Groups: ids.NewDirectKeys(n, t.Layout), Buckets: ids.NewBuckets(len(columns)-n, t.Layout, search),
	}
}

func (x *Index) clone() *Index {
	return &Index{x.Mask, x.Prefix, x.Rest, x.Groups.Clone(), x.Clone(), x.Only, nil}
}

func pick(buffer, key []uint32, columns []int) []uint32 {
	buffer = buffer[:0]
	for _, c := range columns {
		buffer = append(buffer, key[c])
	}
	return buffer
}

// Group returns the number of the group that key belongs in, or vec.None.
func (x *Index) Group(key []uint32) uint32 {
	var buffer keyBuffer
	return x.Groups.Find(pick(buffer[:], key, x.Prefix))
}

// open returns the number of the group with the given prefix, making it if
// need be. The caller must then add to it.
func (x *Index) open(prefix []uint32) uint32 {
	g, fresh := x.Groups.Add(prefix)
	if fresh {
		x.Reach(g)
	}
	return g
}

// add enters a key that is not in the index.
func (x *Index) add(key []uint32) {
	if x.journal != nil {
		x.journal.note(key, 1)
	} else if x.Only.has(key) {
		var buffer keyBuffer
		g := x.open(pick(buffer[:], key, x.Prefix))
		x.Append(g, pick(buffer[:], key, x.Rest))
	}
}

// addAll enters the keys that have each of some ids in one column.
func (x *Index) addAll(key []uint32, column int, entries []uint32, s *Scratch) {
	if len(x.Prefix) != 1 || x.Prefix[0] != column || x.Only.Mask != 0 || x.journal != nil {
		for _, key[column] = range entries {
			x.add(key)
		}
		return
	}
	var buffer keyBuffer
	s.keep = vec.Resize(s.keep, len(entries))
	x.Groups.AddAll([][]uint32{entries}, s.keep)
	x.Reach(uint32(x.Groups.Cap() - 1))
	x.AppendToAll(s.keep, pick(buffer[:], key, x.Rest))
}

func (x *Index) remove(key []uint32) bool {
	var buffer keyBuffer
	g := x.Group(key)
	if g == vec.None || !x.Remove(g, pick(buffer[:], key, x.Rest)) {
		return false
	}
	if x.Len(g) == 0 {
		x.Groups.Remove(g)
	}
	return true
}

// each writes the remaining columns of each entry of group g to key and calls
// visit, until that returns false.
func (x *Index) each(g uint32, key []uint32, visit func() bool) bool {
	return x.eachOf(x.Set(g), key, visit)
}

func (x *Index) eachOf(set ids.Set, key []uint32, visit func() bool) bool {
	for entries := set.IDs; len(entries) > 0; entries = entries[len(x.Rest):] {
		for i, c := range x.Rest {
			key[c] = entries[i]
		}
		if !visit() {
			return false
		}
	}
	for id := range set.EachBit {
		if key[x.Rest[0]] = id; !visit() {
			return false
		}
	}
	return true
}

// prefixOf writes the prefix of group g to its columns of key.
func (x *Index) prefixOf(g uint32, key []uint32) {
	var buffer keyBuffer
	prefix := pick(buffer[:], key, x.Prefix)
	x.Groups.Tuple(g, prefix)
	for i, c := range x.Prefix {
		key[c] = prefix[i]
	}
}

// Secondary returns the indexes other than the primary one.
func (t *Table) Secondary() []*Index {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(t.secondary), func(x *Index) bool { return x.journal != nil })
}

// Existing returns the index on the given prefix, or nil if there is none yet.
func (t *Table) Existing(prefix Mask) *Index {
	if t.Primary != nil && t.Primary.Mask == prefix {
		return t.Primary
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if x := indexOn(prefix, Selection{}, t.secondary); x != nil && x.journal == nil {
		return x
	}
	return nil
}

func indexOn(prefix Mask, only Selection, indexes []*Index) *Index {
	for _, x := range indexes {
		if x.Mask == prefix && x.Only == only {
			return x
		}
	}
	return nil
}

// Index returns the index on the given prefix, which must leave out a column.
// If there is none it builds one.
func (t *Table) Index(prefix Mask) *Index { return t.PartialIndex(prefix, Selection{}) }

// PartialIndex is Index for one that need hold only a selection, on columns of the prefix. As
// each index costs every write something, a table has only a few like that.
func (t *Table) PartialIndex(prefix Mask, only Selection) *Index {
	const mostPartial = 6
	if t.Primary != nil && t.Primary.Mask == prefix {
		return t.Primary
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if x := cmp.Or(indexOn(prefix, Selection{}, t.secondary), indexOn(prefix, only, t.secondary)); x != nil {
		return x
	}
	x := t.newIndex(prefix, ids.Never)
	if len(t.secondary) < mostPartial {
		x.Only = only
	}
	if prefix == All(t.Keys) {
		x.journal = &Journal{table: t}
	}
	t.build(x, t.Workers)
	t.secondary = append(t.secondary, x)
	return x
}

// DropIndex forgets the secondary indexes on a prefix, and reports whether there were any.
func (t *Table) DropIndex(prefix Mask) bool {
	before := len(t.secondary)
	t.secondary = slices.DeleteFunc(t.secondary, func(x *Index) bool { return x.Mask == prefix && x.journal == nil })
	t.ordered = slices.DeleteFunc(t.ordered, func(o *Ordered) bool { return o.Index != t.Primary && o.Index.Mask == prefix })
	return len(t.secondary) < before
}

// IndexOf returns the index that has the given buckets.
func (t *Table) IndexOf(sets *ids.Buckets) *Index {
	indexes := append(t.Secondary(), t.Primary)
	return indexes[slices.IndexFunc(indexes, func(x *Index) bool { return &x.Buckets == sets })]
}

// IndexLike gives the table the indexes of another that a query could use.
func (t *Table) IndexLike(other *Table) {
	for _, x := range other.Secondary() {
		if x.Only.Mask == 0 {
			t.Index(x.Mask)
		}
	}
}

// enter adds a new key, with its number, to the secondary indexes.
func (t *Table) enter(key []uint32, number uint32) {
	if len(t.secondary) == 0 {
		return
	}
	var buffer keyBuffer
	numbered := append(append(buffer[:0], key[:t.Keys]...), number)
	for _, x := range t.secondary {
		x.add(numbered)
	}
}

// leave undoes enter.
func (t *Table) leave(key []uint32, number uint32) {
	var buffer keyBuffer
	numbered := append(append(buffer[:0], key[:t.Keys]...), number)
	for _, x := range t.secondary {
		if x.journal != nil {
			x.journal.note(numbered, 0)
		} else {
			x.remove(numbered)
		}
	}
}
