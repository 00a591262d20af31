package solve

import (
	"context"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/rule"
)

// SolveFor derives what the goals need. Then, until the next write, Match, Has and Get
// within a goal answer as after [Solver.Solve]. Other facts may be missing, and a later Solve
// completes them. The terms of a goal are as for a relation's Match.
//
// The constants in a goal's discrete columns decide how little is derived: one source of a
// closure or of all-pairs distances costs about one search. Goals add up, and later ones reuse
// the work of earlier ones. What cannot be narrowed is solved whole, and [Solver.Plan] says so.
// A goal whose relation is already solved costs nothing.
//
// It stops and fails as Solve does, and the next call with the same goals goes on from there.
// It writes, in that nothing else may use the solver meanwhile, but it is no Solve for the
// purposes of [Solver.Solved] and a relation's Added, Improved and Removed.
func (s *Solver) SolveFor(ctx context.Context, goals ...rule.Atom) error {
	atoms := make([]*ir.Premise, len(goals))
	for i, goal := range goals {
		if atoms[i] = hide.Open(goal); atoms[i] == nil {
			return errZeroAtom
		}
	}
	return public(s.core().SolveFor(ctx, atoms)...)
}
