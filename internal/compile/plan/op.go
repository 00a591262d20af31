// Package plan turns a rule, and the way it is set off, into a list of
// operations on batches of bindings. It chooses the join order and the indexes
// from what is bound and from the sizes of the tables.
//
// A variable that an atom yields alone is first held as a whole set, and only
// expanded into its elements when something needs them. So one that passes to
// the head is a union, one that a second atom also binds is an intersection,
// and one that nothing uses is a test for emptiness.
package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Slot is a column of a batch. Exactly one operation writes it.
type Slot int

// Kind says what an [Op] does.
type Kind uint8

// The operations. Those up to Each begin a new batch; the rest work in place.
const (
	FeedWave   Kind = iota // Out: the prefix and set of each task taken from Rel's frontier
	FeedScan               // Out: the prefix and set of each group of Rel
	FeedRows               // Out: the key and row of each task
	FeedTuples             // Out: the columns of each tuple
	Enter                  // begins a Body; Out: the position of each outer binding
	Expand                 // In: a set. Out: the columns of each entry
	Rows                   // In: a key's number in Rel. Out: each of its rows
	Each                   // In: a value. Out: each of its elements, only once if Memo

	Lookup    // In: the columns Mask of Rel. Out: their set, or the key's number if that is all of them
	Member    // In: a key of the plain Rel
	Size      // In: as for Lookup. Out: the size of the set, 0 if there is none
	Intersect // In: two sets. Out: their intersection, if not empty
	Image     // In: as for Lookup, with a set at Column. Out: the union of the sets found
	Read      // In: a row of Rel. Out: its value in ordered column Column
	Fill      // Out: Const
	FillID    // Out: the id of Const in Dict
	Decode    // In: an id of Dict. Out: its value
	Find      // In: a value. Out: its id in Dict, or vec.None
	Intern    // In: a value for Rel. Out: its id in Dict, new if need be
	InternID  // FillID for a head of Rel
	Compute   // In: arguments. Out: the result of Item
	Test      // In: arguments that must pass Item
	SameID    // In: two ids that must be equal
	Distinct  // In: ids that must be new since the feed began
	Absent    // Body must yield nothing
	Reduce    // In: ids that identify the group, if Memo. Out: the aggregate of Body
	Leave     // ends a Body; In: what Enter wrote, and for Reduce the value
	Emit      // In: the head's keys, with a set at Column unless that is -1, its values, then evidence
	Defer     // In: the tuple that will resume the rule, then its ranks
)

// Op is one operation. Negate turns a Lookup, Member or SameID around.
type Op struct {
	Kind         Kind
	In, Out      []Slot
	Rel          int
	Mask         store.Mask
	Column, Dict int
	Negate, Memo bool
	Const        vec.Vec
	Item         *lower.Item
	Body         []Op
	// Live are the slots that later operations read.
	Live []Slot
}

// Plan is how to run a rule once.
type Plan struct {
	*Entry
	Ops []Op
	// Types has an empty column of each slot's type.
	Types []vec.Vec
	cost  float64
}

// Same reports whether two plans for one entry join in the same way.
func (p *Plan) Same(q *Plan) bool { return sameOps(p.Ops, q.Ops) }

func sameOps(a, b []Op) bool {
	return slices.EqualFunc(a, b, func(a, b Op) bool {
		return a.Kind == b.Kind && a.Item == b.Item && a.Mask == b.Mask && sameOps(a.Body, b.Body)
	})
}

// prune fills in Live and drops the operations whose results nothing reads.
// It returns the rest, and the slots they need from outside.
func prune(ops []Op) (kept []Op, live []Slot) {
	for _, op := range slices.Backward(ops) {
		pure := op.Kind >= Read && op.Kind <= Find
		if pure && !slices.Contains(live, op.Out[0]) {
			continue
		}
		var inner []Slot
		op.Body, inner = prune(op.Body)
		op.Live = live
		kept = append(kept, op)
		live = slices.DeleteFunc(slices.Concat(live, op.In, inner), func(s Slot) bool { return slices.Contains(op.Out, s) })
		slices.Sort(live)
		live = slices.Compact(live)
	}
	slices.Reverse(kept)
	return kept, live
}
