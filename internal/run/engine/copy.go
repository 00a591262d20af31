package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
)

// Clone returns an independent solver with the same facts. Queues are not
// copied, so a stratum that was stopped midway is solved again.
func (s *Solver) Clone() *Solver {
	s.ready()
	c := newSolver(s.Program, s.options)
	c.refused, c.begun, c.solves = slices.Clone(s.refused), s.begun, s.solves
	c.Archive = s.Archive
	copy(c.awake, s.awake)
	copy(c.env.Times, s.env.Times)
	copy(c.env.Rules, s.env.Rules)
	copy(c.env.Updated, s.env.Updated)
	for i := range s.dicts {
		c.cloneDictionary(&c.dicts[i], &s.dicts[i])
		c.env.Dicts[i] = c.dicts[i].Dict
	}
	for _, r := range s.relations {
		var twin *Relation
		if r.number >= 0 {
			twin = c.addRelation(r.Clone())
		} else {
			twin = c.cloneUnruled(r)
			c.addUnruled(twin)
		}
		if twin.feed, c.reported = *r.feed.Clone(nil), append(c.reported, twin); r.Log != nil {
			twin.Log = r.Log.Clone(twin.logged)
		}
		if twin.home = r.home; r.changed {
			twin.markChanged()
		}
	}
	for i := range s.strata {
		c.strata[i] = s.strata[i].Clone(&c.env)
	}
	if s.env.Proofs != nil {
		c.env.Proofs = s.env.Proofs.Clone(c.env.Tables, c.env.Dicts)
	}
	c.copyGoals(s)
	return c
}

// cloneUnruled copies the facts of another solver's relation.
func (s *Solver) cloneUnruled(r *Relation) *Relation {
	twin := &Relation{Decl: r.Decl, Relation: r.Clone(), solver: s, number: -1, home: r.home}
	for place, d := range r.shared {
		if place > 0 && d == r.shared[0] {
			twin.share(twin.shared[0])
		} else {
			twin.share(s.cloneDictionary(&dictionary{}, d))
		}
	}
	return twin
}

func (s *Solver) cloneDictionary(to, from *dictionary) *dictionary {
	if to.Dict = from.Clone(); from.references != nil {
		to.references = from.references.Clone(to.Dict)
	}
	if from.due {
		s.markDue(to)
	}
	return to
}

// Merge inserts every fact that was inserted into other and not retracted.
func (s *Solver) Merge(other *Solver) error {
	if s.busy.Load() || other.busy.Load() {
		return errBusy
	}
	if err := s.Writable(); err != nil {
		return err
	}
	if s.Program != other.Program {
		return fault.New(fault.ErrInvalid, "Merge was given a solver of another program; make both with New on the same Program")
	}
	if s == other {
		return nil
	}
	other.fileStaged()
	for _, from := range other.relations {
		for f := range from.Inserted {
			s.Insert(from.Copy(f))
		}
	}
	return nil
}

// Insert inserts a fact that [Relation.Copy] took from any solver.
func (s *Solver) Insert(fact *Derivation) { s.writeRow(fact.Relation, fact.Values, 0, false) }
