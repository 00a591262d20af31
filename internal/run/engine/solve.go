package engine

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/schedule"
)

// Solve reaches the fixed point, or if goal is not nil stops once a fact that
// matches it is known. It returns what went wrong, if anything did.
func (s *Solver) Solve(ctx context.Context, goal *ir.Premise) (found bool, problems []error) {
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
	s.env.Context, s.env.Running, s.env.Updates = ctx, nil, 0
	defer func() {
		s.env.EndCall()
		s.env.Context = nil
	}()
	err := ctx.Err()
	if err == nil {
		err = guarded(func() { found = s.solve(goal) })
	}
	for _, problem := range s.refused {
		problems = append(problems, problem)
	}
	if s.refused = nil; err != nil {
		problems = append(problems, s.blame(err))
	}
	return found, problems
}

func (s *Solver) solve(atom *ir.Premise) (found bool) {
	s.begin()
	goal, home := s.goal(atom)
	for word := range s.awake {
		for s.awake[word] != 0 {
			i := 64*word + bits.TrailingZeros64(s.awake[word])
			if goal != nil && home.Stratum < i && goal.Exists() {
				return true
			}
			var within *schedule.Goal
			if goal != nil && home.Stratum == i {
				within = &schedule.Goal{At: home.At, Pattern: goal}
			}
			if s.strata[i].Solve(within) {
				return true
			}
			if s.awake[word] &^= 1 << (i % 64); s.solves == 0 {
				for _, n := range s.Program.Strata[i].Relations() {
					s.relations[n].startLog()
				}
			}
		}
	}
	s.finish()
	return goal != nil && goal.Exists()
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

// goal returns the pattern of an atom, which may be nil, and where it is concluded: in stratum -1 if nowhere.
func (s *Solver) goal(atom *ir.Premise) (*Pattern, program.Reader) {
	if atom == nil {
		return nil, program.Reader{}
	}
	r := s.findOrEmpty(atom.Relation)
	// A key that no fact has yet needs its id now, to be recognised later.
	p, err := r.pattern(atom, true)
	if err != nil {
		panic(fault.Stop{Err: err})
	}
	if r.number < 0 || r.input() {
		return p, program.Reader{Stratum: -1}
	}
	return p, r.home()
}

// Solved reports whether the last Solve finished, and nothing has changed since.
func (s *Solver) Solved() bool {
	s.ready()
	return s.solves > 0 && len(s.refused)+len(s.changed) == 0 && !slices.ContainsFunc(s.awake, func(word uint64) bool { return word != 0 })
}

// finish makes the logs the feed of what changed, and starts new ones.
func (s *Solver) finish() {
	for _, r := range s.reported {
		r.feed.Clear()
	}
	for _, r := range s.changed {
		if r.changed, r.streak = false, 0; r.Log != nil {
			r.Log.MoveTo(&r.feed)
			s.removals += r.feed.Removals(0)
		}
	}
	s.changed, s.reported = s.reported[:0], s.changed
	for n := 0; s.solves == 0 && n < len(s.relations); n++ {
		s.relations[n].startLog()
		s.relations[n].streak = 0
	}
	s.solves++
	s.sweep()
}

// blame adds to an error the rule that was running.
func (s *Solver) blame(err error) error {
	rule := s.env.Running
	problem, ok := errors.AsType[*fault.Error](err)
	if rule == nil || ok && problem.Rule != "" {
		return err
	}
	if errors.Is(err, s.env.Context.Err()) || errors.Is(err, fault.ErrPanic) || !ok {
		problem = &fault.Error{Err: err}
	}
	blamed := rule.Rule.Source.Blame(problem.Err)
	blamed.Relation = s.relations[rule.Head.Rel].Decl.Name
	return blamed
}
