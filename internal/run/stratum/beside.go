package stratum

import (
	"slices"

	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/shard"
)

// Others is the other strata of a solver.
type Others interface {
	// Unblocked returns those whose inputs are finished, and which are still to be solved.
	Unblocked() []*Stratum
}

// ready returns the strata that could be solved beside this one. Budgets and reports of progress
// would have to count in tables that are being written, so they rule that out.
func (s *Stratum) ready() []*Stratum {
	if env := s.env; s.others == nil || env.MaxUpdates >= 0 || env.MaxFacts >= 0 || env.Worker().OnPoll != nil {
		return nil
	}
	return slices.DeleteFunc(s.others.Unblocked(), func(other *Stratum) bool { return other == s || !other.independent() })
}

// beside calls work, and has the other workers solve the strata that are ready for as long as that takes.
func (s *Stratum) beside(work func()) {
	main, minting, ready := s.env, s.of.Mints(), s.ready()
	// Each stratum's cost goes on from the work that it had done, whoever did that.
	tasks, done, own := make([]func(*fixpoint.Env), len(ready)), make([]int, len(ready)), 0
	state := main.State
	for i, other := range ready {
		other.readChanges()
		main.Release(other.of)
		minting, done[i] = minting || other.of.Mints(), other.done()
		tasks[i] = func(env *fixpoint.Env) {
			other.moveTo(env, done[i])
			defer func() { done[i] = other.done() }()
			other.Solve(nil, nil)
		}
	}
	main.State = state // nothing that this stratum reads has changed, so its pipelines need not forget
	defer func() {
		for i, other := range ready {
			main.Release(other.of)
			other.moveTo(main, done[i])
		}
		s.costs.began = main.Work() - own
	}()
	shard.Beside(main, minting, tasks, func() {
		defer func() { own = s.done() }()
		work()
	})
}

// independent reports whether solving the stratum writes to nothing but its own tables: no log wakes another.
func (s *Stratum) independent() bool {
	return (s.state == unstarted || s.state == running && s.team == nil && !s.ranked) && len(s.unread) == 0 && !s.partition() &&
		!slices.ContainsFunc(s.of.Relations(), func(n int) bool { return s.env.Relations[n].Log != nil })
}

// moveTo has the stratum run in another environment.
func (s *Stratum) moveTo(env *fixpoint.Env, done int) {
	if s.env, s.costs.began = env, env.Work()-done; s.run != nil {
		s.run.MoveTo(env)
	}
}
