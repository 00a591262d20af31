package plan

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/sorted"
	"github.com/fpop/fpop/internal/value/vec"
)

// Planner makes the plans of one program.
type Planner struct {
	Program *lower.Program
	Shapes  []*store.Shape
	Sizes   Sizes
	// Samples may be nil. Without them a plan uses nothing that only pays on large tables.
	Samples Samples
	// Evidence makes plans visit each instance on its own, and pass every
	// premise to Emit.
	Evidence bool

	spreads map[grouping]spread
}

// Build returns the plan for an entry.
func (p Planner) Build(e *Entry) *Plan {
	if p.Samples != nil {
		p.spreads = map[grouping]spread{}
	}
	best, scan := p.build(e, nil, nil), (*lower.Item)(nil)
	if e.Start == Whole {
		best, scan = p.chooseScan(best)
	}
	if p.Samples != nil && worthImproving(best) {
		best = p.improve(best, scan)
	}
	best.Ops, _ = prune(best.Ops)
	p.fuseRelaxation(best)
	best.Size, best.Adapts, best.Dicts = 1, adapts(e), p.Program.Dicts
	Walk(best.Ops, func(op *Op) { op.Number, best.Size = best.Size, best.Size+1 })
	return best
}

// chooseScan begins with whichever atom makes the rest cheapest. A scan can be shared out, and
// so is preferred to the given plan, which has none.
func (p Planner) chooseScan(best *Plan) (_ *Plan, scan *lower.Item) {
	r := best.Rule
	atoms := r.Atoms()
	if r.Join != nil && len(atoms) > 0 {
		atoms = []*lower.Item{pinned(r, atoms)}
	}
	atoms = slices.DeleteFunc(atoms, func(atom *lower.Item) bool {
		return slices.ContainsFunc(atom.Keys, func(v lower.Var) bool { return r.Vars[v].Const != nil })
	})
	if most := 8; len(atoms) > most {
		slices.SortStableFunc(atoms, func(a, b *lower.Item) int { return p.Sizes.Facts(a.Rel) - p.Sizes.Facts(b.Rel) })
		atoms = atoms[:most]
	}
	for _, atom := range atoms {
		if plan := p.build(best.Entry, atom, nil); plan.cost < best.cost || scan == nil && plan.cost <= 1.1*best.cost || r.Join != nil {
			best, scan = plan, atom
		}
	}
	return best, scan
}

// builder makes one plan.
type builder struct {
	Planner
	plan *Plan
	rule *lower.Rule
	ops  []Op
	vars []binding
	// todo is the rest of the current scope, and goals what its end reads. Those of last
	// wait for the whole body.
	todo, last []*lower.Item
	goals      []lower.Var
	cited      []Cited
	// exact scopes visit each binding once; others may skip repeats.
	exact bool
	// The scope is the rule's own, an aggregate's, or within a memo.
	outermost, counting, memoized bool
	// extreme is the one value that the scope's aggregate wants, if it is Min or Max.
	extreme sorted.Take
	// cautious plans run nothing out of turn. A detached scope is a part of the rule's body that
	// may have left out any of the items before its arithmetic.
	cautious, detached bool
	// rows estimates how many bindings reach this point for each task, and fedRows how many the
	// feed made. Tasks is how many the plan is likely to run on.
	rows, fedRows, tasks float64
	// fed is the atom that the plan starts from, and dead counts the variables that were no
	// longer needed when repeats were last skipped.
	fed  *lower.Item
	dead int
	// probed are the atoms that are known to have a match.
	probed []grouping
	// implied are tests that are only made again, and so are expected to pass.
	implied []*lower.Item
	// script has the options to take at the first joins.
	script []int
}

func (p Planner) build(e *Entry, scan *lower.Item, script []int) *Plan {
	r := e.Rule
	b := &builder{
		Planner: p, plan: &Plan{Entry: e}, rule: r, last: append(rankSteps(r), r.Finish...), script: script,
		ops: make([]Op, 0, 6+len(r.Body)), rows: 1, tasks: 1, exact: p.Evidence || e.Deferred || e.Exact, outermost: true,
	}
	for _, atom := range e.Witnesses {
		b.cited = append(b.cited, Cited{Item: atom, Keys: atom.Keys})
	}
	if b.forget(nil); p.Evidence && e.Witnesses == nil {
		b.cited = Evidence(r)
	}
	b.todo, b.goals = slices.Concat(r.Body, r.Finish), b.concluded()
	tuple := InstanceVars(r)
	if e.Deferred {
		if b.todo = slices.Clone(r.Body); e.DefersFacts() {
			tuple = e.Use.Atom.Keys
			b.todo = slices.DeleteFunc(b.todo, func(it *lower.Item) bool { return it != e.Use.Atom && !it.Binds })
		}
		b.todo, b.goals = append(b.todo, rankSteps(r)...), slices.Concat(tuple, rankKeys(r))
	}
	b.feed(e, scan)
	b.fedRows = b.rows
	b.scope()
	if e.Deferred {
		b.expand(tuple...)
		b.emit(Op{Kind: Defer, Column: len(tuple), In: slices.Concat(b.ids(tuple), b.values(rankKeys(r)))})
	} else {
		b.conclude()
	}
	b.plan.Ops = b.ops
	return b.plan
}

