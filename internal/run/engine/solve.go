package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
)

// call is the state of one call of Solve.
type call struct {
	goal *goal
	// running is the rule to blame for an error.
	running        *program.Rule
	updates, facts int // facts is only kept under a budget for them
	work, polls    int
	began, told    time.Time
}

// Solve reaches the fixed point, or if goal is not nil stops once a fact that
// matches it is known. It returns what went wrong, if anything did.
func (s *Solver) Solve(ctx context.Context, goalAtom *ir.Premise) (found bool, problems []error) {
	if ctx == nil {
		return false, []error{fault.New(fault.ErrInvalid, "the context is nil; pass context.Background() if there is no other")}
	}
	if s.iterations.Load() > 0 {
		return false, []error{fault.New(fault.ErrBusy, "Solve was called inside a loop over the solver's facts; collect them first, or end the loop")}
	}
	if !s.busy.CompareAndSwap(false, true) {
		return false, []error{errBusy}
	}
	defer s.busy.Store(false)
	s.fileStaged()
	s.world.Context, s.call = ctx, call{}
	defer func() {
		s.crew.Dismiss()
		s.world.Context = nil
	}()
	err := guarded(func() { found = s.solve(goalAtom) })
	for _, problem := range s.refused {
		problems = append(problems, problem)
	}
	if s.refused = nil; err != nil {
		problems = append(problems, s.blame(err))
	}
	return found, problems
}

func (s *Solver) solve(goalAtom *ir.Premise) bool {
	s.begin(goalAtom)
	g := s.call.goal
	for i := range s.strata {
		if g != nil && g.stratum < i && g.Exists() {
			return true
		}
		if reached := s.strata[i].solve(); reached {
			return true
		}
	}
	s.finish()
	return g != nil && g.Exists()
}

func (s *Solver) begin(goalAtom *ir.Premise) {
	if err := s.world.Context.Err(); err != nil {
		panic(fault.Stop{Err: err})
	}
	if s.options.Progress != nil {
		s.call.began = time.Now()
		s.call.told = s.call.began
	}
	for _, r := range s.relations {
		switch {
		case r.input() && r.number >= 0:
			r.Table.Logging = true
		case r.number < 0 && r.retracted.N > 0:
			r.rebuildStranger()
		}
	}
	if s.options.MaxFacts >= 0 {
		s.call.facts = s.facts()
	}
	if goalAtom != nil {
		s.call.goal = s.newGoal(goalAtom)
	}
}

// Solved reports whether the last Solve finished, and nothing has changed since.
func (s *Solver) Solved() bool {
	s.ready()
	return s.solves > 0 && len(s.refused) == 0 &&
		!slices.ContainsFunc(s.strata, func(st stratum) bool { return st.phase != settled }) &&
		!slices.ContainsFunc(s.relations, func(r *Relation) bool { return !r.Table.Log.Empty() || r.retracted.N > 0 })
}

func (s *Solver) facts() (n int) {
	for _, r := range s.relations {
		n += r.Table.Len()
	}
	return n
}

// finish makes the logs the report of what changed, and starts new ones.
func (s *Solver) finish() {
	for _, r := range s.relations {
		s.removals += r.Table.Log.Minus.N
		r.report.Clear()
		r.streak = 0
		r.report, r.Table.Log, r.Table.Logging = r.Table.Log, r.report, true
	}
	for i := range s.strata {
		clear(s.strata[i].cursors)
	}
	s.solves++
	s.sweep()
}

// rebuildStranger applies the retractions from a relation that no stratum owns.
func (r *Relation) rebuildStranger() {
	if !r.Decl.Blocks() {
		for f := range r.retracted.Each {
			r.Table.RemoveKey(f.Key)
			r.restore(f.Key)
		}
	} else {
		old, logging := r.Table.Detach(), r.Table.Logging
		r.Table.Logging = false
		r.restoreAll(func() {})
		if r.Table.Logging = logging; logging {
			r.Table.Log.Append(new(r.Table.ChangeFrom(old, func() {})))
		}
	}
	r.retracted.Clear()
	r.Table.Settle()
}

// restore puts back what was inserted under a key.
func (r *Relation) restore(key []uint32) {
	if r.base != nil {
		r.base.Match(store.All(len(key)), key, func(f store.Fact) bool { r.assert(f); return true })
	}
}

func (r *Relation) restoreAll(tick func()) {
	for f := range r.Inserted {
		tick()
		r.assert(f)
	}
}

// blame adds to an error the rule that was running.
func (s *Solver) blame(err error) error {
	rule := s.call.running
	problem, ok := errors.AsType[*fault.Error](err)
	if rule == nil || ok && problem.Rule != "" {
		return err
	}
	if errors.Is(err, s.world.Context.Err()) || errors.Is(err, fault.ErrPanic) || !ok {
		problem = &fault.Error{Err: err}
	}
	blamed := rule.Rule.Source.Blame(problem.Err)
	blamed.Relation = s.relations[rule.Head.Rel].Decl.Name
	return blamed
}

// pauses reports whether an error leaves a stratum fit to go on.
func (s *Solver) pauses(cause any) bool {
	stop, ok := cause.(fault.Stop)
	return ok && (errors.Is(stop.Err, fault.ErrLimit) || errors.Is(stop.Err, s.world.Context.Err()))
}
