package solve

import (
	"context"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/rule"
)

type solverBox = hide.Box[*engine.Solver]

// A Solver holds the facts of one problem. Make one with [Program.New].
//
// Insert, Retract, Solve, SolveFor, SolveUntil, Merge and Configure write, and must not
// run at the same time as any other use. Between them any number of goroutines may
// read. During Solve, a method that can return an error returns [ErrBusy], and
// any other panics with it.
type Solver struct{ solverBox }

func (s *Solver) core() *engine.Solver {
	if s == nil {
		panic(engine.ErrNoSolver)
	}
	return hide.Open(s.solverBox).Checked()
}

// Solve derives everything that follows from the inserted facts, and withdraws
// what no longer does.
//
// If ctx ends or a budget runs out, Solve returns that error and the next call goes on
// from there, repeating at most one batch of work. After any other error the solver can
// still be read and edited, and the next call begins the failed stratum again. Until a call
// returns nil, derived relations may lack facts, or hold some that a retraction has undone.
// No goroutine outlives the call.
func (s *Solver) Solve(ctx context.Context) error {
	_, problems := s.core().Solve(ctx, nil)
	return public(problems...)
}

// SolveUntil is [Solver.Solve] that stops once a fact that matches goal is known,
// and reports whether there is one. The terms of goal are as for a relation's Match.
//
// If the goal leaves a lattice value open, that value is final when SolveUntil returns. It stops
// early where it can show that, as for Dijkstra's algorithm, and otherwise finishes the fact's
// stratum. It takes two things on trust: that a By key with an estimate never overshoots, and in a
// recursion that has a By directive or computes its keys, that no Go function improves on its
// argument. Other facts may be unfinished until a later call completes them.
func (s *Solver) SolveUntil(ctx context.Context, goal rule.Atom) (found bool, err error) {
	if hide.Open(goal) == nil {
		return false, errZeroAtom
	}
	found, problems := s.core().Solve(ctx, hide.Open(goal))
	return found, public(problems...)
}

var errZeroAtom = public(fault.New(ErrInvalid, "the atom is a zero Atom; make it with a relation's At method"))

// Solved reports whether the facts are at their fixed point: the last Solve finished, and
// no edit since has changed anything. Until then, queries may miss conclusions.
func (s *Solver) Solved() bool { return s.core().Solved() }

// Configure changes options between calls of Solve, for instance to raise a budget.
func (s *Solver) Configure(options ...Option) {
	s.core().Configure(func(settings *engine.Options) { apply(settings, options) })
}

// Clone returns an independent solver with the same facts and options, at the cost
// of copying their memory. If a Solve was stopped midway, the clone begins that
// stratum again.
func (s *Solver) Clone() *Solver { return &Solver{hide.In(s.core().Clone())} }

// Merge inserts into s every fact that was inserted into other and not retracted.
// The two must come from the same [Program]. Merging is commutative, associative and
// idempotent, so replicas that have merged each other agree after Solve.
func (s *Solver) Merge(other *Solver) error {
	if other == nil {
		return public(fault.New(ErrInvalid, "Merge was given a nil solver; make one with New"))
	}
	return public(s.core().Merge(other.core()))
}

// Plan prints the strata with their queues and splits, the join order and indexes of each rule
// as chosen for the present facts, and the indexes that exist. The text is for
// people, and may change between releases.
func (s *Solver) Plan() string { return s.core().Plan() }