// Cited is a premise, and the variables whose ids and values Emit is given for it when asked
// for evidence: those of an atom, or what a ForAll takes from outside.
type Cited struct {
	Item         *lower.Item
	Keys, Values []lower.Var
}

// Evidence returns the premises of a rule that a derivation cites.
func Evidence(r *lower.Rule) (cited []Cited) {
	for _, it := range r.Body {
		switch {
		case it.Kind == lower.Atom:
			cited = append(cited, Cited{it, it.Keys, it.Values})
		case it.Body != nil && it.Source.Kind == ir.ForAll:
			cited = append(cited, Cited{it, nil, it.Args})
		}
	}
	return cited
}

// concluded returns the variables that Emit reads.
func (b *builder) concluded() []lower.Var {
	vars := b.rule.Head.Outputs()
	for _, cited := range b.cited {
		vars = slices.Concat(vars, cited.Keys, cited.Values)
	}
	return vars
}

func (b *builder) emit(op Op) {
	op.Rows = b.rows
	b.ops = append(b.ops, op)
}

// slot returns a new slot for values like the given ones.
func (b *builder) slot(like vec.Vec) Slot {
	b.plan.Types = append(b.plan.Types, like)
	return Slot(len(b.plan.Types) - 1)
}

var idType = &vec.IDs{}

// result emits an operation that writes one new slot, and returns that.
func (b *builder) result(op Op, like vec.Vec) Slot {
	op.Out = []Slot{b.slot(like)}
	b.emit(op)
	return op.Out[0]
}

func (b *builder) idSlots(n int) []Slot {
	slots := make([]Slot, n)
	for i := range slots {
		slots[i] = b.slot(idType)
	}
	return slots
}

func (b *builder) feed(e *Entry, scan *lower.Item) {
	// Edits may come by the thousand, whatever the size of the relation.
	const leastTasks = 1024
	atom := e.Use.Atom
	if e.Start != Whole {
		b.tasks = float64(max(leastTasks, b.Sizes.Facts(cmp.Or(atom, b.rule.Head).Rel)))
	}
	switch e.Start {
	case Whole:
		if scan == nil {
			b.emit(Op{Kind: FeedTuples})
			return
		}
		tasks := float64(b.Sizes.Facts(scan.Rel)) / b.taskSize(scan)
		b.spend(tasks, tasks)
		b.feedTasks(FeedScan, scan)
	case Wave:
		if atom != e.Use.Within {
			b.narrow(func() { b.feedTasks(FeedWave, atom) })
			return
		}
		b.feedTasks(FeedWave, atom)
	case Keys:
		if atom != e.Use.Within {
			b.narrow(func() { b.feedTuples(atom.Keys, atom) })
			return
		}
		b.feedTuples(atom.Keys, atom)
		b.fed = atom
	case Heads:
		keys := b.rule.Head.Keys
		if b.Shapes[b.rule.Head.Rel].Equivalence {
			keys = keys[:1]
		}
		for i, id := range b.feedTuples(keys, b.rule.Head) {
			if key := b.rule.Vars[keys[i]]; key.Output && b.Samples != nil && b.solvable(keys[i]) {
				b.solve(keys[i], b.result(Op{Kind: Decode, Dict: key.Dict, In: []Slot{id}}, key.Type))
			}
		}
		if outer := InstanceVars(b.rule); !all(keys, func(v lower.Var) bool { return slices.Contains(outer, v) }) {
			b.project(outer)
		}
	case Instances:
		b.feedTuples(InstanceVars(b.rule), nil)
	}
}

func (b *builder) feedTuples(vars []lower.Var, of *lower.Item) []Slot {
	out := b.idSlots(len(vars))
	b.emit(Op{Kind: FeedTuples, Out: out, Item: of})
	if b.unify(vars, out); of != b.rule.Head {
		b.attribute(vars, of)
	}
	return out
}

// taskSize estimates the facts in each task of a scan.
func (b *builder) taskSize(atom *lower.Item) float64 {
	shape := b.Shapes[atom.Rel]
	if shape.Kind != store.Plain {
		return 1
	}
	groups, known := b.Sizes.Groups(atom.Rel, shape.Primary)
	if !known {
		return max(1, b.fanout(atom, shape.Primary))
	}
	return max(1, float64(b.Sizes.Facts(atom.Rel))/float64(max(1, groups)))
}

