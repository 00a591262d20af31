package stage

import (
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/run/fixpoint"
)

// undivided runs a stage's own rules, in a solver of the whole program. It neither receives nor sends.
type undivided struct {
	plan   *Plan
	solver *engine.Solver
}

func newUndivided(p *Plan, widenAfter int) (undivided, *fixpoint.Env) {
	s := engine.New(p.Program.Program, engine.Options{Options: fixpoint.Options{Workers: 1, WidenAfter: widenAfter}})
	return undivided{p, s}, s.Env()
}

func (u undivided) relation(part int) int { return u.plan.Parts[part].Relation }

func (u undivided) advance(Step) { u.solver.SolveStrata(u.plan.stage.Strata) }
