// Package runner runs a program's entries on feeds. It plans each for the present sizes,
// keeps its pipelines, runs them a batch at a time, and keeps the place of a job that is stopped.
package runner

import (
	"time"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// Runner is the plans and pipelines of one solver.
type Runner struct {
	Program *program.Program
	exec.World
	// Evidence makes plans pass each premise to their sink. After changing it, call Forget.
	Evidence bool
	// Running is the rule to blame for an error.
	Running *program.Rule
	// Times is how long each source rule has run.
	Times []time.Duration
	// Growing is the recursion that is being solved from the start, if any.
	Growing *program.Stratum
	// Slow is the last stratum whose users' functions have taken much longer than the work suggests.
	Slow *program.Stratum

	instances []*Instance // by entry
	worker    exec.Worker
	// clocked is when the clock was last read, or 0, and unclocked the work since.
	clocked   time.Duration
	unclocked int
}

// Init readies a runner whose tables and dictionaries the caller fills in.
func (r *Runner) Init(p *program.Program) {
	r.worker.World = &r.World
	r.Program, r.instances, r.Times = p, make([]*Instance, len(p.Entries)), make([]time.Duration, len(p.Sources))
	r.Tables, r.Deltas = make([]*store.Table, len(p.Shapes)), make([]*store.Delta, len(p.Shapes))
}

// InitLike readies a runner that has the tables and the plans of another, to run other strata beside it.
func (r *Runner) InitLike(other *Runner) {
	r.Program, r.instances, r.Times, r.worker.World = other.Program, other.instances, make([]time.Duration, len(other.Times)), &r.World
	r.Tables, r.Deltas, r.Dicts, r.Inflate = other.Tables, other.Deltas, other.Dicts, other.Inflate
}

// Release drops the pipelines of a stratum, and with them their hold on its tables and on the worker.
func (r *Runner) Release(of *program.Stratum) {
	for _, e := range of.Entries {
		if in := r.instances[e.Number]; in != nil {
			in.pipeline, in.resting = nil, false
			for i, n := range e.Of.Relations {
				in.tables[i] = r.Tables[n]
			}
		}
	}
}

// Forget drops every plan and pipeline.
func (r *Runner) Forget() { clear(r.instances) }

// Worker returns the state that pipelines share.
func (r *Runner) Worker() *exec.Worker { return &r.worker }

// Work counts the bindings that have been handled.
func (r *Runner) Work() int { return r.worker.Work }

// An instance's first runs are each timed, and later ones once they come to so much work.
const exactRuns, sampleWork = 4, 256

var epoch = time.Now()

// Account notes the work of some tasks. Reading the clock costs as much as a small run,
// so it is read after every so much work, and the time goes to the rule that did the last
// of it. Times thus never add up to more than has passed.
func (r *Runner) Account(in *Instance, tasks, work int) {
	// slowRun is many times as long as a batch takes without users' functions.
	const slowRun = 5 * time.Millisecond
	in.measure(tasks, work)
	if in.runs, r.unclocked = in.runs+1, r.unclocked+work; in.runs <= exactRuns || r.unclocked >= sampleWork {
		if r.readClock() > slowRun && in.Of.Calls {
			r.Slow = r.Program.Home[in.Of.Head.Rel]
		}
	}
}

func (r *Runner) readClock() time.Duration {
	now := time.Since(epoch)
	var took time.Duration
	if r.clocked != 0 {
		took = now - r.clocked
		r.Times[r.Running.Source] += took
	}
	r.clocked, r.unclocked = now, 0
	return took
}

// StopClock ends a stretch of running rules.
func (r *Runner) StopClock() {
	if r.clocked != 0 {
		r.readClock()
		r.clocked = 0
	}
}
