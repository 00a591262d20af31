package store

import (
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/store/sorted"
	"github.com/fpop/fpop/internal/value/vec"
)

// Ordered finds the entries of an index's groups by the order of their values. It sorts a group
// once that is large and much asked for, and then follows the table's journal.
type Ordered struct {
	Index *Index
	// Order reads the dictionaries. The trees go by kept, which has copies of the values, since
	// an id may stand for another by the time that its removal is heard of.
	sorted.Order
	kept sorted.Order

	mu       sync.Mutex
	journal  *Journal
	position int
	prefixes ids.Keys
	groups   []orderedGroup
}

type orderedGroup struct {
	tree  *sorted.Tree
	scans int
}

// Ordered returns the given order on the entries of one of the table's indexes.
func (t *Table) Ordered(x *Index, order sorted.Order) *Ordered {
	journal := t.Journal()
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, o := range t.ordered {
		if o.Index == x && o.Order == order {
			return o
		}
	}
	o := &Ordered{Index: x, Order: order, journal: journal}
	o.reset()
	t.ordered = append(t.ordered, o)
	return o
}

// OrderedIndexes returns the orders that have been asked for.
func (t *Table) OrderedIndexes() []*Ordered {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clip(t.ordered)
}

func (o *Ordered) reset() {
	o.kept, o.position, o.prefixes, o.groups = o.Order, o.journal.End(), ids.NewKeys(len(o.Index.Prefix), ids.Auto), nil
	if o.kept.First.Values = o.First.Values.New(); o.Second.Ordering != nil {
		o.kept.Second.Values = o.Second.Values.New()
	}
}

// Find appends the entries of group g that a query asks for. The dictionaries must not be written meanwhile.
func (o *Ordered) Find(out []uint32, g uint32, q *sorted.Query, s *Scratch) []uint32 {
	// Sorting costs about as much as this many scans. A table's only group is sorted at once.
	const small, scansPerSort = 64, 4
	if x := o.Index; x.Len(g) > small {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.catchUp()
		prefix := s.Key(len(x.Prefix))
		x.Groups.Tuple(g, prefix)
		n, _ := o.prefixes.Add(prefix)
		o.groups = vec.Resize(o.groups, o.prefixes.Cap())
		group := &o.groups[n]
		if group.scans++; group.tree == nil && (group.scans > scansPerSort || len(prefix) == 0) {
			entries := o.entries(g, s)
			o.keep(entries)
			group.tree = o.kept.Build(entries)
		}
		if group.tree != nil {
			return o.kept.Find(out, group.tree, q)
		}
	}
	return o.Scan(out, o.entries(g, s), q)
}

func (o *Ordered) entries(g uint32, s *Scratch) []uint32 {
	if list := o.Index.List(g); list != nil {
		return list
	}
	s.keep = o.Index.Set(g).AppendTo(s.keep[:0])
	return s.keep
}

func (o *Ordered) keep(entries []uint32) {
	for ; len(entries) > 0; entries = entries[o.Width:] {
		id := entries[o.First.At]
		if o.kept.First.Values.Put(id, o.First.Values, id); o.Second.Ordering != nil {
			id = entries[o.Second.At]
			o.kept.Second.Values.Put(id, o.Second.Values, id)
		}
	}
}

// catchUp takes out all that has left, and only then, when no id has its old meaning, puts in what has come.
func (o *Ordered) catchUp() {
	j, x := o.journal, o.Index
	if o.position == j.End() {
		return
	}
	if !j.Reaches(o.position) {
		o.reset()
		return
	}
	var buffer keyBuffer
	j.Since(o.position, func(key []uint32, entered bool) {
		n := o.prefixes.Find(pick(buffer[:], key, x.Prefix))
		if entered || n == vec.None {
			return
		}
		tree, entry := o.groups[n].tree, pick(buffer[:], key, x.Rest)
		if tree != nil && int(entry[o.First.At]) < o.kept.First.Values.Len() {
			o.kept.Remove(tree, entry)
		}
		if tree == nil || tree.Empty() {
			o.groups[n] = orderedGroup{}
			o.prefixes.Remove(n)
		}
	})
	j.Since(o.position, func(key []uint32, entered bool) {
		n := o.prefixes.Find(pick(buffer[:], key, x.Prefix))
		if entered && n != vec.None && o.groups[n].tree != nil && j.table.numbers(key) {
			entry := pick(buffer[:], key, x.Rest)
			o.keep(entry)
			o.kept.Add(o.groups[n].tree, entry)
		}
	})
	o.position = j.End()
}

// numbers reports whether the table has a key, under the number that follows it.
func (t *Table) numbers(key []uint32) bool {
	if t.Kind == Plain {
		return t.HasKey(key)
	}
	return t.Numbers.Find(key[:t.Keys]) == key[t.Keys]
}

func (o *Ordered) bytes() int {
	n := o.prefixes.Bytes() + o.kept.First.Values.Bytes()
	if o.Second.Ordering != nil {
		n += o.kept.Second.Values.Bytes()
	}
	for _, group := range o.groups {
		if group.tree != nil {
			n += group.tree.Bytes()
		}
	}
	return n
}
