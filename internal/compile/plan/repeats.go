package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// wholeColumns returns those of an atom whose sets have not been taken apart.
func (b *builder) wholeColumns(atom *lower.Item) (columns store.Mask) {
	for c, v := range atom.Keys {
		if b.vars[v].set != none {
			columns |= 1 << c
		}
	}
	return columns
}

// takesApart reports whether joining an atom is sure to expand the set of a variable.
func (b *builder) takesApart(atom *lower.Item, v lower.Var) bool {
	return slices.Contains(atom.Keys, v) && len(atom.Keys) > b.boundColumns(atom).Len()+1
}

// skipRepeats lets only the first of the bindings go on to an atom that differ in nothing that is still needed.
func (b *builder) skipRepeats(next *lower.Item, fanout float64) {
	if b.exact || !b.repeated() {
		return
	}
	const surplus = 16
	large := fanout > 4*surplus
	var live []lower.Var
	dead, rows, tuples := 0, b.rows*b.tasks, 1.0
	for v, at := range b.vars {
		switch v := lower.Var(v); {
		case !at.bound || b.constant(v):
		case !b.needed(v):
			dead++
		case !b.sure(v), at.set != none && !b.takesApart(next, v) && !(large && at.fed && b.fed != nil && b.taskSize(b.fed) < 2):
			return
		default:
			if live, tuples = append(live, v), tuples*b.distinct(v); at.set != none {
				rows *= at.size
			}
		}
	}
	// What the fed facts show is more certain than that there are more bindings than tuples.
	// Before a large enough join, it costs nothing to try.
	repeats := 1.0
	if b.fed != nil && b.dead == 0 && all(live, func(v lower.Var) bool { return slices.Contains(b.fed.Keys, v) }) {
		repeats = b.repeats(b.fed, b.wholeColumns(b.fed))
	}
	if dead > b.dead && (repeats >= 2 || rows > surplus*tuples || large && len(live) > 0) {
		in := b.ids(live)
		b.spend(1, 1/repeats)
		b.emit(Op{Kind: Unseen, In: in})
		b.dead = dead
	}
}
