package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// Memo describes a part of a rule that is joined once for each group of bindings, and then
// looked up. Its solutions are kept as a set of entries of Width ids.
type Memo struct {
	Width int
	// Keyed says that solutions are also filed under a computed value, whose dictionary is
	// Dict if it has one. They may then be out of date, as the part is checked again.
	Keyed bool
	Dict  int
	// Reads are the relations of the part. Fed says that a group is a set that the feed supplied.
	Reads []int
	Fed   bool
	// Updates, of a memo without groups, find the solutions that use given keys of an atom.
	// There is one for every atom of a relation, or none.
	Updates [][]Op
}

// part is some items to keep the solutions of.
type part struct {
	items []*lower.Item
	// beside are unrelated items that must have a solution before its functions are called.
	beside []*lower.Item
	// group is the bound variables that they read, and entry what is kept.
	group, entry []lower.Var
}

// repeated reports whether this point is reached often enough to pay for a memo.
func (b *builder) repeated() bool {
	return b.Samples != nil && b.rule.Join == nil && b.rows*b.tasks > 4
}

// connected returns those of some items that a chain of open variables leads to from one of them.
func (b *builder) connected(from *lower.Item, items []*lower.Item, open func(lower.Var) bool) []*lower.Item {
	found := []*lower.Item{from}
	for before := 0; before < len(found); {
		before = len(found)
		vars := slices.DeleteFunc(mentioned(found), func(v lower.Var) bool { return !open(v) })
		for _, it := range items {
			shares := func(v lower.Var) bool { return slices.Contains(vars, v) }
			if !slices.Contains(found, it) && (slices.ContainsFunc(it.Args, shares) || slices.ContainsFunc(it.Outputs(), shares)) {
				found = append(found, it)
			}
		}
	}
	return found
}

// memo returns the operation for a part, without its output, and the solutions of a group. They
// are filed under the value of key, unless that is -1.
func (b *builder) memo(p *part, key lower.Var) (op Op, size float64) {
	op = Op{Kind: Recall, Memo: &Memo{Width: len(p.entry)}}
	groups := 1.0
	for _, v := range p.group {
		if set := b.vars[v].set; set != none {
			op.In, op.Memo.Fed, groups = append(op.In, set), true, groups*b.fedRows*b.tasks
		} else {
			op.In, groups = append(op.In, b.id(v)), groups*b.distinct(v)
		}
	}
	lower.Walk(p.items, func(it *lower.Item) {
		if it.Kind == lower.Atom && !slices.Contains(op.Memo.Reads, it.Rel) {
			op.Memo.Reads = append(op.Memo.Reads, it.Rel)
		}
	})
	in := b.within(p, key)
	in.rows = min(b.rows, groups/b.tasks)
	entered := in.rows
	origin := in.result(Op{Kind: Enter}, idType)
	op.Body = in.keep(p, key, origin)
	// To project a growing relation anew for each wave costs no more than one binding's join with it.
	projectsGrowing := key < 0 && len(p.items) == 1 && b.plan.Start == Wave && b.Program.Relations[op.Memo.Reads[0]].Derived
	cost := b.plan.cost
	for _, atom := range lower.Atoms(p.items) {
		if len(p.group) == 0 && b.plan.Start != Whole && !projectsGrowing && b.follows(p.items, atom.Rel) {
			update := b.within(p, key)
			update.rows, update.tasks = 1, 1
			update.feedTuples(atom.Keys, atom)
			op.Memo.Updates = append(op.Memo.Updates, update.keep(p, key))
		}
	}
	b.plan.cost = cost
	return op, max(1, in.rows/max(entered, 1e-9))
}

// within returns a builder for the inside of a part.
func (b *builder) within(p *part, key lower.Var) *builder {
	in := *b
	in.ops, in.todo, in.goals, in.probed = nil, p.items, append(slices.Clone(p.entry), key), nil
	in.exact, in.counting, in.outermost, in.memoized, in.extreme, in.fedRows = false, false, false, true, 0, 0
	in.detached = b.detached || b.outermost
	in.forget(p.group)
	return &in
}

// keep plans a part to its end.
func (b *builder) keep(p *part, key lower.Var, origin ...Slot) []Op {
	b.scope()
	in := slices.Concat(origin, b.ids(p.entry))
	if key >= 0 {
		in = append(in, b.value(key))
	}
	b.spend(perFact, 1)
	b.emit(Op{Kind: Keep, Column: len(origin), In: in})
	return b.ops
}

// follows reports whether a part gains solutions from a relation only by its new keys.
func (b *builder) follows(items []*lower.Item, relation int) bool {
	follows := true
	var values []lower.Var
	for _, it := range items {
		lower.Walk(it.Body, func(inner *lower.Item) { follows = follows && (inner.Kind != lower.Atom || inner.Rel != relation) })
		if it.Kind == lower.Atom && it.Rel == relation {
			values = append(values, it.Values...)
		} else if it.Binds && it.Order != nil && slices.Contains(values, it.Args[1]) {
			values = append(values, it.Args[0])
		}
	}
	return follows && (b.Shapes[relation].Kind == store.Plain || all(items, func(it *lower.Item) bool {
		reads := func(v lower.Var) bool { return slices.Contains(values, v) }
		return it.Binds && it.Order != nil && it.Args[0] != it.Args[1] || !slices.ContainsFunc(it.Args, reads) && !slices.ContainsFunc(it.Keys, reads)
	}))
}
