// Package exec compiles a plan to a chain of closures and runs it.
//
// Bindings move through the chain in batches, one column for each slot, so a
// call through an interface is paid once for hundreds of bindings and the inner
// loops are plain loops over typed slices. An operation that multiplies
// bindings copies what is still needed into columns of its own; one that only
// filters or computes works on those in place. A pipeline that is stopped can be
// resumed: see frame.
package exec

import (
	"context"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// BatchSize keeps the columns of a typical rule within the first-level cache.
const BatchSize = 512

// World is what the pipelines of one solver or shard run on.
type World struct {
	Tables []*store.Table
	Deltas []*store.Delta // nil for a relation outside any recursion
	Dicts  []dict.Dict
	// Context is that of the Solve under way.
	Context context.Context //nolint:containedctx // polled from every loop
	// State changes whenever a finished relation may have, and Feed with each
	// feed. They tell operations when to forget what they remember.
	State, Feed int
	// Inflate, for tests, has the smallest tables planned for as if they were large.
	Inflate bool
	Sharing
	caches
}

// Worker is the state of one goroutine.
type Worker struct {
	*World
	store.Scratch
	// These are as large as a dictionary, so all operations share them.
	marks ids.Marks
	union ids.Union
	// Work counts the bindings handled, as a measure of time.
	Work int
	// While investing, Work goes back to invested.
	investing bool
	invested  int
	// OnPoll, if not nil, is called by Poll.
	OnPoll func()
	// Polls counts the calls of Poll, and up to Grace of them ignore the context.
	Polls, Grace int64
}

// Pause is the panic that stops Solve at a place from which the next can go on.
type Pause struct{ Err error }

// Poll unwinds the worker if Solve has to return. It is called after a piece of work and
// never before, so that even the shortest Solve gets somewhere.
func (w *Worker) Poll() {
	if w.investing {
		w.Work = w.invested
	}
	if w.Polls++; w.Polls <= w.Grace {
		return
	}
	if err := w.Context.Err(); err != nil {
		panic(Pause{err})
	}
	if w.OnPoll != nil {
		w.OnPoll()
	}
}

// invest builds something that lasts. Like an index, that is not counted as work, or each edit
// would seem too dear to finish and begin it again.
func (w *Worker) invest(build func()) {
	investing, work := w.investing, w.Work
	if !investing {
		w.investing, w.invested = true, work
	}
	defer func() { w.investing, w.Work = investing, work }()
	build()
}

// Retry is for work that could not keep its place, and begins again after the given number
// of polls were lost. It lets this attempt get twice as far, so that some attempt ends.
func (w *Worker) Retry(lost int64) { w.Grace = max(w.Grace, w.Polls+2*lost) }

// Feed is the input of a plan: N tasks of a table, or N tuples end to end.
type Feed struct {
	N     int
	Items []uint32
	// Instead, if not nil, is the other half of the change that the tuples are from: the facts
	// that came if these went, or that went if these came. What one of those concludes just
	// as well may be left out.
	Instead *store.Rows
	// Ahead, if not nil, says that the tasks are its rows from best to worst. A plan that
	// [plan.Plan.KeepsOrder] returns to it those that have to wait.
	Ahead *store.Delta
}

// Output is a batch that has come through a plan.
type Output struct {
	store.Batch
	// Evidence has a column for each variable that [plan.Evidence] lists.
	Evidence []vec.Vec
	// Again says that the sink was given this batch before, and stopped.
	Again bool
}

// Count returns how many conclusions a batch stands for, and counts them as work.
func (w *Worker) Count(out *Output) int {
	if w.Work += out.N; out.Sets == nil {
		return out.N
	}
	n := 0
	for _, set := range out.Keys[out.SetColumn] {
		n += out.Sets.Len(set)
	}
	w.Work += out.N + n/32
	return n
}

// Sink takes what a plan yields. It must not keep the batch.
type Sink interface{ Take(w *Worker, out *Output) }

// step handles the first n bindings of its columns, where n is at least 1.
type step func(n int)

// compiler walks a plan, keeping track of which column holds each slot.
type compiler struct {
	*Worker
	plan     *plan.Plan
	pipeline *Pipeline
	columns  []vec.Vec
	sets     []*ids.Buckets // for a slot that holds numbers of sets, their family
	memo     *memo
	// running says that the pipeline has begun, so that no index may be rearranged.
	running  bool
	leave    func(p kernel.Poller, origins []uint32, values vec.Vec)
	finished func(relation int) bool
}

// Compile builds the indexes that a plan needs, and returns it ready to run. Finished
// tells which relations are outside the rule's own stratum. The pipeline adds what each
// operation yields to rows, by its number.
func Compile(p *plan.Plan, w *Worker, rows []int, finished func(relation int) bool) *Pipeline {
	c := &compiler{
		Worker: w, plan: p, pipeline: &Pipeline{rows: rows}, finished: finished,
		columns: make([]vec.Vec, len(p.Types)), sets: make([]*ids.Buckets, len(p.Types)),
	}
	c.pipeline.feed = c.feed(p.Ops)
	return c.pipeline
}

func (c *compiler) compile(ops []plan.Op) step {
	op, rest := &ops[0], ops[1:]
	switch op.Kind {
	case plan.Expand:
		return c.expand(op, rest)
	case plan.Rows:
		return c.rows(op, rest)
	case plan.Each:
		return c.each(op, rest)
	case plan.Lookup, plan.Size:
		return c.lookup(op, rest)
	case plan.Member:
		return c.member(op, rest)
	case plan.Intersect:
		return c.intersect(op, rest)
	case plan.Subtract:
		return c.subtract(op, rest)
	case plan.Image:
		return c.image(op, rest)
	case plan.Range:
		return c.ranges(op, rest)
	case plan.Instead:
		return c.instead(op, rest)
	case plan.Recall:
		return c.recall(op, rest)
	case plan.Keep:
		return c.keep(op)
	case plan.Unseen:
		return c.unseen(op, rest)
	case plan.Speculate:
		return c.speculate(op, rest)
	case plan.Undo:
		return c.undo(op, rest)
	case plan.Test:
		return c.test(op, rest)
	case plan.SameID:
		return c.sameID(op, rest)
	case plan.Distinct:
		return c.distinct(op, rest)
	case plan.Absent:
		return c.absent(op, rest)
	case plan.Reduce:
		return c.reduce(op, rest)
	case plan.Leave:
		return c.leaveBody(op)
	case plan.Emit, plan.Defer:
		return c.emit(op)
	default:
		return c.derive(op, rest)
	}
}

// later compiles the rest of a plan once some binding gets there, so that a rule which never
// gets past its constants costs no index.
func (c *compiler) later(rest []plan.Op) step {
	var next step
	return func(n int) {
		if next == nil {
			next = c.compile(rest)
		}
		next(n)
	}
}

func (c *compiler) counter(op *plan.Op) *int { return &c.pipeline.rows[op.Number] }

func (c *compiler) makeSearchable(sets *ids.Buckets, search ids.Search) {
	if !c.running && !sets.IsSearchable(search) {
		c.exclusively(func() { sets.MakeSearchable(search) })
	}
}

func (c *compiler) emit(op *plan.Op) step {
	keys, values := op.Column, len(op.In)-op.Column
	out := &Output{}
	if op.Kind == plan.Emit {
		if primary := c.Tables[op.Rel].Primary; primary != nil {
			primary.MakeSearchable(ids.Often)
		}
		if keys, values = len(op.Item.Keys), len(op.Item.Values); op.Column >= 0 {
			out.Sets, out.SetColumn = c.sets[op.In[op.Column]], op.Column
		}
	}
	key, pipeline, w := c.tuple(op.In[:keys]), c.pipeline, c.Worker
	others := c.inputs(op.In[keys:])
	out.Values, out.Evidence = others[:values], others[values:]
	f := c.frame()
	f.finish = func() {
		out.Again = true
		pipeline.Sink.Take(w, out)
		f.open = false
	}
	rows := c.counter(op)
	return func(n int) {
		*rows += n
		f.open, out.Again, out.N, out.Keys = true, false, n, key.view(n)
		pipeline.Sink.Take(w, out)
		f.open = false
	}
}
