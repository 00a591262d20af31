package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/scalar"
	"github.com/fpop/fpop/internal/value/vec"
)

// Storer is a sink that may have no use for conclusions that the head's table implies.
type Storer interface {
	// OnlyStores reports whether that is so.
	OnlyStores() bool
	// Implied counts conclusions that were left out for that reason.
	Implied(n int)
}

// relaxer is an expander that leaves out the entries whose conclusions would change nothing.
// The few that remain go through the rest of the plan as usual.
type relaxer struct {
	*expander
	of       *plan.Relaxation
	pipeline *Pipeline
	head     *store.Table
	kernel   scalar.Relaxer
	batch    scalar.Relaxation
	// hoisted computes what does not depend on the entry, and reports whether it all fits.
	hoisted []func(n int) bool
	key     *tuple
	emitted *int
	owners  []uint32
	// storer is nil while every entry has to be passed on.
	storer Storer
	// These are set if the plan keeps order.
	fed      *int
	tasks    *vec.IDs
	priority vec.Vec
}

// mostRelaxed bounds the entries that are looked at between two polls.
const mostRelaxed = 4 * BatchSize

func (c *compiler) relax(op *plan.Op, rest []plan.Op) step {
	of, emit := op.Relaxation, &rest[len(rest)-1]
	r := &relaxer{of: of, pipeline: c.pipeline, head: c.Tables[emit.Rel], emitted: c.counter(emit)}
	r.kernel = r.head.Orders[0].Traits().Relaxer
	early := *c
	early.columns = slices.Clone(c.columns)
	for i := range of.Hoisted {
		r.hoisted = append(r.hoisted, early.hoist(&of.Hoisted[i]))
	}
	keys := slices.Clone(emit.In[:len(emit.In)-1])
	if of.Key >= 0 {
		keys = slices.Delete(keys, of.Key, of.Key+1)
	}
	r.key, r.batch = early.tuple(keys), scalar.Relaxation{
		Width: len(op.Out), TermAt: of.TermAt, KeyAt: of.KeyAt, Addends: early.inputs(of.Addends), Float: of.Float,
		Stored: r.head.Values[0],
	}
	if of.Term != nil {
		r.batch.Terms = c.source(of.Term)
	}
	if c.plan.KeepsOrder() {
		r.fed, r.tasks, r.priority = c.counter(&c.plan.Ops[0]), c.inputIDs(of.Task), c.columns[of.Priority]
	}
	r.expander = c.expander(op, rest)
	expand, relax := r.expander.run, r.run
	return func(n int) {
		if r.begin(n); r.applies(n) {
			r.finish = relax
		} else {
			r.finish = expand
			r.warm()
		}
		r.finish()
	}
}

// hoist compiles an operation to run ahead of its turn, where a failure is no error.
func (c *compiler) hoist(op *plan.Op) func(n int) (fits bool) {
	if op.Kind == plan.Compute {
		a := &attempt{apply: op.Item.Func, in: c.inputs(op.In), out: c.output(op.Out[0])}
		return func(n int) bool { return a.fits(a.out, a.in, n) }
	}
	fetch := c.derived(op, func() step { return func(int) {} })
	return func(n int) bool { fetch(n); return true }
}

// applies readies a batch, unless plain expansion will do as well.
func (r *relaxer) applies(n int) bool {
	if r.storer, _ = r.pipeline.Sink.(Storer); r.storer != nil && !r.storer.OnlyStores() {
		r.storer = nil
	}
	if (r.storer == nil || !r.head.Numbers.Direct()) && r.pipeline.fed.Ahead == nil {
		return false
	}
	return !slices.ContainsFunc(r.hoisted, func(compute func(int) bool) bool { return !compute(n) })
}

