package stratum

import (
	"math"

	"github.com/fpop/fpop/internal/run/maintain"
)

// costs is what a stratum knows of its own, in units of work.
type costs struct {
	// solving is the work of the last time that it was solved whole, and facts how many it then read and held.
	solving, facts int
	// began is the runner's count when the present edit or rebuild began, and changed how many facts that edit changed.
	began, changed int
	// large says that the edit took away a good share of some relation.
	large bool
	// waste is what removals have cost beyond what they changed.
	waste int
}

func (s *Stratum) facts(relations []int) (n int) {
	for _, relation := range relations {
		n += s.env.Tables[relation].Len()
	}
	return n
}

// solvingCost estimates what it would take to solve the stratum afresh.
func (s *Stratum) solvingCost() int {
	const leastRate, workPerRow = 2, 16
	now := s.facts(s.of.Reads)
	rate := float64(s.costs.solving) / float64(max(1, s.costs.facts))
	if now/4 > s.costs.facts || s.of.Elements != nil {
		rate = max(rate, leastRate)
	}
	cost := rate * float64(now)
	for at := range s.of.Own {
		// Bindings leave out the cost of storing facts one at a time, and of queueing them.
		stored := s.relation(at)
		if stored.Base != nil {
			cost += workPerRow * float64(stored.Base.Len())
		}
		if !stored.Table.HoldsSets() {
			cost += workPerRow * float64(stored.Table.Len())
		}
	}
	return int(min(cost, math.MaxInt/2))
}

// allowedWork is how much an overdeletion may do before it gives way to a rebuild. With ranks it
// seldom has far to go, and a rebuild costs about two fresh solves, so it is given longer.
func (s *Stratum) allowedWork() int {
	switch {
	case s.env.Eager:
		return math.MaxInt
	case s.ranked && !s.costs.large:
		return s.solvingCost() / 4 * 3
	default:
		return s.solvingCost() / 4
	}
}

// weigh notes the size of the changes, and reports whether they are too many to go through one by one.
func (s *Stratum) weigh() (tooMany bool) {
	const share, least, workPerChange = 16, 256, 6
	s.costs.began, s.costs.changed, s.costs.large = s.env.Worker().Work, 0, false
	for i := range s.changes {
		c := &s.changes[i]
		lost := c.Minus.Len() + s.relation(c.At).Retracted.N
		if s.costs.changed += lost; c.At >= s.of.Own {
			s.costs.changed += c.Plus.Len()
		}
		s.costs.large = s.costs.large || lost >= least && share*lost >= s.relation(c.At).Table.Len()
	}
	work := workPerChange * s.costs.changed
	return work > 4*maintain.LeastWork && s.mayRebuild() && (work > s.solvingCost() || 3*s.costs.changed > s.facts(s.of.Reads[s.of.Own:]) && len(s.of.Reads) > s.of.Own)
}

// mayRebuild reports whether a rebuild that is not needed would fit in the budget.
func (s *Stratum) mayRebuild() bool { return s.env.MaxUpdates < 0 }

// wasteful reports, after a removal, whether removals have by now wasted enough to pay for
// the state that would make them cheap.
func (s *Stratum) wasteful() bool {
	const workPerChange = 128
	excess := s.env.Worker().Work - s.costs.began - workPerChange*(s.costs.changed+1)
	if s.env.Eager {
		s.costs.waste++
		return s.costs.waste > 1 && s.mayRebuild()
	}
	if excess <= 0 || s.costs.large {
		return false
	}
	excess -= workPerChange * s.overdeletion.Changed()
	s.costs.waste += max(0, excess)
	return s.costs.waste > maintain.LeastWork && s.costs.waste > s.solvingCost()/4 && s.mayRebuild()
}
