// Package exec compiles a plan to a chain of closures and runs it.
//
// Bindings move through the chain in batches, one column for each slot, so a
// call through an interface is paid once for hundreds of bindings and the inner
// loops are plain loops over typed slices. An operation that multiplies
// bindings copies what is still needed into columns of its own; one that only
// filters or computes works on those in place.
package exec

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// BatchSize keeps the columns of a typical rule within the first-level cache.
const BatchSize = 512

// World is what all the workers of one solver share.
type World struct {
	Tables []*store.Table
	Dicts  []dict.Dict
	// Context is that of the Solve under way.
	Context context.Context //nolint:containedctx // polled from every loop
	// State changes whenever a finished relation may have, and Feed with each
	// feed. They tell operations when to forget what they remember.
	State, Feed int
	// Shared says that several workers are running, and Abort that one has failed.
	Shared   bool
	indexing Attempt
	Abort    atomic.Bool
	dicts    sync.RWMutex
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
	// OnPoll, if not nil, is called by Poll.
	OnPoll func()
}

// Poll unwinds the worker if Solve has to return.
func (w *Worker) Poll() {
	if err := w.Context.Err(); err != nil || w.Abort.Load() {
		panic(fault.Stop{Err: err})
	}
	if w.OnPoll != nil {
		w.OnPoll()
	}
}

// Feed is the input of a plan: N tasks of a table, or N tuples end to end.
type Feed struct {
	N     int
	Items []uint32
}

// Output is a batch that has come through a plan.
type Output struct {
	store.Batch
	// Evidence has a column for each variable that [plan.Evidence] lists.
	Evidence []vec.Vec
}

// Sink takes what a plan yields. It must not keep the batch.
type Sink interface{ Take(w *Worker, out *Output) }

// Pipeline is a plan made ready for one worker.
type Pipeline struct {
	// Run runs part of a feed, at most [BatchSize] items.
	Run  func(feed *Feed, from, to int)
	Sink Sink
}

// step handles the first n bindings of its columns, where n is at least 1.
type step func(n int)

// compiler walks a plan, keeping track of which column holds each slot.
type compiler struct {
	*Worker
	plan     *plan.Plan
	pipeline *Pipeline
	columns  []vec.Vec
	sets     []*ids.Buckets // for a slot that holds numbers of sets, their family
	leave    func(origins []uint32, values vec.Vec)
}

// Compile builds the indexes that a plan needs, and returns it ready to run.
func Compile(p *plan.Plan, w *Worker) *Pipeline {
	c := &compiler{
		Worker: w, plan: p, pipeline: &Pipeline{},
		columns: make([]vec.Vec, len(p.Types)), sets: make([]*ids.Buckets, len(p.Types)),
	}
	c.pipeline.Run = c.feed(p.Ops)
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
	case plan.Image:
		return c.image(op, rest)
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
	return func(n int) {
		out.N, out.Keys = n, key.view(n)
		pipeline.Sink.Take(w, out)
	}
}