// feedTasks starts from facts of the atom itself, which then needs no lookup.
func (b *builder) feedTasks(kind Kind, atom *lower.Item) {
	b.done(atom)
	shape, size := b.Shapes[atom.Rel], b.taskSize(atom)
	b.fed = atom
	defer b.attribute(atom.Keys, atom)
	if shape.Kind != store.Plain {
		out := b.idSlots(len(atom.Keys) + 1)
		b.emit(Op{Kind: FeedRows, Rel: atom.Rel, Out: out, Item: atom})
		b.unifyFed(atom, atom.Keys, out)
		b.readValues(atom, out[len(atom.Keys)])
		return
	}
	prefix, rest := cut(atom.Keys, shape.Primary)
	out := b.idSlots(len(prefix) + 1)
	b.emit(Op{Kind: kind, Rel: atom.Rel, Out: out, Item: atom})
	b.unifyFed(atom, prefix, out)
	if kind == FeedWave {
		const least = 4 // how many facts a task has is not known until it is taken
		if size = max(least, size); b.Samples == nil {
			size = least
		}
		b.tasks = max(b.tasks/least, 64)
	}
	if b.entries(atom, rest, out[len(prefix)], size) {
		b.vars[rest[0]].fed = true
	}
}

// unifyFed is unify for some columns of a task, of which a sample tells how many have the atom's constants.
func (b *builder) unifyFed(atom *lower.Item, vars []lower.Var, ids []Slot) {
	rows := b.rows
	b.unify(vars, ids)
	if last := &b.ops[len(b.ops)-1]; last.Kind == SameID && b.plan.Start == Wave {
		last.Rare = true
	}
	if s, ok := b.spread(atom, 0); ok && slices.ContainsFunc(vars, b.constant) {
		b.rows = rows * s.facts * b.growth(atom.Rel) / float64(b.Sizes.Facts(atom.Rel))
	}
}

// narrow starts from a change inside a negation or an aggregate, and binds the
// variables of the groups it may affect.
func (b *builder) narrow(feed func()) {
	outer := InstanceVars(b.rule)
	todo, goals, exact := b.todo, b.goals, b.exact
	b.todo, b.exact = route(b.plan.Use, outer), false
	// A key that is computed outside narrows the groups too.
	for _, v := range b.plan.Use.Atom.Keys {
		if slices.Contains(b.plan.Use.Within.Args, v) && !slices.Contains(outer, v) && b.plan.Use.Within.Kind != lower.Covers {
			outer = append(outer, v)
		}
	}
	b.goals = outer
	feed()
	for len(b.todo) > 0 {
		b.join(b.todo[0])
	}
	b.todo, b.goals, b.exact = todo, goals, exact
	b.project(outer)
	b.fed = nil
}

// project forgets all but the given variables, and skips repeats of those.
func (b *builder) project(keep []lower.Var) {
	keep = slices.DeleteFunc(slices.Clone(keep), func(v lower.Var) bool { return !b.vars[v].bound })
	b.expand(keep...)
	b.emit(Op{Kind: Distinct, In: b.ids(keep)})
	b.forget(keep)
	b.rows = 1
}

func (b *builder) conclude() {
	head, shape := b.rule.Head, b.Shapes[b.rule.Head.Rel]
	op := Op{Kind: Emit, Rel: head.Rel, Column: -1, Item: head}
	for c, v := range head.Keys {
		if b.vars[v].set != none && !b.exact && shape.Kind == store.Plain && shape.Primary|1<<c == store.All(shape.Keys) &&
			!shape.Primary.Has(c) && lower.Count(b.goals, v) == 1 && !b.Program.Relations[head.Rel].Blocks() {
			op.Column = c
		}
	}
	b.expand(slices.DeleteFunc(slices.Clone(b.goals), func(v lower.Var) bool { return op.Column >= 0 && v == head.Keys[op.Column] })...)
	for c, v := range head.Keys {
		if c == op.Column {
			b.spend(b.vars[v].size/4, 1)
			op.In = append(op.In, b.vars[v].set)
		} else {
			op.In = append(op.In, b.intern(v))
		}
	}
	op.In = append(op.In, b.values(head.Values)...)
	for _, cited := range b.cited {
		op.In = slices.Concat(op.In, b.ids(cited.Keys), b.values(cited.Values))
	}
	b.spend(4, 1)
	b.emit(op)
}

// cut splits a key into the columns in mask and the rest.
func cut(keys []lower.Var, mask store.Mask) (in, out []lower.Var) {
	for c, v := range keys {
		if mask.Has(c) {
			in = append(in, v)
		} else {
			out = append(out, v)
		}
	}
	return in, out
}
