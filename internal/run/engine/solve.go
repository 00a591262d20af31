package engine

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/run/stratum"
)

// Solve reaches the fixed point, or if goal is not nil stops once a fact that
// matches it is known. It returns what went wrong, if anything did.
func (s *Solver) Solve(ctx context.Context, goal *ir.Premise) (found bool, problems []error) {
	problems = s.call(ctx, func() error { return guarded(func() { found = s.solve(goal) }) })
	return found, problems
}

// call does the work of a Solve or a SolveFor, unless the solver may not be written now.
func (s *Solver) call(ctx context.Context, work func() error) (problems []error) {
	if ctx == nil {
		return []error{fault.New(fault.ErrInvalid, "the context is nil; pass context.Background() if there is no other")}
	}
	if err := cmp.Or(s.Writable(), s.unsolvable); err != nil {
		return []error{err}
	}
	if s.iterations.Load() > 0 {
		return []error{fault.New(fault.ErrBusy, "Solve was called inside a loop over the solver's facts; collect them first, or end the loop")}
	}
	if !s.busy.CompareAndSwap(false, true) {
		return []error{errBusy}
	}
	defer s.busy.Store(false)
	s.fileStaged()
	s.env.Context, s.env.Running, s.env.Updates = ctx, nil, 0
	defer func() {
		if s.env.Context = nil; s.demand != nil {
			s.epoch++
			s.demand.EndCall()
			s.countBacklog()
		}
	}()
	err := ctx.Err()
	if err == nil {
		err = work()
	}
	if err != nil {
		s.apart.Store(true)
	}
	for _, problem := range s.refused {
		problems = append(problems, problem)
	}
	if s.refused = nil; err != nil {
		problems = append(problems, s.blame(err))
	}
	return problems
}

func (s *Solver) solve(atom *ir.Premise) (found bool) {
	s.setGoalsAside()
	s.begin()
	goal, others := s.goal(atom), stratum.Others(ownStrata{s})
	if goal != nil {
		others = nil
	}
	for word := range s.awake {
		for s.awake[word] != 0 {
			i := 64*word + bits.TrailingZeros64(s.awake[word])
			if goal != nil && goal.home.Stratum < i && goal.In(goal.Table) || s.solveStratum(i, goal, others) {
				return true
			}
		}
	}
	s.finish()
	return goal != nil && goal.In(goal.Table)
}

func (s *Solver) solveStratum(i int, goal *Pattern, others stratum.Others) (reached bool) {
	var within *schedule.Goal
	if goal != nil && goal.home.Stratum == i {
		within = &schedule.Goal{At: goal.home.At, Pattern: goal}
	}
	of := s.Program.Strata[i]
	switch own := of.Relations(); s.strata[i].Solve(within, others) {
	case stratum.Reached:
		return true
	case stratum.Replaced:
		s.turnTo(of.Editable, nil, true)
	case stratum.Settled:
		for at := len(own) - 1; at >= 0 && s.relations[own[at]].Log == nil; at-- {
			s.relations[own[at]].startLog()
		}
	}
	s.awake[i/64] &^= 1 << (i % 64)
	return false
}

// Unblocked implements [stratum.Others].
func (s ownStrata) Unblocked() (strata []*stratum.Stratum) {
	for i, of := range s.Program.Strata {
		if s.isAwake(i) && !slices.ContainsFunc(of.Reads[of.Own:], func(n int) bool { return s.isAwake(s.relations[n].home.Stratum) }) {
			strata = append(strata, &s.strata[i])
		}
	}
	return strata
}

func (s *Solver) isAwake(stratum int) bool {
	return stratum >= 0 && s.awake[stratum/64]>>(stratum%64)&1 != 0
}

func (s *Solver) begin() {
	s.watchProgress()
	for n := 0; !s.begun && n < len(s.Program.Relations); n++ {
		if r := s.relations[n]; r.input() {
			r.startLog()
		}
	}
	s.begun, s.env.Unruled = true, 0
	for _, r := range s.relations[len(s.Program.Relations):] {
		if r.Retracted.N > 0 {
			r.applyRetractions()
		}
		s.env.Unruled += r.Table.Len()
	}
	s.env.Recount()
}

// goal returns the pattern of an atom, or nil for nil.
func (s *Solver) goal(atom *ir.Premise) *Pattern {
	if atom == nil {
		return nil
	}
	r := s.findOrEmpty(atom.Relation)
	// A key that no fact has yet needs its id now, to be recognised later.
	p, err := r.pattern(atom, r.number >= 0)
	if err != nil {
		panic(fault.Stop{Err: err})
	}
	return p
}

// Solved reports whether the last Solve finished, and nothing has changed since.
func (s *Solver) Solved() bool {
	s.ready()
	return s.solves > 0 && len(s.refused)+len(s.changed) == 0 && s.asleep()
}

func (s *Solver) asleep() bool {
	return !slices.ContainsFunc(s.awake, func(word uint64) bool { return word != 0 })
}

// finish makes the logs the feed of what changed, and starts new ones.
func (s *Solver) finish() {
	s.dropGoals()
	for _, r := range s.reported {
		r.feed.Clear()
	}
	for _, r := range s.changed {
		if r.changed, r.streak = false, 0; r.Log != nil {
			r.referLog()
			r.Log.MoveTo(&r.feed)
		}
	}
	s.changed, s.reported = s.reported[:0], s.changed
	for n := 0; s.solves == 0 && n < len(s.relations); n++ {
		if s.relations[n].streak = 0; !s.relations[n].dormant() {
			s.relations[n].startLog()
		}
	}
	s.solves++
	s.reclaim()
	s.env.Rest()
}

// blame adds to an error the rule that was running.
func (s *Solver) blame(err error) error {
	rule, relation := s.demand.Running()
	if rule == nil && s.env.Running != nil {
		rule, relation = s.env.Running, s.env.Running.Head.Rel
	}
	problem, ok := errors.AsType[*fault.Error](err)
	if rule == nil || ok && problem.Rule != "" {
		return err
	}
	if errors.Is(err, s.env.Context.Err()) || errors.Is(err, fault.ErrPanic) || !ok {
		problem = &fault.Error{Err: err}
	}
	blamed := rule.Rule.Source.Blame(problem.Err)
	blamed.Relation = s.relations[relation].Decl.Name
	return blamed
}
