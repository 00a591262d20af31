package runner

import (
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
)

// Tally is a plan, and the rows that its operations have yielded.
type Tally struct {
	Plan *plan.Plan
	rows []int // by operation
}

func (t *Tally) counters() []int {
	if t.rows == nil {
		t.rows = make([]int, t.Plan.Size)
	}
	return t.rows
}

func (t *Tally) yielded(op *plan.Op) int {
	if t.rows == nil {
		return 0
	}
	return t.rows[op.Number]
}

// Step is a step of a plan with the rows that it has yielded, and those that the planner
// expected of as many tasks. Either is negative if unknown.
type Step struct {
	plan.Step
	Rows     int
	Expected float64
}

func (r *Runner) steps(t *Tally, measured bool) (steps []Step) {
	feed := &t.Plan.Ops[0]
	for _, of := range t.Plan.Steps(r.Program.Program) {
		step := Step{of, -1, -1}
		if t.rows != nil {
			step.Rows = t.yielded(of.Op)
		}
		if t.rows != nil && measured && feed.Rows > 0 {
			step.Expected = of.Op.Rows / feed.Rows * float64(t.yielded(feed))
		}
		steps = append(steps, step)
	}
	return steps
}

// Steps returns the steps of an entry's plan, or of the one it would get now.
func (r *Runner) Steps(e *program.Entry) []Step {
	in := r.Planned(e)
	if in != nil && in.measured {
		return r.steps(&in.Tally, true)
	}
	fresh := Tally{Plan: r.build(e, r.worthPlanning(&Instance{Entry: e}))}
	if in != nil && !in.Plan.Same(fresh.Plan) {
		return r.steps(&in.Tally, false)
	} else if in != nil {
		fresh.rows = in.rows
	}
	return r.steps(&fresh, true)
}

// AllSteps returns the steps of every plan that an entry has had.
func (r *Runner) AllSteps(e *program.Entry) (steps []Step) {
	if in := r.Planned(e); in != nil {
		for _, t := range append(in.earlier[:len(in.earlier):len(in.earlier)], in.Tally) {
			if t.rows != nil {
				steps = append(steps, r.steps(&t, false)...)
			}
		}
	}
	return steps
}
