package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Planner makes the plans of one program.
type Planner struct {
	Program *lower.Program
	Shapes  []*store.Shape
	Sizes   Sizes
	// Evidence makes plans visit each instance on its own, and pass every
	// premise to Emit.
	Evidence bool
}

// Build returns the plan for an entry.
func (p Planner) Build(e *Entry) *Plan {
	if e.Start != Whole {
		return p.build(e, nil)
	}
	// Begin with a scan of whichever atom makes the rest cheapest.
	best := p.build(e, nil)
	atoms := e.Rule.Atoms()
	if e.Rule.Join != nil && len(atoms) > 0 {
		atoms = []*lower.Item{pinned(e.Rule, atoms)}
	}
	for _, atom := range atoms {
		if slices.ContainsFunc(atom.Keys, func(v lower.Var) bool { return e.Rule.Vars[v].Const != nil }) {
			continue
		}
		if plan := p.build(e, atom); plan.cost < best.cost || plan.cost == best.cost && best.Ops[0].Kind == FeedTuples || e.Rule.Join != nil {
			best = plan
		}
	}
	return best
}

// builder makes one plan.
type builder struct {
	Planner
	plan *Plan
	rule *lower.Rule
	ops  []Op
	vars []binding
	// todo is the rest of the current scope, and goals what its end reads.
	todo  []*lower.Item
	goals []lower.Var
	cited []Cited
	// exact scopes visit each binding once; others may skip repeats.
	exact bool
	// counting says that the scope is an aggregate's.
	counting bool
	// bindings estimates how many reach this point for each that was fed.
	bindings float64
}

func (p Planner) build(e *Entry, scan *lower.Item) *Plan {
	r := e.Rule
	b := &builder{Planner: p, plan: &Plan{Entry: e}, rule: r, bindings: 1, exact: p.Evidence || e.Deferred || e.Exact}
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
	b.scope()
	if e.Deferred {
		b.expand(tuple...)
		b.emit(Op{Kind: Defer, Column: len(tuple), In: slices.Concat(b.ids(tuple), b.values(rankKeys(r)))})
	} else {
		b.conclude()
	}
	b.plan.Ops, _ = prune(b.ops)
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

func (b *builder) emit(op Op) { b.ops = append(b.ops, op) }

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
	atom := e.Use.Atom
	switch e.Start {
	case Whole:
		if scan == nil {
			b.emit(Op{Kind: FeedTuples})
			return
		}
		b.spend(float64(b.Sizes.Facts(scan.Rel)))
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
	case Heads:
		keys := b.rule.Head.Keys
		if b.Shapes[b.rule.Head.Rel].Equivalence {
			keys = keys[:1]
		}
		b.feedTuples(keys, b.rule.Head)
		if outer := InstanceVars(b.rule); !all(keys, func(v lower.Var) bool { return slices.Contains(outer, v) }) {
			b.project(outer)
		}
	case Instances:
		b.feedTuples(InstanceVars(b.rule), nil)
	}
}

func (b *builder) feedTuples(vars []lower.Var, of *lower.Item) {
	out := b.idSlots(len(vars))
	b.emit(Op{Kind: FeedTuples, Out: out, Item: of})
	b.unify(vars, out)
}

// feedTasks starts from facts of the atom itself, which then needs no lookup.
func (b *builder) feedTasks(kind Kind, atom *lower.Item) {
	b.done(atom)
	shape := b.Shapes[atom.Rel]
	if shape.Kind != store.Plain {
		out := b.idSlots(len(atom.Keys) + 1)
		b.emit(Op{Kind: FeedRows, Rel: atom.Rel, Out: out, Item: atom})
		b.unify(atom.Keys, out)
		b.read(atom, out[len(atom.Keys)])
		return
	}
	prefix, rest := cut(atom.Keys, shape.Primary)
	out := b.idSlots(len(prefix) + 1)
	b.emit(Op{Kind: kind, Rel: atom.Rel, Out: out, Item: atom})
	b.unify(prefix, out)
	const guess = 4 // how many facts a task has is not known until it is taken
	if b.entries(atom, rest, out[len(prefix)], guess) {
		b.vars[rest[0]].fed = true
	}
}

// narrow starts from a change inside a negation or an aggregate, and binds the
// variables of the groups it may affect.
func (b *builder) narrow(feed func()) {
	outer := InstanceVars(b.rule)
	todo, goals, exact := b.todo, b.goals, b.exact
	b.todo, b.goals, b.exact = route(b.plan.Use, outer), outer, false
	feed()
	for len(b.todo) > 0 {
		b.join(b.todo[0])
	}
	b.todo, b.goals, b.exact = todo, goals, exact
	b.project(outer)
}

// project forgets all but the given variables, and skips repeats of those.
func (b *builder) project(keep []lower.Var) {
	keep = slices.DeleteFunc(slices.Clone(keep), func(v lower.Var) bool { return !b.vars[v].bound })
	b.expand(keep...)
	b.emit(Op{Kind: Distinct, In: b.ids(keep)})
	b.forget(keep)
	b.bindings = 1
}

func (b *builder) conclude() {
	head, shape := b.rule.Head, b.Shapes[b.rule.Head.Rel]
	op := Op{Kind: Emit, Rel: head.Rel, Column: -1, Item: head}
	for c, v := range head.Keys {
		if b.vars[v].set != none && !b.exact && shape.Kind == store.Plain && shape.Primary|1<<c == store.All(shape.Keys) &&
			!shape.Primary.Has(c) && count(b.goals, v) == 1 && !b.Program.Relations[head.Rel].Blocks() {
			op.Column = c
		}
	}
	b.expand(slices.DeleteFunc(slices.Clone(b.goals), func(v lower.Var) bool { return op.Column >= 0 && v == head.Keys[op.Column] })...)
	for c, v := range head.Keys {
		if c == op.Column {
			op.In = append(op.In, b.vars[v].set)
		} else {
			op.In = append(op.In, b.intern(v))
		}
	}
	op.In = append(op.In, b.values(head.Values)...)
	for _, cited := range b.cited {
		op.In = slices.Concat(op.In, b.ids(cited.Keys), b.values(cited.Values))
	}
	b.emit(op)
}

func count(vars []lower.Var, v lower.Var) (n int) {
	for _, other := range vars {
		if other == v {
			n++
		}
	}
	return n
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
