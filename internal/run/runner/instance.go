package runner

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Instance is an entry of the program as one solver runs it.
type Instance struct {
	*program.Entry
	Tally
	// Cost is the recent work for each task, and Batch how many to run at once.
	Cost, Batch int

	pipeline *exec.Pipeline
	// tables are those of the rule's atoms and head that the pipeline was made for, and
	// sizes what the atoms' had when it was planned, or nil if they make no difference.
	tables     []*store.Table
	sizes      []int
	runs, work int
	// measured says that the plan was made for the facts, and not for typical sizes.
	measured bool
	// resting says that its pipeline is to be dropped once Solve has finished.
	resting bool
	earlier []Tally
}

// FirstBatch is how many tasks to run while their cost is unknown.
const FirstBatch = 32

// SmallTable is the size up to which any sensible join order will do.
const SmallTable = 128

// Planned returns the entry's instance, or nil if it has not run.
func (r *Runner) Planned(e *program.Entry) *Instance { return r.instances[e.Number] }

// instance returns the entry's instance, planned for about the present sizes.
func (r *Runner) instance(e *program.Entry) *Instance {
	in := r.instances[e.Number]
	if in == nil || in.sizes != nil && r.outgrown(in) {
		in = r.plan(e, in)
		r.instances[e.Number] = in
	}
	// A pipeline's columns grow with its work, and next to much work it costs little to make them again.
	const much = 1 << 15
	if !in.resting && in.work > much && e.Start == plan.Wave {
		in.resting = true
		r.DropLater(func() { in.resting, in.work, in.pipeline = false, 0, nil })
	}
	for i, n := range e.Of.Relations {
		if in.tables[i] != r.Tables[n] {
			in.tables[i], in.pipeline = r.Tables[n], nil
		}
	}
	return in
}

func (r *Runner) plan(e *program.Entry, old *Instance) *Instance {
	in := &Instance{Entry: e, Batch: FirstBatch, tables: make([]*store.Table, len(e.Of.Relations))}
	if in.Plan = e.Typical(); e.Choice || in.Plan.Adapts {
		in.sizes = make([]int, len(e.Of.Uses))
		for i, use := range e.Of.Uses {
			in.sizes[i] = max(SmallTable, r.Tables[use.Atom.Rel].Len())
		}
	}
	if in.measured = in.sizes != nil && (old != nil && old.measured || r.worthPlanning(cmp.Or(old, in))); in.measured || r.Evidence {
		in.Plan = r.build(e, in.measured)
	}
	if old == nil {
		return in
	}
	if old.Plan.Same(in.Plan) {
		old.Plan, old.sizes, old.measured = in.Plan, in.sizes, in.measured
		return old
	}
	r.abandon(&old.Tally)
	in.earlier = slices.Concat(old.earlier, []Tally{old.Tally})
	if i := slices.IndexFunc(in.earlier, func(t Tally) bool { return t.Plan.Same(in.Plan) }); i >= 0 {
		in.rows = in.earlier[i].rows
		in.earlier = slices.Delete(in.earlier, i, i+1)
	}
	return in
}

// worthPlanning reports whether an instance may do more work than it takes to plan it from samples.
func (r *Runner) worthPlanning(in *Instance) bool {
	const work = 1 << 13
	product := 1
	for _, use := range in.Of.Uses {
		n := r.Tables[use.Atom.Rel].Len()
		if product = min(work, product*max(1, min(n, work))); n > SmallTable {
			return true
		}
	}
	return r.Inflate || in.work >= work || product >= work && (in.Typical().Product || in.Start == plan.Whole && len(in.Of.Uses) > 2)
}

// build plans an entry for the present sizes, and if measured for the facts themselves.
func (r *Runner) build(e *program.Entry, measured bool) *plan.Plan {
	planner := plan.Planner{Program: r.Program.Program, Shapes: r.Program.Shapes, Sizes: sizes{r}, Evidence: r.Evidence}
	if measured {
		planner.Samples = sizes{r}
	}
	return planner.Build(&e.Entry)
}

// outgrown reports whether a table has grown or shrunk enough to plan again,
// which happens a logarithmic number of times.
func (r *Runner) outgrown(in *Instance) bool {
	const factor = 4
	if !in.measured {
		return r.worthPlanning(in)
	}
	for i, use := range in.Of.Uses {
		if n := max(SmallTable, r.Tables[use.Atom.Rel].Len()); n/factor > in.sizes[i] || n < in.sizes[i]/factor {
			return true
		}
	}
	return false
}

// sizes shows the planner the tables.
type sizes struct{ *Runner }

// Facts takes a relation whose recursion has only begun for what it is likely to become.
func (s sizes) Facts(relation int) int {
	const growth, grown = 16, 1 << 16
	n := s.present(relation)
	if s.Growing != nil && s.Program.Home[relation] == s.Growing {
		return max(n, growth*min(n, grown/growth))
	}
	return n
}

func (s sizes) present(relation int) int {
	const inflation = 16
	if s.Inflate {
		return inflation * s.Tables[relation].Len()
	}
	return s.Tables[relation].Len()
}

func (s sizes) Sample(relation int) (keys []uint32, facts int) {
	return s.Tables[relation].Sample(), s.present(relation)
}

func (s sizes) ID(dict int, constant vec.Vec) uint32 {
	id := []uint32{vec.None}
	s.Find(s.Dicts[dict], constant, id)
	return id[0]
}

func (s sizes) Groups(relation int, prefix store.Mask) (int, bool) {
	return s.Tables[relation].CountGroups(prefix)
}

// pipeline returns the instance compiled, and ready for a new batch.
func (r *Runner) pipeline(in *Instance) *exec.Pipeline {
	if in.pipeline == nil || in.pipeline.Stopped() {
		home := r.Program.Home
		in.pipeline = exec.Compile(in.Plan, &r.worker, in.counters(), func(n int) bool { return home[n] != home[in.Rule.Head.Rel] })
	}
	return in.pipeline
}

// measure sizes the next batch by the work of the last, so that a batch is worth its overhead.
func (in *Instance) measure(tasks, work int) {
	const batchWork = 1 << 14
	if in.work += work; tasks < in.Batch && work <= tasks*in.Cost {
		return // spares a priority queue two divisions a fact
	}
	in.Cost = (in.Cost + work/tasks + 1) / 2
	in.Batch = max(1, min(exec.BatchSize, batchWork/max(1, in.Cost)))
}

// Rest gives back what pipelines remember only for the length of a Solve.
func (r *Runner) Rest() { r.DropCaches() }
