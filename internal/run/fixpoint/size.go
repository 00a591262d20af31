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
	return max(1, min(size, r.env.allowance()))
}

// Ranked keeps to a tie.
func (r sizer) Ranked(int, int, int) (limit int, ahead bool) {
	return max(1, min(8*exec.BatchSize, r.env.allowance())), false
}
