package store

import (
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// merging is what a table keeps in order to join values.
type merging struct {
	joined  []vec.Vec // one row, computed in full before any of it is stored
	raises  []uint16  // by row, while widening
	widened bool
	// The laws of a join are checked at growing intervals: often enough that a
	// wrong one is caught on a small example, and at no cost on a large one.
	offers, nextAudit int
	at                [1]uint32
}

// Put adds one fact, and returns its row and whether anything changed. If a
// user's order panics, or a value is NaN, the table is left as it was.
func (t *Table) Put(f Fact) (row uint32, changed bool) {
	if t.Kind == Plain {
		return 0, t.PutKey(f.Key)
	}
	t.merging.at[0] = f.At
	t.refuseNaN(f.Values, t.merging.at[:])
	if t.Chained() {
		return t.putChained(f)
	}
	row = t.Numbers.Find(f.Key)
	t.audit(f, row)
	if row == vec.None {
		return t.Restore(f), true
	}
	return row, t.raise(row, f)
}

// PutKey is Put for a plain table.
func (t *Table) PutKey(key []uint32) bool {
	var buffer keyBuffer
	x := t.Primary
	g := x.open(pick(buffer[:], key, x.Prefix))
	entry := pick(buffer[:], key, x.Rest)
	if x.Has(g, entry) {
		return false
	}
	x.Append(g, entry)
	t.size++
	if t.Queueing {
		t.queueGroup(g, ids.Set{IDs: entry, N: 1})
	}
	t.announce(key)
	return true
}

// announce tells the secondary indexes and the log of a new plain fact.
func (t *Table) announce(key []uint32) {
	t.enter(key, 0)
	if t.Logging {
		t.Log.Plus.Add(Fact{Key: key[:t.Keys]})
	}
}

func (t *Table) refuseNaN(values []vec.Vec, at []uint32) {
	for c, order := range t.Orders {
		if !order.Sound(values[c], at) {
			panic(fault.Stop{Err: NaN(t.Name)})
		}
	}
}

// NaN is the error for a value of the named relation that is not equal to itself.
func NaN(relation string) error {
	return &fault.Error{Relation: relation, Err: fault.New(fault.ErrNaN,
		"a value for relation %s is not equal to itself and was not stored; filter it out, or guard the rule that computes it", relation)}
}

func (t *Table) audit(f Fact, row uint32) {
	m := &t.merging
	if m.offers++; m.offers < m.nextAudit {
		return
	}
	stored := f
	if row != vec.None {
		stored = Fact{Values: t.Values, At: row}
	}
	for c, order := range t.Orders {
		if err := order.Audit(stored.Values[c], stored.At, f.Values[c], f.At); err != nil {
			panic(fault.Stop{Err: &fault.Error{Relation: t.Name, Err: fault.In(t.Name, err)}})
		}
	}
	m.nextAudit = m.offers + m.offers/2
}

func (t *Table) raise(row uint32, f Fact) bool {
	stored, m := Fact{f.Key, t.Values, row}, &t.merging
	if t.Leq(f, stored) {
		return false
	}
	if m.joined == nil {
		m.joined = newColumns(t.Types)
	}
	widen := t.countRaise(row)
	m.widened = widen
	for c, order := range t.Orders {
		order.Join(m.joined[c], t.Values[c], row, f.Values[c], f.At, widen)
	}
	if t.Logging {
		t.Log.Minus.Add(stored)
	}
	t.Raises++
	t.History.replace(row, row)
	t.store(row, Fact{f.Key, m.joined, 0})
	return true
}

// countRaise reports whether the row has improved often enough to be widened.
func (t *Table) countRaise(row uint32) bool {
	if t.WidenAfter < 0 {
		return false
	}
	m := &t.merging
	if int(row) >= len(m.raises) {
		m.raises = vec.Resize(m.raises, int(row)+1)
	}
	if int(m.raises[row]) >= t.WidenAfter {
		return true
	}
	m.raises[row]++
	return false
}

// store writes f's values to a row, and queues and logs it.
func (t *Table) store(row uint32, f Fact) {
	for c, column := range t.Values {
		column.Put(row, f.Values[c], f.At)
	}
	if t.Queueing {
		t.frontier.queueRow(row)
	}
	if t.Logging {
		t.Log.Plus.Add(f)
	}
}

// Restore adds a fact that no stored one dominates or merges with, and returns
// its row.
func (t *Table) Restore(f Fact) uint32 {
	if t.Kind == Plain {
		t.PutKey(f.Key)
		return 0
	}
	row, fresh := t.Numbers.Add(f.Key)
	if fresh {
		t.admit(f.Key, row)
	}
	if t.Chained() {
		row = t.chains.link(row, fresh)
		t.History.reset(row)
	}
	t.size++
	t.store(row, f)
	return row
}

// Remove takes out the facts that have f's key and values, and reports whether
// there were any. The frontier must be empty.
func (t *Table) Remove(f Fact) bool {
	if t.indexes(f.Key) {
		return t.removeIndexed(f)
	}
	return t.removeIf(f.Key, func(stored Fact) bool { return !t.Chained() || t.Equal(f, stored) })
}

// RemoveKey takes out every fact with the key. The frontier must be empty.
func (t *Table) RemoveKey(key []uint32) bool {
	return t.removeIf(key, func(Fact) bool { return true })
}

func (t *Table) removeIf(key []uint32, doomed func(Fact) bool) bool {
	before, number := t.size, uint32(0)
	switch t.Kind {
	case Plain:
		if !t.Primary.remove(key) {
			return false
		}
		t.forget(Fact{Key: key})
	default:
		if number = t.Numbers.Find(key); number == vec.None {
			return false
		}
		if !t.Chained() {
			t.forget(Fact{key, t.Values, number})
			t.History.reset(number)
		} else if t.evict(key, number, doomed); t.chains.first[number] != vec.None {
			return t.size < before
		}
		t.Numbers.Remove(number)
	}
	t.leave(key, number)
	return true
}

func (t *Table) forget(f Fact) {
	t.size--
	if t.Logging {
		t.Log.Minus.Add(f)
	}
}

// Widened reports whether the last improvement was widened.
func (t *Table) Widened() bool { return t.merging.widened }
