package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/store"
)

// Relaxation is a last Expand after which a plan only adds up a value for a Min or Max. Most
// such sums improve nothing, and one loop over the entries can tell which, as when an edge is relaxed.
type Relaxation struct {
	// Hoisted are the later operations that do not depend on the entry.
	Hoisted []Op
	// The value is the sum of Addends and of what Term, if not nil, reads or decodes
	// from column TermAt of the entry.
	Addends []Slot
	Term    *Op
	TermAt  int
	Float   bool
	// Key is the key column of the head that is column KeyAt of the entry, or -1.
	Key, KeyAt int
	// Task and Priority, unless they are none, are the row and value of a fact of the head's own
	// relation. Each binding is from another, and nothing before the Expand can fail or be seen.
	Task, Priority Slot
}

// KeepsOrder reports whether the plan can be given a wave of facts from best to worst, and will
// hand back those that one of its conclusions should go before.
func (p *Plan) KeepsOrder() bool { return p.keepsOrder }

// fuseRelaxation marks the last Expand of a pruned plan, if it is a [Relaxation].
func (p Planner) fuseRelaxation(plan *Plan) {
	ops := plan.Ops
	emit, at := &ops[len(ops)-1], len(ops)-2
	if plan.Start != Wave && plan.Start != Whole || emit.Kind != Emit || len(emit.In) != len(emit.Item.Keys)+1 {
		return
	}
	if shape := p.Shapes[emit.Rel]; shape.Kind != store.Merged || len(shape.Orders) != 1 || shape.Orders[0].Traits().Relaxer == nil {
		return
	}
	for fetches(ops[at]) || ops[at].Kind == Compute && ops[at].Item.Term != nil && !ops[at].Item.Calls {
		at--
	}
	if ops[at].Kind != Expand {
		return
	}
	r := relaxationOf(ops[at].Out, ops[at+1:])
	if ops[at].Relaxation = r; r != nil && !keepOrder(plan, at) {
		p.allowBare(ops, at)
	}
}

// allowBare marks the Lookup whose entries are relaxed, if each is one id and the row of the term.
func (p Planner) allowBare(ops []Op, at int) {
	expand, term := &ops[at], ops[at].Relaxation.Term
	from := &ops[slices.IndexFunc(ops, func(op Op) bool { return slices.Contains(op.Out, expand.In[0]) })]
	if from.Kind == Lookup && from.Mask != 0 && from.Only == nil && p.Shapes[from.Rel].Kind == store.Merged && len(expand.Out) == 2 && term != nil && term.Kind == Read {
		from.Bare = p.Program.Relations[from.Rel].Dicts
	}
}

// keepOrder gives a relaxation its Task and Priority, and reports whether it could.
func keepOrder(plan *Plan, at int) bool {
	ops, r := plan.Ops, plan.Ops[at].Relaxation
	if plan.Start != Wave || ops[0].Rel != ops[len(ops)-1].Rel {
		return false
	}
	task := ops[0].Out[len(ops[0].Out)-1]
	read := slices.IndexFunc(ops[:at], func(op Op) bool { return op.Kind == Read && op.In[0] == task })
	looksUp := func(op Op) bool { return fetches(op) || op.Kind == Lookup || op.Kind == Member || op.Kind == SameID }
	linear := !slices.ContainsFunc(ops[1:at], func(op Op) bool { return op.Kind == Lookup && op.Rel == ops[0].Rel })
	if read >= 0 && linear && all(ops[1:at], looksUp) && all(r.Hoisted, fetches) {
		r.Task, r.Priority, plan.keepsOrder = task, ops[read].Out[0], true
		ops[at].In = append(ops[at].In, r.Task, r.Priority)
		plan.Ops, _ = prune(ops)
	}
	return plan.keepsOrder
}

func fetches(op Op) bool {
	return op.Kind == Read || op.Kind == Decode || op.Kind == Fill || op.Kind == FillID || op.Kind == InternID
}

// relaxationOf returns nil unless the operations that follow an entry are one term and its addends.
func relaxationOf(entry []Slot, rest []Op) *Relaxation {
	r, sum, emit := &Relaxation{Key: -1, Task: none, Priority: none}, none, rest[len(rest)-1]
	for _, op := range rest[:len(rest)-1] {
		switch arg := slices.Index(op.In, sum); {
		case arg >= 0:
			if op.Kind != Compute || op.Item.Term.Name != "Add" || op.In[0] == op.In[1] {
				return nil
			}
			r.Addends, r.Float, sum = append(r.Addends, op.In[1-arg]), op.Item.Shifts == 0, op.Out[0]
		case op.Kind != Compute && len(op.In) == 1 && slices.Contains(entry, op.In[0]):
			if r.Term != nil {
				return nil
			}
			r.Term, r.TermAt, sum = &op, slices.Index(entry, op.In[0]), op.Out[0]
		default:
			r.Hoisted = append(r.Hoisted, op)
		}
	}
	keys, value := emit.In[:len(emit.In)-1], emit.In[len(emit.In)-1]
	if r.Term == nil {
		r.Addends, sum = []Slot{value}, value
	}
	if sum != value || len(r.Addends) > 2 || r.Float && len(r.Addends) > 1 || !r.hoistable(rest) {
		return nil
	}
	for c, key := range keys {
		if at := slices.Index(entry, key); at >= 0 && r.Key >= 0 {
			return nil
		} else if at >= 0 {
			r.Key, r.KeyAt = c, at
		}
	}
	return r
}

// hoistable reports whether the hoisted operations and the addends need no partial sum.
func (r *Relaxation) hoistable(rest []Op) bool {
	early := func(s Slot) bool {
		writes := func(op Op) bool { return slices.Contains(op.Out, s) }
		return slices.ContainsFunc(r.Hoisted, writes) || !slices.ContainsFunc(rest, writes)
	}
	return all(r.Addends, early) && all(r.Hoisted, func(op Op) bool { return all(op.In, early) })
}
