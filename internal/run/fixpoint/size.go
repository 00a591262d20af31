package fixpoint

import (
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
)

// sizer sizes waves by what their tasks cost.
type sizer struct{ *Run }

// Round takes few tasks, as more changes then meet in those that still wait.
func (r sizer) Round(at int) int {
	size := runner.FirstBatch
	for _, e := range r.of.Waves[at] {
		if in := r.env.Planned(e); in != nil {
			size = max(size, in.Batch)
		}
	}
	if r.SlowStart {
		size = min(size, runner.FirstBatch+r.targets[at].delta.Taken()/64)
	}
	return max(1, min(size, r.env.Allowance()))
}

// Ranked goes beyond a tie by up to one batch, if a single plan sees all the conclusions and keeps order.
func (r sizer) Ranked(at int) (limit, ahead int) {
	if waves := r.of.Waves[at]; len(waves) == 1 {
		if in := r.env.Planned(waves[0]); in != nil && in.Plan.KeepsOrder() {
			ahead = in.Batch
		}
	}
	return max(1, min(8*exec.BatchSize, r.env.Allowance())), ahead
}

func (r sizer) PassesSets() bool {
	for _, entries := range r.of.Waves {
		for _, e := range entries {
			if in := r.env.Planned(e); in != nil && in.Plan.Ops[len(in.Plan.Ops)-1].Column < 0 && !r.env.Eager {
				return false
			}
		}
	}
	return true
}

func (r sizer) Partial() bool { return r.SlowStart }
