package fixpoint

import (
	"math"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/store"
)

// sink stores the conclusions of one rule.
type sink struct {
	env  *Env
	rule *program.Rule
	store.Writer
	within   *store.Table // as in [runner.Job]
	observer exec.Sink
	router   Router
}

// Take implements [exec.Sink].
func (s *sink) Take(w *exec.Worker, out *exec.Output) {
	if !out.Again {
		s.fired(w.Count(out))
	}
	if s.router != nil {
		if out = s.router.Route(s.rule, out); out.N == 0 {
			return
		}
	}
	if s.store(w, out); s.observer != nil {
		s.observer.Take(w, out)
	}
}

// OnlyStores implements [exec.Storer].
func (s *sink) OnlyStores() bool { return s.observer == nil }

// Implied implements [exec.Storer].
func (s *sink) Implied(n int) { s.fired(n) }

func (s *sink) fired(n int) {
	if s.rule.Fires {
		s.env.Rules[s.rule.Source].Firings += n
	}
}

func (s *sink) updated(n, facts int) {
	if e := s.env; !s.rule.Hidden {
		e.Updates, e.Facts = e.Updates+n, e.Facts+facts
		e.Updated[s.rule.Head.Rel] += n
		e.Rules[s.rule.Source].Updates += n
	}
}

func (s *sink) allowance() int {
	if s.rule.Hidden {
		return math.MaxInt
	}
	return s.env.Allowance()
}

// store adds a batch, at once if the budgets allow that, and else fact by fact up to them.
func (s *sink) store(w *exec.Worker, out *exec.Output) {
	before, proofs := s.Len(), s.env.Proofs
	if proofs == nil && !s.Equivalence && s.within == nil {
		updates, complete := s.PutAll(&out.Batch, &w.Scratch, s.allowance())
		if s.updated(updates, s.Len()-before); complete {
			return
		}
	}
	out.Each(&w.Scratch, func(f store.Fact) {
		if s.within != nil && !s.within.Implies(f) || s.Implies(f) {
			return
		}
		if !s.rule.Hidden {
			s.env.allow(s.Table, f)
		}
		var step *proof.Step
		if before = s.Len(); proofs != nil {
			step = proofs.Derive(s.rule.Rule, f, out.Evidence)
		}
		row, effect := s.Put(f)
		if s.updated(1, s.Len()-before); proofs != nil {
			proofs.Record(step, row, effect)
		}
	})
}
