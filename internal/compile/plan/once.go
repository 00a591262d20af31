package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// joinOnce joins an atom by way of a memo, if that spares doing the same for binding after
// binding: filters and joins that need nothing bound, or skipping facts that differ only in
// columns that the rule ignores. It reports whether it did.
func (b *builder) joinOnce(atom *lower.Item) bool {
	const least = 4
	if b.exact || !b.repeated() {
		return false
	}
	mask := b.boundColumns(atom)
	fanout := b.fanout(atom, mask)
	if fanout < least || b.rangeOf(atom, mask, fanout) != nil {
		return false
	}
	p, todo := part{items: []*lower.Item{atom}}, b.todo
	if mask == b.constants(atom) {
		p.items = b.invariant(atom)
	}
	if check := b.existential(atom); check != nil {
		p.items = check
	}
	if b.memoized && len(p.items) == len(todo) {
		return false
	}
	finished := b.finish(&p)
	if len(finished) == 0 || len(finished) == 1 && (len(p.entry) == 0 || !b.worthProjecting(atom, mask, len(p.entry))) {
		return false
	}
	p.items = finished
	p.group = b.inputs(finished)
	b.expand(p.group...)
	op, size := b.memo(&p, -1)
	if len(finished) == 1 {
		size = fanout / b.repeats(atom, mask)
	}
	for _, it := range finished {
		b.done(it)
	}
	b.spend(1, b.hits(atom, mask))
	op.Item = atom
	if set := b.result(op, idType); len(p.entry) == 1 {
		b.bindSet(p.entry[0], set, size)
	} else if len(p.entry) > 1 {
		b.unify(p.entry, b.expandEntries(set, len(p.entry), size))
	}
	return true
}

// worthProjecting reports whether to keep only some of an atom's open columns, without repeats.
// If every binding goes through all its facts, it is cheap to try whatever the sample says.
func (b *builder) worthProjecting(atom *lower.Item, mask store.Mask, kept int) bool {
	const often = 64
	return b.repeats(atom, mask) >= 2 || mask == b.constants(atom) && mask.Len()+kept < len(atom.Keys) && b.rows*b.tasks >= often
}

// invariant returns an atom that has nothing bound, with the items that need only what it leads to.
func (b *builder) invariant(atom *lower.Item) (items []*lower.Item) {
	free := func(v lower.Var) bool { return !b.bound(v) }
	body := slices.DeleteFunc(slices.Clone(b.todo), func(it *lower.Item) bool { return slices.Contains(b.last, it) })
	around := b.connected(atom, body, free)
	atoms := []*lower.Item{atom}
	if all(mentioned(around), func(v lower.Var) bool { return free(v) || b.constant(v) }) {
		atoms = lower.Atoms(around)
	}
	known := mentioned(atoms)
	for i, it := range body {
		has := func(v lower.Var) bool { return slices.Contains(known, v) || b.constant(v) }
		if slices.Contains(atoms, it) || it.Kind != lower.Atom && slices.Contains(around, it) && all(it.Inputs(), has) &&
			all(it.Outputs(), free) && b.detachable(it, len(items) == i) {
			items, known = append(items, it), append(known, it.Outputs()...)
		}
	}
	return items
}

// detachable reports whether an item may go into a part, given whether all before it do.
func (b *builder) detachable(it *lower.Item, inTurn bool) bool {
	return !it.Guarded || inTurn || b.outermost && b.speculates(it)
}

// inputs returns the bound variables of some items, other than constants.
func (b *builder) inputs(items []*lower.Item) []lower.Var {
	return slices.DeleteFunc(mentioned(items), func(v lower.Var) bool { return !b.bound(v) || b.constant(v) })
}

// existential returns an atom with the items that it leads to, if all that matters is whether
// they have a solution, and many bindings ask the same. Otherwise it returns nil.
func (b *builder) existential(atom *lower.Item) (items []*lower.Item) {
	around := b.connected(atom, b.todo, func(v lower.Var) bool { return !b.bound(v) })
	for i, it := range b.todo {
		if !slices.Contains(around, it) {
			continue
		}
		if slices.Contains(b.last, it) || !b.detachable(it, len(items) == i) {
			return nil
		}
		items = append(items, it)
	}
	groups, rows := 1.0, b.rows*b.tasks
	for _, v := range mentioned(items) {
		switch at := b.vars[v]; {
		case b.constant(v):
		case !at.bound && b.isGoal(v):
			return nil
		case !at.bound:
		case b.sure(v):
			if groups *= b.distinct(v); at.set != none {
				rows *= at.size
			}
		default:
			return nil
		}
	}
	if len(items) < 2 || 2*groups > rows {
		return nil
	}
	return items
}

// finish returns the items of a part that its memo can stand for, and sets its entry. Those whose
// results are needed later are left out, since only ids are kept. If that is an atom there are none.
func (b *builder) finish(p *part) []*lower.Item {
	finished, keys := slices.Clone(p.items), []lower.Var(nil)
	for _, atom := range lower.Atoms(p.items) {
		keys = append(keys, atom.Keys...)
	}
	later := func(v lower.Var) bool { return b.isGoal(v) || b.read(v, finished...) }
	for again := true; again; {
		i := slices.IndexFunc(finished, func(it *lower.Item) bool {
			outputs := slices.DeleteFunc(slices.Clone(it.Outputs()), func(v lower.Var) bool { return slices.Contains(keys, v) })
			return slices.ContainsFunc(outputs, later)
		})
		if again = i >= 0; again && finished[i].Kind == lower.Atom {
			return nil
		} else if again {
			// What follows may need it, or be guarded by it.
			finished = slices.Concat(finished[:i], lower.Atoms(finished[i:]))
		}
	}
	for _, v := range keys {
		if !b.bound(v) && later(v) && !slices.Contains(p.entry, v) {
			p.entry = append(p.entry, v)
		}
	}
	return finished
}
