package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/value/dict"
)

// Clone returns an independent solver with the same facts. Queues are not
// copied, so a stratum that was stopped midway is solved again.
func (s *Solver) Clone() *Solver {
	s.ready()
	c := newSolver(s.Program, s.options)
	c.refused, c.begun, c.solves, c.removals = slices.Clone(s.refused), s.begun, s.solves, s.removals
	copy(c.awake, s.awake)
	copy(c.env.Times, s.env.Times)
	copy(c.env.Rules, s.env.Rules)
	copy(c.env.Updated, s.env.Updated)
	dicts := map[dict.Dict]dict.Dict{}
	clone := func(d dict.Dict) dict.Dict {
		if dicts[d] == nil {
			dicts[d] = d.Clone()
		}
		return dicts[d]
	}
	for i, d := range s.env.Dicts {
		c.env.Dicts[i] = clone(d)
	}
	for _, r := range s.relations {
		var twin *Relation
		if r.number >= 0 {
			twin = c.addRelation(r.Clone())
		} else {
			twin = &Relation{Decl: r.Decl, Relation: r.Clone(), solver: c, number: -1}
			for _, d := range r.dicts {
				twin.dicts = append(twin.dicts, clone(d))
			}
			c.addUnruled(twin)
		}
		if twin.feed, c.reported = *r.feed.Clone(nil), append(c.reported, twin); r.Log != nil {
			twin.Log = r.Log.Clone(twin.logged)
		}
		if r.changed {
			twin.markChanged()
		}
	}
	for i := range s.strata {
		c.strata[i] = s.strata[i].Clone(&c.env)
	}
	if s.env.Proofs != nil {
		c.env.Proofs = s.env.Proofs.Clone(c.env.Tables, c.env.Dicts)
	}
	return c
}

// Merge inserts every fact that was inserted into other and not retracted.
func (s *Solver) Merge(other *Solver) error {
	if s.busy.Load() || other.busy.Load() {
		return errBusy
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
func (s *Solver) Insert(fact *Derivation) {
	r := s.Write(fact.Relation, false)
	defer r.Recover()
	for c, value := range fact.Values {
		if column := r.Decl.Columns[c]; column.IsKey() {
			r.dicts[column.Place].InternAll(value, r.fact.Key[column.Place:][:1])
		} else {
			r.fact.Values[column.Place].Put(0, value, 0)
		}
	}
	r.Commit()
}

// sweep makes the dictionaries forget values that no fact has any more. It waits
// for as many removals as there are facts, so it costs constant time for each.
func (s *Solver) sweep() {
	const least = 1024
	if s.removals < least || s.removals < s.env.CountFacts() {
		return
	}
	live := map[dict.Dict][]bool{}
	for _, r := range s.relations {
		marks := make([][]bool, len(r.dicts))
		for c, d := range r.dicts {
			if live[d] == nil {
				live[d] = make([]bool, d.Len())
			}
			marks[c] = live[d]
		}
		feed := r.feed.Since(0)
		for _, facts := range []Facts{r.Table.Each, r.Inserted, feed.Plus.Each, feed.Minus.Each} {
			for f := range facts {
				for c, id := range f.Key {
					marks[c][id] = true
				}
			}
		}
	}
	for d, marks := range live {
		d.Sweep(marks)
	}
	s.env.Forget() // they hold the ids of constants
	s.removals = 0
}
