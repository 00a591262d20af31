package engine

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/fixpoint"
)

// Env is for a caller of [Solver.SolveStrata], which fills the tables and sets the context and budgets itself.
func (s *Solver) Env() *fixpoint.Env { return &s.env }

// SolveStrata solves only the given strata of a new solver, and takes the other relations as finished.
// It panics on an error. Afterwards only the tables are of use.
func (s *Solver) SolveStrata(strata []*program.Stratum) {
	for _, of := range strata {
		for _, n := range of.Reads[of.Own:] {
			s.relations[n].startLog()
		}
		s.solveStratum(of.Number, nil, nil)
	}
}
