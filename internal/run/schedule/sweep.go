package schedule

import "slices"

// sweeps is rounds over relations of sets that notice when they keep coming back to the same groups,
// as on a deep graph. It then searches depth-first for which group leads to which, and sweeps through them
// in reverse postorder. Without cycles one sweep is enough.
type sweeps struct {
	*rounds
	// visits counts the tasks of rounds, and askedAt did when a search was last considered. Each
	// search waits for four times as many as the one before.
	visits, askedAt, searches int
	search                    *groupSearch
	// order is the result of the last search. The present sweep has come to next, and found so many groups waiting.
	order       []group
	next, found int
}

// group is one of the relation with the place at.
type group struct{ at, number uint32 }

func (s *sweeps) Next(w *Wave) bool {
	if s.search == nil && s.order == nil && s.due() {
		s.search, s.searches = newGroupSearch(s.Config), s.searches+1
	}
	if s.search != nil {
		if g, ok := s.search.next(); ok {
			s.take(w, g)
			w.Observer = s.search
			return true
		}
		s.order, s.next, s.found, s.search = s.search.postorder, 0, 0, nil
		slices.Reverse(s.order)
	}
	for s.order != nil {
		for ; s.next < len(s.order); s.next++ {
			if g := s.order[s.next]; s.Deltas[g.at].Waits(g.number) {
				s.next, s.found = s.next+1, s.found+1
				s.take(w, g)
				return true
			}
		}
		s.endSweep()
	}
	if !s.rounds.Next(w) {
		return false
	}
	s.visits += w.Feed.N
	return true
}

func (s *sweeps) take(w *Wave, g group) {
	s.start(w, int(g.at), s.Deltas[g.at].TakeGroup(w.Feed.Items[:0], g.number))
}

// endSweep goes back to rounds once going through the order would cost more than the few groups that still wait.
func (s *sweeps) endSweep() {
	const sparse = 64
	if s.found <= len(s.order)/sparse {
		s.order = nil
	}
	s.next, s.found = 0, 0
	for _, d := range s.Deltas {
		d.Prune()
	}
}

// due reports whether rework is likely to pay for taking groups one at a time. Next to large sets that costs little.
func (s *sweeps) due() bool {
	const least, largeSet, lightRevisits = 1 << 10, 16, 4
	if s.visits < max(least, s.askedAt+s.askedAt/32) && !s.Eager {
		return false
	}
	s.askedAt = s.visits
	needed := 1 << (2 * s.searches)
	if groups, facts := s.count(); facts < largeSet*groups && !s.Eager {
		needed *= lightRevisits
	}
	return s.revisits() >= needed && s.PassesSets() && !s.Partial()
}

func (s *sweeps) count() (groups, facts int) {
	for _, d := range s.Deltas {
		groups, facts = groups+d.Table.Primary.Groups.Len(), facts+d.Table.Len()
	}
	return groups, facts
}

// revisits returns how often rounds have gone through all groups, with an allowance for the strays in a forest.
func (s *sweeps) revisits() int {
	groups, _ := s.count()
	return max(0, s.visits-groups/4) / max(1, groups)
}

// Revisits reports whether a scheduler is one that turns to sweeps, and about how often its rounds have come back to each group.
func Revisits(s Scheduler) (n int, maySweep bool) {
	if s, ok := s.(*sweeps); ok && s.PassesSets() {
		return s.revisits(), true
	}
	return 0, false
}

func (s *sweeps) Recall() { s.search, s.order = nil, nil }
func (s *sweeps) Rest()   { *s = sweeps{rounds: s.rounds} }
