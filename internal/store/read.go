package store

import (
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// Fact is a key with position At of some columns of values.
type Fact struct {
	Key    []uint32
	Values []vec.Vec
	At     uint32
}

// A Visitor is called with facts until it returns false. The key is only valid
// during the call.
type Visitor func(Fact) bool

// HasKey reports whether some fact has the key.
func (t *Table) HasKey(key []uint32) bool {
	if t.Kind != Plain {
		return t.Numbers.Find(key) != vec.None
	}
	var buffer keyBuffer
	g := t.Primary.Group(key)
	return g != vec.None && t.Primary.Has(g, pick(buffer[:], key, t.Primary.Rest))
}

// First returns the first row of the key that has the given number, which may
// be vec.None, as may the result.
func (t *Table) First(number uint32) uint32 {
	if t.Chained() && number != vec.None {
		return t.chains.first[number]
	}
	return number
}

// Next returns the following row with the same key, or vec.None.
func (t *Table) Next(row uint32) uint32 {
	if t.Chained() {
		return t.chains.next[row]
	}
	return vec.None
}

// Number returns the number of a row's key, or vec.None if it was evicted.
func (t *Table) Number(row uint32) uint32 {
	if t.Chained() {
		return t.chains.owner[row]
	}
	return row
}

// Leq reports whether a's values are at or below b's in every column.
func (s *Shape) Leq(a, b Fact) bool {
	for c, order := range s.Orders {
		if !order.Leq(a.Values[c], a.At, b.Values[c], b.At) {
			return false
		}
	}
	return true
}

// Equal reports whether a and b have equal values.
func (s *Shape) Equal(a, b Fact) bool {
	for c, order := range s.Orders {
		if !poset.Equal(order, a.Values[c], a.At, b.Values[c], b.At) {
			return false
		}
	}
	return true
}

// anyStored reports whether a stored fact with f's key is related to f.
func (t *Table) anyStored(f Fact, related func(f, stored Fact) bool) bool {
	if t.Kind == Plain {
		return t.HasKey(f.Key)
	}
	for row := t.First(t.Numbers.Find(f.Key)); row != vec.None; row = t.Next(row) {
		if related(f, Fact{Values: t.Values, At: row}) {
			return true
		}
	}
	return false
}

// Implies reports whether adding f would change nothing.
func (t *Table) Implies(f Fact) bool {
	if t.Equivalence {
		return t.United(f.Key[0], f.Key[1])
	}
	return t.anyStored(f, t.Leq)
}

// Holds reports whether exactly f is stored.
func (t *Table) Holds(f Fact) bool { return t.anyStored(f, t.Equal) }

// eachKey visits every key, followed by its number unless the table is plain.
func (t *Table) eachKey(visit func(key []uint32) bool) {
	key := make([]uint32, t.Keys+1)
	if t.Kind != Plain {
		for n := range uint32(t.Numbers.Cap()) {
			if t.Numbers.Live(n) {
				t.Numbers.Tuple(n, key)
				if key[t.Keys] = n; !visit(key) {
					return
				}
			}
		}
		return
	}
	for g := range uint32(t.Primary.Groups.Cap()) {
		if t.Primary.Groups.Live(g) {
			t.Primary.prefixOf(g, key)
			if !t.Primary.each(g, key, func() bool { return visit(key) }) {
				return
			}
		}
	}
}

func (t *Table) eachRow(key []uint32, number uint32, visit Visitor) bool {
	if t.Kind == Plain {
		return visit(Fact{Key: key[:t.Keys]})
	}
	for row := t.First(number); row != vec.None; row = t.Next(row) {
		if !visit(Fact{key[:t.Keys], t.Values, row}) {
			return false
		}
	}
	return true
}

// Each visits every fact.
func (t *Table) Each(visit func(Fact) bool) {
	t.eachKey(func(key []uint32) bool { return t.eachRow(key, key[t.Keys], visit) })
}

// Match visits the facts that agree with key in the bound columns, through an
// index that it builds if need be.
func (t *Table) Match(bound Mask, key []uint32, visit Visitor) {
	switch {
	case bound == All(t.Keys) && t.Kind != Plain:
		t.eachRow(key, t.Numbers.Find(key), visit)
	case bound == All(t.Keys):
		if t.HasKey(key) {
			visit(Fact{Key: key})
		}
	case bound == 0:
		t.Each(visit)
	default:
		x := t.Index(bound)
		if g := x.Group(key); g != vec.None {
			found := make([]uint32, t.Keys+1)
			copy(found, key)
			x.each(g, found, func() bool { return t.eachRow(found, found[t.Keys], visit) })
		}
	}
}

// Tasks appends what a scan of the table visits: the groups of a plain table's
// primary index, or else the rows.
func (t *Table) Tasks(out []uint32) []uint32 {
	numbers := &t.Numbers
	if t.Kind == Plain {
		numbers = &t.Primary.Groups
	}
	out = vec.Reserve(out, len(out)+numbers.Len())
	for n := range uint32(numbers.Cap()) {
		if numbers.Live(n) {
			for row := t.First(n); row != vec.None; row = t.Next(row) {
				out = append(out, row)
			}
		}
	}
	return out
}

// Growth returns at most how many facts adding f would add.
func (t *Table) Growth(f Fact) (n int) {
	switch {
	case t.Equivalence:
		for i, member := range f.Key {
			if t.Leader(member) == vec.None && (i == 0 || member != f.Key[0]) {
				n++
			}
		}
	case t.Kind != Merged || !t.HasKey(f.Key):
		n = 1
	}
	return n
}

// MayRestOn reports whether what is stored under f's key could be less without f, if it does
// not rest on an earlier value of its own. Under a total order only a value as good can matter.
func (t *Table) MayRestOn(f Fact) bool {
	return t.anyStored(f, func(f, stored Fact) bool {
		if t.Kind == Antichain {
			return t.Leq(stored, f)
		}
		for c, order := range t.Orders {
			if order.Traits().BestFirst == nil || order.Leq(stored.Values[c], stored.At, f.Values[c], f.At) {
				return true
			}
		}
		return len(t.Orders) == 0
	})
}
