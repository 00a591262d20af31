package engine

import "github.com/fpop/fpop/internal/store"

// backlog measures what edits leave behind in logs and dictionaries. A finished Solve clears
// that away, but a solver that is only asked for goals may never see one.
type backlog struct {
	// opened lists the segments that have not been counted.
	opened  []opening
	garbage int
	// edited says that there has been a write since the last call, so that no answer is owed.
	edited bool
}

type opening struct {
	relation *Relation
	segment  int
}

// countBacklog counts the new segments, and seals them so that the next edit is noticed.
func (s *Solver) countBacklog() {
	for _, o := range s.opened {
		if log := o.relation.Log; log != nil {
			s.garbage += 1 + log.RemovalsIn(o.segment)
		}
	}
	for _, r := range s.changed {
		r.Log.Seal()
	}
	s.opened = s.opened[:0]
}

// clearBacklog waits for as much garbage as there are facts, so it costs constant time for each
// piece. The strata that have yet to read the logs are then to be solved afresh.
func (s *Solver) clearBacklog() {
	const least, leastIfEager = 1024, 6
	s.countBacklog()
	garbage := s.garbage + s.demand.Garbage
	due := s.edited && (garbage >= least && garbage >= s.env.CountFacts() || s.options.Eager && garbage >= leastIfEager)
	if s.edited = false; !due {
		return
	}
	s.demand.Drop()
	for n, r := range s.relations[:len(s.Program.Relations)] {
		if r.Retracted.N > 0 {
			t := r.insertedOnly()
			difference := r.Difference(t)
			s.strata[r.home.Stratum].Invalidate(false)
			r.Replace(t, difference)
			r.Retracted.Clear()
			s.env.Tables[n] = t
		}
	}
	for i, of := range s.Program.Strata {
		if s.isAwake(i) {
			s.strata[i].Invalidate(false)
			for _, n := range of.Relations() {
				s.env.Proofs.ForgetAll(n)
			}
		}
	}
	for _, r := range s.changed {
		if r.Log != nil && s.solves > 0 {
			r.Log.Fold() // the change feed will need it
		} else if r.Log != nil {
			r.Log.Seal()
			r.Log.Clear()
		}
	}
	s.freeUnused()
	s.env.Recount()
	s.demand.Garbage, s.backlog = 0, backlog{}
}

// freeUnused frees the values that nothing in the solver mentions.
func (s *Solver) freeUnused() {
	used := map[*dictionary][]bool{}
	for _, r := range s.relations {
		marks := make([][]bool, len(r.shared))
		for c, d := range r.shared {
			if used[d] == nil {
				used[d] = make([]bool, d.Len())
			}
			marks[c] = used[d]
		}
		mark := func(f store.Fact) bool {
			for c := range marks {
				marks[c][f.Key[c]] = true
			}
			return true
		}
		r.Table.Each(mark)
		r.EachBaseKey(mark)
		for _, log := range []*store.Log{r.Log, &r.feed} {
			if log != nil {
				log.Each(func(f store.Fact, _ int) { mark(f) })
			}
		}
	}
	for d, marks := range used {
		s.eachConstant(d, func(id uint32) {
			if int(id) < len(marks) {
				marks[id] = true
			}
		})
		for _, id := range d.Track() {
			if int(id) < len(marks) && !marks[id] {
				d.Free(id)
			}
		}
		d.Given(nil)
		d.references = nil // the next Solve counts them again
		s.markDue(d)
	}
	s.env.State++
}
