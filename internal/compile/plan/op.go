// Package plan turns a rule, and the way it is set off, into a list of
// operations on batches of bindings. It chooses the join order and the indexes
// from what is bound and from the sizes of the tables and samples of them.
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
	"github.com/fpop/fpop/internal/value/dict"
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
	Each                   // In: a value. Out: each of its elements, only once if Once

	Lookup    // In: the columns Mask of Rel. Out: their set, or the key's number if that is all of them
	Member    // In: a key of the plain Rel
	Size      // In: as for Lookup. Out: the size of the set, 0 if there is none
	Range     // In: what a Lookup found, and the slots of Span. Out: the set of the entries within it, if not empty
	Recall    // In: the ids of a group, and any key. Out: the set of what Body keeps for them, if not empty
	Intersect // In: two sets. Out: their intersection, if not empty
	Subtract  // In: as for Lookup, then a set. Out: that without the set found, if not empty
	Image     // In: as for Lookup, with a set at Column. Out: the union of the sets found
	Read      // In: a row of Rel. Out: its value in ordered column Column
	Fill      // Out: Const
	FillID    // Out: the id of Const in Dict
	Decode    // In: an id of Dict. Out: its value
	Find      // In: a value. Out: its id in Dict, or vec.None
	Intern    // In: a value for Rel. Out: its id in Dict, new if need be
	InternID  // FillID for a head of Rel
	Compute   // In: arguments. Out: the result of Item
	Speculate // Compute, out of turn. The rest of In is what Check needs
	Undo      // In: the result of Item and one argument. Out: argument Column; if that may fail, then also vec.None where it does
	Instead   // In: a key that was fed. Out: Column of the key that replaces it or else its own, and then vec.None if none does
	Test      // In: arguments that must pass Item
	SameID    // In: two ids that must be equal. If Rare, it may well be that none ever are
	Distinct  // In: ids that must be new since the feed began
	Unseen    // Distinct that only saves work, and so may let repeats pass or remember earlier waves
	Absent    // Body must yield nothing
	Reduce    // In: ids that identify the group, if Once. Out: the aggregate of Body
	Leave     // ends a Body; In: what Enter wrote, and for Reduce the value
	Keep      // ends a Recall's Body; In: what Enter wrote if Column is 1, an entry, and any key
	Emit      // In: the head's keys, with a set at Column unless that is -1, its values, then evidence
	Defer     // In: the tuple that will resume the rule, then its ranks
)

// Op is one operation. Negate turns a Lookup, Member or SameID around.
type Op struct {
	Kind               Kind
	In, Out            []Slot
	Rel                int
	Mask               store.Mask
	Column, Dict       int
	Negate, Once, Rare bool
	Const              vec.Vec
	Item               *lower.Item
	Body               []Op
	Span               *Span
	Memo               *Memo
	Relaxation         *Relaxation
	// Check returns the plan that a binding takes if Speculate fails on it. It begins with Enter.
	Check func() *Plan
	// Var is the variable whose set an Expand takes apart, if it was held as one.
	Var *lower.Variable
	// Only is the constants of a Lookup, if its index need hold no other keys.
	Only []*lower.Variable
	// Bare, if not nil, says that a Lookup can do with a bare index. It has the dictionary of each key column.
	Bare []int
	// Number counts the operations of a plan from 1, and Rows estimates what it yields for each task.
	Number int
	Rows   float64
	// Live are the slots that later operations read.
	Live []Slot
}

// Plan is how to run a rule once.
type Plan struct {
	*Entry
	Ops []Op
	// Types has an empty column of each slot's type.
	Types []vec.Vec
	// Dicts makes a dictionary like each of the program's.
	Dicts []func() dict.Dict
	// Size is one more than the greatest Number.
	Size int
	// Adapts says that samples of the facts may show a better plan, even with one order of joins.
	// Product says that it pairs each binding with a whole relation.
	Adapts, Product bool

	keepsOrder bool
	cost       float64
	// choices counts the options that there were at each join.
	choices []int
}

// Same reports whether two plans for one entry join in the same way.
func (p *Plan) Same(q *Plan) bool { return sameOps(p.Ops, q.Ops) }

func sameOps(a, b []Op) bool {
	return slices.EqualFunc(a, b, func(a, b Op) bool {
		return a.Kind == b.Kind && a.Item == b.Item && a.Mask == b.Mask && a.Column == b.Column && sameOps(a.Body, b.Body)
	})
}

// prune fills in Live and drops the operations whose results nothing reads.
// It returns the rest, and the slots they need from outside.
func prune(ops []Op) (kept []Op, live []Slot) {
	if ops == nil {
		return nil, nil
	}
	kept = make([]Op, 0, len(ops))
	for _, op := range slices.Backward(ops) {
		pure := op.Kind >= Read && op.Kind <= Find
		if pure && !slices.Contains(live, op.Out[0]) {
			continue
		}
		var inner []Slot
		op.Body, inner = prune(op.Body)
		for i := 0; op.Memo != nil && i < len(op.Memo.Updates); i++ {
			op.Memo.Updates[i], _ = prune(op.Memo.Updates[i])
		}
		op.Live = live
		kept = append(kept, op)
		live = slices.DeleteFunc(slices.Concat(live, op.In, inner), func(s Slot) bool { return slices.Contains(op.Out, s) })
		slices.Sort(live)
		live = slices.Compact(live)
	}
	slices.Reverse(kept)
	return kept, live
}
