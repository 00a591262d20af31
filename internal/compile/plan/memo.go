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

// computedKey is an equation between a bound variable and the result of a part.
type computedKey struct {
	part
	known, result lower.Var
	test          *lower.Item
	// matches estimates the solutions that share a key.
	matches float64
}

// repeated reports whether this point is reached often enough to pay for a memo.
func (b *builder) repeated() bool {
	return b.Samples != nil && b.rule.Join == nil && b.rows*b.tasks > 4
}

// open reports whether a variable is yet to be bound, or to be picked from a set that the feed supplied.
func (b *builder) open(v lower.Var) bool {
	return !b.bound(v) || b.vars[v].set != none && b.vars[v].fed && !b.vars[v].made
}

// computedKey returns an equation that would otherwise be tried on many solutions of the items
// before it, or nil. Of several on the same atoms it takes the last, whose part has the others.
func (b *builder) computedKey() (key *computedKey) {
	const least = 8
	for i := 0; b.repeated() && i < len(b.todo) && (key == nil || b.todo[i].Kind != lower.Atom); i++ {
		known, result, ok := b.equated(b.todo[i])
		if !ok || b.constant(known) {
			continue
		}
		items := b.arithmeticOn(result)
		if items == nil {
			items = slices.Clone(b.todo[:slices.Index(b.todo, b.definition(result))+1])
		}
		if p, size := b.keyedPart(items, known); size >= least {
			key = &computedKey{p, known, result, b.todo[i], 2}
			if b.vars[known].from != nil {
				key.matches = max(2, min(size/4, size/b.distinct(known)))
			}
		}
	}
	return key
}

// arithmeticOn returns the built-in arithmetic that gives v, after an atom that has all its
// open arguments. It returns nil if there is more to it.
func (b *builder) arithmeticOn(v lower.Var) (items []*lower.Item) {
	var leaves []lower.Var
	for open := []lower.Var{v}; len(open) > 0; open = open[1:] {
		switch it := b.definition(open[0]); {
		case it != nil && (!b.speculates(it) || !b.outermost):
			return nil
		case it != nil:
			items, open = append(items, it), append(open, it.Args...)
		case !b.bound(open[0]):
			leaves = append(leaves, open[0])
		}
	}
	for _, atom := range lower.Atoms(b.todo) {
		if len(leaves) > 0 && all(leaves, func(v lower.Var) bool { return slices.Contains(atom.Keys, v) }) {
			slices.Reverse(items)
			return slices.Insert(items, 0, atom)
		}
	}
	return nil
}

// keyedPart is given every item up to a function, so that it sees just what it would have.
// It returns about how many solutions a binding would go through, or 0 if a memo is of no use.
func (b *builder) keyedPart(items []*lower.Item, known lower.Var) (p part, size float64) {
	inAtoms := func(v lower.Var) bool {
		return slices.ContainsFunc(items, func(it *lower.Item) bool { return slices.Contains(it.Keys, v) })
	}
	open := func(v lower.Var) bool { return !b.bound(v) || b.open(v) && !inAtoms(v) }
	around := b.connected(items[len(items)-1], items, open)
	p.beside = slices.DeleteFunc(slices.Clone(items), func(it *lower.Item) bool { return slices.Contains(around, it) })
	items = slices.DeleteFunc(items, func(it *lower.Item) bool { return !slices.Contains(around, it) })
	if p.items = items; !b.independent(p.beside) {
		return p, 0
	}
	for _, atom := range lower.Atoms(items) {
		size = max(size, b.fanout(atom, b.boundColumns(atom)))
	}
	for _, v := range mentioned(items) {
		inAtom := inAtoms(v)
		joins := inAtom || all(items, func(it *lower.Item) bool { return it.Kind == lower.Same || !slices.Contains(it.Args, v) })
		switch at := b.vars[v]; {
		case b.constant(v), !at.bound && !inAtom:
		case !at.bound:
			p.entry = append(p.entry, v)
		case open(v) && b.rows >= 4*b.fedRows:
			p.group, p.entry, size = append(p.group, v), append(p.entry, v), max(size, at.size)
		case open(v), v == known, !joins, !b.sure(v):
			return p, 0
		default:
			p.group = append(p.group, v)
		}
	}
	return p, size * float64(min(1, len(p.entry)))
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

// joinByKey binds the candidates that have the key. Their atoms are checked at once, as
// an id that is out of date may have no value.
func (b *builder) joinByKey(key *computedKey) {
	b.inhabited(key.beside)
	for _, v := range key.group {
		if !slices.Contains(key.entry, v) {
			b.expand(v)
		}
	}
	known := b.value(key.known)
	op, _ := b.memo(&key.part, key.result)
	op.In, op.Item = append(op.In, known), key.test
	op.Memo.Keyed, op.Memo.Dict = true, b.rule.Vars[key.known].Dict
	b.spend(2, 1)
	set := b.result(op, idType)
	b.spend(key.matches, key.matches)
	out := b.idSlots(len(key.entry))
	b.emit(Op{Kind: Expand, In: []Slot{set}, Out: out})
	for i, v := range key.entry {
		b.bindID(v, out[i])
	}
	rows := b.rows
	for _, atom := range lower.Atoms(key.items) {
		b.join(atom)
	}
	b.rows, b.implied = rows, append(slices.Clip(b.implied), append(key.items, key.test)...)
}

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
