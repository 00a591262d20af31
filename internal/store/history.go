package store

import (
	"slices"

	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// past is what rules may have made of a row's earlier values. In a recursion a
// value can rest on a lesser one of its own key, as in counting up to a limit, and
// then it falls with that one.
type past uint8

const (
	unseen  past = iota // no rule has read it
	seen                // rules have read its present value only
	revised             // it has improved since a rule may have read it
)

// History is a table's record of the past of each row.
type History struct {
	// Kept says that values may rest on lesser ones. Quiet says that for now rules
	// read a row only when it is in a wave.
	Kept, Quiet bool
	rows        []past
}

func (h *History) of(row uint32) *past {
	if int(row) >= len(h.rows) {
		h.rows = vec.Resize(h.rows, int(row)+1)
	}
	return &h.rows[row]
}

// see notes that the rows are in a wave.
func (h *History) see(rows []uint32) {
	if h.Kept && h.Quiet {
		for _, row := range rows {
			p := h.of(row)
			*p = max(*p, seen)
		}
	}
}

// replace notes that a row has taken the place of another, or improved on itself.
func (h *History) replace(old, row uint32) {
	if h.Kept && (!h.Quiet || *h.of(old) != unseen) {
		*h.of(row) = revised
	}
}

func (h *History) reset(row uint32) {
	if int(row) < len(h.rows) {
		h.rows[row] = unseen
	}
}

// Discerning reports whether [Table.MayRestOn] can be false of a stored key.
func (s *Shape) Discerning() bool {
	partial := func(o poset.Order) bool { return o.Traits().BestFirst == nil }
	return s.Kind == Antichain || len(s.Orders) > 0 && !slices.ContainsFunc(s.Orders, partial)
}

// MayRestOn reports whether what is stored under f's key could be less without
// f. Under a total order only a value as good as the stored one can matter,
// unless that was revised.
func (t *Table) MayRestOn(f Fact) bool {
	return t.anyStored(f, func(f, stored Fact) bool {
		if rows := t.History.rows; int(stored.At) < len(rows) && rows[stored.At] == revised {
			return true
		}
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
