// Package maintain works out what changes to the relations that a stratum reads mean for it.
//
// Gains are jobs. Losses go by delete and rederive: see [Overdeletion].
package maintain

import (
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
)

// Change is the net change to the relation at a place in a stratum's Reads.
type Change struct {
	At int
	store.Change
}

// Gains calls queue with a job for each change to a finished relation that can add conclusions.
func Gains(of *program.Stratum, changes []Change, queue func(runner.Job)) {
	eachUse(of, changes, func(use *program.Use, c *Change) {
		if use.Positive && c.Plus.N > 0 {
			queue(runner.OnKeys(use.Keys, &c.Plus))
		}
		if use.Negative && c.Minus.N > 0 {
			queue(runner.OnKeys(use.Keys, &c.Minus))
		}
	})
}

// Losses returns a job for each change to a finished relation that can take conclusions away,
// or if explaining, the facts that they cite.
func Losses(of *program.Stratum, changes []Change, explaining bool) (jobs []runner.Job) {
	eachUse(of, changes, func(use *program.Use, c *Change) {
		cited := explaining && use.Within.Source.Kind == ir.ForAll
		if (use.Positive || cited) && c.Minus.N > 0 {
			jobs = append(jobs, runner.OnKeys(use.Trace, &c.Minus))
		}
		if use.Negative && c.Plus.N > 0 {
			jobs = append(jobs, runner.OnKeys(use.Trace, &c.Plus))
		}
	})
	return jobs
}

func eachUse(of *program.Stratum, changes []Change, visit func(*program.Use, *Change)) {
	for i := range changes {
		if c := &changes[i]; c.At >= of.Own {
			for _, use := range of.Uses[c.At] {
				visit(use, c)
			}
		}
	}
}
