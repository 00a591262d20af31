package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// A clock is a column that a rule does nothing with but compare it once. When an edit replaces
// its value by another, only the instances that lie between the two can change anything.

// HasClock reports whether a rule may have one.
func HasClock(r *lower.Rule) bool {
	atoms := r.Atoms()
	for _, atom := range atoms {
		for _, v := range atom.Keys {
			if comparedOnce(r, v) && slices.ContainsFunc(atoms, func(other *lower.Item) bool { return ticks(r, atom, other) }) {
				return true
			}
		}
	}
	return false
}

// comparedOnce reports whether a variable stands in one atom and one inequality: as a side of
// that, or in a sum or a difference that is compared with a constant.
func comparedOnce(r *lower.Rule, v lower.Var) bool {
	reader := func(v lower.Var) *lower.Item {
		if i := slices.IndexFunc(r.Body, func(it *lower.Item) bool { return slices.Contains(it.Args, v) }); i >= 0 {
			return r.Body[i]
		}
		return nil
	}
	compares := func(it *lower.Item) bool { return it != nil && it.Kind == lower.Test && it.Source.Inequality != nil }
	it := reader(v)
	if it == nil || r.Vars[v].Const != nil || uses(r, v) != 2 {
		return false
	}
	if it.Kind == lower.Compute && it.Term != nil && it.Term.Undo[0] != nil && uses(r, it.Out) == 1 {
		it = reader(it.Out)
		return compares(it) && slices.ContainsFunc(it.Args, func(v lower.Var) bool { return r.Vars[v].Const != nil })
	}
	return compares(it)
}

// ticks reports whether an atom may be the clock of another. If each were the other's, both
// could leave out an instance because of a fact that has itself been replaced.
func ticks(r *lower.Rule, clock, other *lower.Item) bool {
	return len(clock.Values) == 0 && (len(clock.Keys) < len(other.Keys) ||
		len(clock.Keys) == len(other.Keys) && slices.Index(r.Body, clock) < slices.Index(r.Body, other))
}

// clock returns the column of the changed fact that is a clock for an inequality on an atom, or -1.
func (b *builder) clock(q inequality, atom *lower.Item) int {
	use := b.plan.Use
	if b.plan.Start != Keys || !b.outermost || b.exact || use.Atom != use.Within || !ticks(b.rule, use.Atom, atom) ||
		b.Program.Relations[use.Atom.Rel].Blocks() {
		return -1
	}
	return slices.IndexFunc(use.Atom.Keys, func(v lower.Var) bool {
		return (v == q.other || q.via != nil && v == q.operand()) && comparedOnce(b.rule, v) && !b.isGoal(v)
	})
}

// sinceReplaced returns the limit that leaves out what passes an inequality with the clock's other value too.
func (b *builder) sinceReplaced(q inequality, column int) Limit {
	atom, out := b.plan.Use.Atom, b.idSlots(2)
	clock := b.rule.Vars[atom.Keys[column]]
	b.emit(Op{Kind: Instead, Column: column, In: b.ids(atom.Keys), Out: out})
	other := b.result(Op{Kind: Decode, Dict: clock.Dict, In: out[:1]}, clock.Type)
	limit := b.limit(q, func(v lower.Var) Slot {
		if v == atom.Keys[column] {
			return other
		}
		return b.value(v)
	})
	limit.Lower, limit.Strict, limit.Unless = !limit.Lower, !limit.Strict, append(limit.Unless, out[1])
	return limit
}
