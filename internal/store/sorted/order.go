package sorted

import (
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// Column is a place in an entry, with the value of each id there.
type Column struct {
	kernel.Ordering
	At     int
	Values vec.Vec
}

// Order is how entries of some width are sorted: by First. Queries may also limit Second, if it
// has an ordering: from below if Up, and else from above.
type Order struct {
	Width         int
	First, Second Column
	Up            bool
}

// Limit is the value at a position of a column, which is not NaN. With no column it admits everything.
type Limit struct {
	Values vec.Vec
	At     uint32
	Strict bool
}

// Take says which of the entries within limits are wanted.
type Take uint8

// The choices. Least and Greatest are one entry, by the first column.
const (
	Every Take = iota
	Least
	Greatest
)

// Query is limits on the first column and on the second.
type Query struct {
	Low, High, Second Limit
	Take              Take
}

// beyond reports whether the value of a is above that of b, or if not up, below.
func (c *Column) beyond(a, b uint32, up bool) bool {
	if up {
		a, b = b, a
	}
	return c.Less(c.Values, a, c.Values, b)
}

// admits reports whether the value of an id is on the right side of a lower or an upper limit.
func (c *Column) admits(l *Limit, id uint32, lower bool) bool {
	switch {
	case l.Values == nil:
		return true
	case lower == l.Strict:
		return c.Less(l.Values, l.At, c.Values, id) == lower
	default:
		return c.Less(c.Values, id, l.Values, l.At) != lower
	}
}

// Tighten replaces a lower or an upper limit by another, if that admits less.
func (l *Limit) Tighten(order kernel.Ordering, other Limit, lower bool) {
	if l.Values == nil || (&Column{Ordering: order, Values: other.Values}).admits(l, other.At, lower) {
		*l = other
	}
}

// Scan is [Order.Find] for entries that are in no order.
func (o *Order) Scan(out, entries []uint32, q *Query) []uint32 {
	for first := len(out); len(entries) > 0; entries = entries[o.Width:] {
		switch id := entries[o.First.At]; {
		case !o.First.admits(&q.Low, id, true), !o.First.admits(&q.High, id, false), !o.Second.admits(&q.Second, entries[o.Second.At], o.Up):
		case q.Take == Every || len(out) == first:
			out = append(out, entries[:o.Width]...)
		case o.First.beyond(id, out[first+o.First.At], q.Take == Greatest):
			copy(out[first:], entries)
		}
	}
	return out
}
