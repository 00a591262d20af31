package engine

import (
	"slices"
	"sync/atomic"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
)

// Relation is the part of a solver that belongs to one relation.
type Relation struct {
	Decl *ir.Relation
	store.Relation
	solver *Solver
	number int // -1 if it is unruled
	dicts  []dict.Dict
	shared []*dictionary // the same
	// home is the stratum that now concludes it, and its place there. It is -1 if none does.
	home program.Reader
	// feed is the log at the end of the last finished Solve.
	feed    store.Log
	changed bool // it is in the solver's list
	census  atomic.Pointer[census]
	editor
	// Most relations' lists fit here, which spares a small problem two allocations for each.
	fewDicts  [2]dict.Dict
	fewShared [2]*dictionary
}

// addRelation adds the program's next relation.
func (s *Solver) addRelation(stored store.Relation) *Relation {
	n := len(s.relations)
	lowered := s.Program.Relations[n]
	r := &Relation{Decl: lowered.Relation, Relation: stored, solver: s, number: n, home: program.Reader{Stratum: -1}}
	r.dicts, r.shared, r.Table.Workers = r.fewDicts[:0], r.fewShared[:0], s.options.Workers
	for _, d := range lowered.Dicts {
		r.share(&s.dicts[d])
	}
	if s.Program.Home[n] != nil {
		r.home = s.Program.Readers[n][0]
	}
	s.relations, s.env.Relations[n], s.env.Tables[n] = append(s.relations, r), &r.Relation, stored.Table
	return r
}

// share gives the next key column a dictionary.
func (r *Relation) share(d *dictionary) {
	if r.dicts, r.shared = append(r.dicts, d.Dict), append(r.shared, d); !r.Decl.Hidden {
		d.columns++
	}
}

// newUnruled returns an empty relation that is in no program.
func (s *Solver) newUnruled(decl *ir.Relation) *Relation {
	r := &Relation{Decl: decl, solver: s, number: -1, home: program.Reader{Stratum: -1}}
	r.Table = store.New(plan.NewShape(decl))
	r.Table.Workers = s.options.Workers
	for _, column := range decl.Columns {
		switch {
		case decl.Blocks() && column.Place > 0:
			r.share(r.shared[0])
		case column.IsKey():
			r.share(&dictionary{Dict: column.NewDict()})
		}
	}
	if s.solves > 0 {
		r.startLog()
	}
	return r
}

func (s *Solver) addUnruled(r *Relation) {
	if s.unruled == nil {
		s.unruled = map[*ir.Relation]*Relation{}
	}
	s.relations, s.unruled[r.Decl] = append(s.relations, r), r
}

func (s *Solver) find(decl *ir.Relation) *Relation {
	if n, ok := s.Program.Numbers[decl]; ok {
		return s.relations[n]
	}
	return s.unruled[decl]
}

// Relation returns the state of a relation for reading.
func (s *Solver) Relation(decl *ir.Relation) *Relation {
	s.ready()
	return s.findOrEmpty(decl)
}

// Relations returns the relations that users declared and the solver knows.
func (s *Solver) Relations() []*Relation {
	s.ready()
	return slices.DeleteFunc(slices.Clone(s.relations), func(r *Relation) bool { return r.Decl.Hidden })
}

// input reports whether the table holds exactly what was inserted.
func (r *Relation) input() bool {
	if r.number < 0 {
		return len(r.Decl.Orders) == 0 && !r.Decl.Blocks()
	}
	return r.solver.Program.Home[r.number] == nil
}

// dormant reports whether the relation belongs to an editable form that is not in use.
func (r *Relation) dormant() bool {
	return r.home.Stratum >= 0 && r.solver.strata[r.home.Stratum].Dormant()
}

// startLog comes before anything that remembers the table's facts has read them.
func (r *Relation) startLog() {
	if r.Log == nil {
		r.Log = store.NewLog(r.Table.Shape, r.logged)
	}
}

// logged wakes the strata that read the relation, other than its own.
func (r *Relation) logged(segment int) {
	s := r.solver
	r.markChanged()
	if r.tellGoals(segment); r.number < 0 {
		return
	}
	for _, reader := range s.Program.Readers[r.number] {
		if reader.At >= s.Program.Strata[reader.Stratum].Own && s.strata[reader.Stratum].Notify(reader.At, segment) {
			s.wake(reader.Stratum)
		}
	}
}

func (r *Relation) markChanged() {
	if !r.changed {
		r.changed, r.solver.changed = true, append(r.solver.changed, r)
	}
}

// applyRetractions does for an unruled relation what a stratum does for its own.
func (r *Relation) applyRetractions() {
	if r.Decl.Blocks() {
		t := r.insertedOnly()
		r.Replace(t, r.Difference(t))
	} else {
		w := r.Writer()
		for retracted := range r.Retracted.Each {
			w.RemoveKey(retracted.Key)
			r.EachInserted(retracted.Key, func(f store.Fact) { w.Put(f) })
		}
	}
	r.Retracted.Clear()
	r.Table.Recycle()
}

// insertedOnly returns a new table with what was inserted, and nothing that was derived.
func (r *Relation) insertedOnly() *store.Table {
	w := store.Writer{Table: r.Table.Emptied()}
	r.EachInserted(nil, func(f store.Fact) { w.Put(f) })
	return w.Table
}