func (r *relaxer) run() {
	for b := &r.batch; r.open; {
		var entries int
		if r.bare == nil {
			entries = r.collect()
		} else if b.Words = r.bare.words(); b.Words > 0 {
			entries = r.collectBare()
		} else {
			r.finish = r.expander.run
			r.finish()
			return
		}
		b.Origins, b.Kept = vec.Resize(b.Origins, r.place.Done-b.First), vec.Resize(b.Kept, entries)
		if b.Present = nil; r.storer != nil {
			b.Present, b.Stride, b.MostKey = r.head.Numbers.Lines(r.key.view(r.n), b.First, r.of.Key, b.Origins)
		}
		b.Shared = r.head.SharesGrid() || r.bare != nil && r.bare.table.SharesGrid()
		r.worker.LockDicts()
		if r.kernel.Relax(b); r.pipeline.fed.Ahead != nil && r.tasks != nil {
			entries -= r.keepOrder()
		}
		r.worker.UnlockDicts()
		if implied := entries - len(b.Kept); implied > 0 {
			*r.rows += implied
			*r.emitted += implied
			r.worker.Work += implied
			r.storer.Implied(implied)
		}
		r.worker.Work += entries
		r.open = r.place.Done < r.n || len(r.rest) > 0
		r.move(r.unpack())
		r.worker.Poll()
	}
}

// collect takes the next lists, and counts their entries. A set that is a bitmap or too long
// is taken in parts from a copy, as conclusions may be added to it meanwhile.
func (r *relaxer) collect() (entries int) {
	b, width := &r.batch, r.batch.Width
	if len(r.rest) == 0 {
		b.First = r.place.Done
		b.Lists, entries = r.sets.Lists(b.Lists[:0], r.in.V[b.First:r.n], mostRelaxed)
		if r.place.Done += max(1, len(b.Lists)); len(b.Lists) > 0 {
			return entries
		}
		r.copied = r.sets.Set(r.in.V[b.First]).AppendTo(r.copied[:0])
		r.rest = r.copied
	}
	entries = min(mostRelaxed, len(r.rest)/width)
	b.Lists, r.rest = append(b.Lists[:0], r.rest[:entries*width]), r.rest[entries*width:]
	return entries
}

// collectBare is collect for a bare index, whose terms lie along lines of their table's grid.
func (r *relaxer) collectBare() (entries int) {
	b := &r.batch
	b.First, r.place.Done = r.place.Done, min(r.n, r.place.Done+8*mostWords/b.Words)
	groups := r.in.V[b.First:r.place.Done]
	b.Bitmaps, b.TermOrigins = vec.Resize(b.Bitmaps, len(groups)*b.Words), vec.Resize(b.TermOrigins, len(groups))
	b.TermStride = r.bare.lines(groups, b.TermOrigins)
	entries = r.sets.Bitmaps(b.Bitmaps, groups, b.Words)
	return entries
}

// keepOrder hands back the tasks that have to wait for a conclusion, and counts their entries in this batch.
func (r *relaxer) keepOrder() (entries int) {
	b := &r.batch
	n := r.kernel.InOrder(b, r.priority, r.n)
	r.pipeline.fed.Ahead.Return(r.tasks.V[n:r.n])
	*r.fed -= r.n - n
	for _, list := range b.Lists[min(len(b.Lists), n-b.First):] {
		entries += len(list)
	}
	for len(b.Kept) > 0 && int(b.Kept[len(b.Kept)-1].Binding) >= n {
		b.Kept = b.Kept[:len(b.Kept)-1]
	}
	r.n = n
	return entries / b.Width
}

// unpack writes the kept entries to the output columns, and returns their bindings.
func (r *relaxer) unpack() []uint32 {
	kept, lists, first := r.batch.Kept, r.batch.Lists, uint32(r.batch.First)
	r.owners = vec.Resize(r.owners, len(kept))
	for i, e := range kept {
		r.owners[i] = e.Binding
	}
	if b := &r.batch; r.bare != nil {
		id, row := sized(r.bare.id, len(kept)), sized(r.bare.row, len(kept))
		for i, e := range kept {
			id[i], row[i] = e.At, uint32(b.TermOrigins[e.Binding-first]+b.TermStride*uint64(e.At))
		}
		return r.owners
	}
	for c, column := range r.out {
		if column != nil {
			to := sized(column, len(kept))[:len(kept)]
			for i, e := range kept {
				to[i] = lists[e.Binding-first][int(e.At)+c]
			}
		}
	}
	return r.owners
}
