package engine

import (
	"math"
	"time"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// instance is an entry of the program as one solver runs it.
type instance struct {
	*program.Entry
	solver    *Solver
	head      *Relation
	plan      *plan.Plan
	pipelines []*exec.Pipeline // by worker
	// sizes are those of the rule's relations when it was planned.
	sizes []int
	// buffered says that conclusions must wait until no join is under way.
	buffered bool
	// cost is the recent work for each task, and batch how many to run at once.
	cost, batch int
	// reach bounds the tasks of one run. An interruption loses the run, so it then
	// starts from one, and doubles.
	reach int
	runs  int
	// slow says that its functions take much longer than its work suggests.
	slow             bool
	pace             pace
	firings, updates int
}

// slowRun is many times as long as a batch takes without users' functions.
const slowRun = 5 * time.Millisecond

// firstBatch is how many tasks to run while their cost is unknown.
const firstBatch = 32

// smallTable is the size up to which any sensible join order will do.
const smallTable = 128

// idle reports whether an entry can find nothing, because an atom has no facts.
func (s *Solver) idle(e *program.Entry) bool {
	for _, n := range e.Others {
		if s.world.Tables[n].Len() == 0 {
			return true
		}
	}
	return false
}

// instance returns the entry's instance, planned for about the present sizes.
func (s *Solver) instance(e *program.Entry) *instance {
	in := s.instances[e.Number]
	if in != nil && (!e.Choice || !in.outgrown()) {
		return in
	}
	next := &instance{Entry: e, solver: s, head: s.relations[e.Rule.Head.Rel], batch: firstBatch, reach: math.MaxInt32}
	next.buffered = next.head.Decl.Blocks() && !e.Deferred
	small := true
	if e.Choice {
		next.sizes = make([]int, len(e.Of.Uses))
		for i, use := range e.Of.Uses {
			next.sizes[i] = max(smallTable, s.world.Tables[use.Atom.Rel].Len())
			small = small && next.sizes[i] == smallTable
		}
	}
	if small && s.proofs == nil {
		next.plan = e.Typical()
	} else {
		next.plan = s.planner().Build(&e.Entry)
	}
	if in != nil && in.plan.Same(next.plan) {
		in.sizes = next.sizes
		return in
	}
	s.instances[e.Number] = next
	return next
}

func (s *Solver) planner() plan.Planner {
	return plan.Planner{Program: s.Program.Program, Shapes: s.Program.Shapes, Sizes: sizes{s}, Evidence: s.proofs != nil}
}

// outgrown reports whether a table has grown or shrunk enough to plan again,
// which happens a logarithmic number of times.
func (in *instance) outgrown() bool {
	const factor = 4
	for i, use := range in.Of.Uses {
		if n := max(smallTable, in.solver.world.Tables[use.Atom.Rel].Len()); n/factor > in.sizes[i] || n < in.sizes[i]/factor {
			return true
		}
	}
	return false
}

// sizes shows the planner the tables.
type sizes struct{ *Solver }

// Facts takes a relation whose recursion has only begun for what it is likely to become.
func (s sizes) Facts(relation int) int {
	const growth, grown = 16, 1 << 16
	table := s.world.Tables[relation]
	if table.Queueing && !table.Logging {
		return max(table.Len(), growth*min(table.Len(), grown/growth))
	}
	return table.Len()
}

func (s sizes) Values(dict int) int { return s.world.Dicts[dict].Len() }

func (s sizes) Groups(relation int, prefix store.Mask) (int, bool) {
	if x := s.world.Tables[relation].Existing(prefix); x != nil {
		return x.Groups.Len(), true
	}
	return 0, false
}

// pipeline returns the instance compiled for a worker. No other may be running.
func (s *Solver) pipeline(in *instance, worker int) *exec.Pipeline {
	for len(in.pipelines) <= worker {
		in.pipelines = append(in.pipelines, exec.Compile(in.plan, &s.worker(len(in.pipelines)).Worker))
	}
	return in.pipelines[worker]
}

// measure sizes the next batch by the work of the last, so that a batch is
// worth its overhead and is little to lose when Solve is stopped.
func (in *instance) measure(tasks, work int) {
	const batchWork = 1 << 14
	if tasks == in.reach {
		in.reach += min(tasks, math.MaxInt32-tasks)
	}
	if tasks < in.batch && work <= tasks*in.cost {
		return // spares a priority queue two divisions a fact
	}
	in.cost = (in.cost + work/tasks + 1) / 2
	in.batch = max(1, min(exec.BatchSize, batchWork/max(1, in.cost)))
}

// clock times one run in weight, since reading the time costs as much as a
// small run does.
type clock struct {
	began  time.Duration
	weight time.Duration
}

var epoch = time.Now()

func (in *instance) startClock(tasks int) clock {
	const exact, sample = 4, 64
	switch in.runs++; {
	case in.runs <= exact || tasks*in.cost >= 256:
		return clock{time.Since(epoch), 1}
	case in.runs%sample == 0:
		return clock{time.Since(epoch), sample}
	default:
		return clock{}
	}
}

func (c clock) stop() time.Duration {
	if c.weight == 0 {
		return 0
	}
	return c.weight * (time.Since(epoch) - c.began)
}
