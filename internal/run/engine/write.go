package engine

import (
	"errors"
	"sync/atomic"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// editor assembles the fact of an Insert or Retract, a column at a time.
type editor struct {
	fact       store.Fact
	cells      []cell
	one        []vec.Vec // room for a value of each column
	stage      *Stage
	streak     int // inserts since the last Solve or stage
	retracting bool
	unknown    bool // some key has no id
	// While a loop is reading the relation, writes wait in deferred.
	loops            atomic.Int32
	deferred         store.Rows
	deferredRetracts []bool
	// edits is the relation's part of the solver's journal.
	edits *Edits
}

// cell is the typed way into one column of the fact: a *typedCell.
type cell interface{ isCell() }

type typedCell[T any] struct {
	dict  dict.Of[T]
	id    *uint32
	value *T
}

func (*typedCell[T]) isCell() {}

// Write begins an Insert or a Retract. The caller defers [Relation.Recover],
// calls [Set] for each column, and then [Relation.Commit].
func (s *Solver) Write(decl *ir.Relation, retracting bool) *Relation {
	s.refuseIfBusy()
	s.refuseIfReadOnly()
	s.numberer.finish()
	s.gather()
	r := s.written
	if r == nil || r.Decl != decl {
		r = s.writable(decl)
	}
	r.fileStaged()
	r.retracting, r.unknown = retracting, false
	return r
}

func (s *Solver) writable(decl *ir.Relation) *Relation {
	r := s.find(decl)
	if r == nil {
		r = s.ownUnruled(decl)
		s.addUnruled(r)
	}
	if r.cells == nil {
		r.cells, r.fact.Key = make([]cell, len(decl.Columns)), make([]uint32, decl.Keys)
		for _, like := range r.Table.Types {
			column := like.New()
			column.Resize(1)
			r.fact.Values = append(r.fact.Values, column)
		}
	}
	s.written = r
	return r
}

// Set gives column c of the fact being written the value v.
func Set[T any](r *Relation, c int, v T) {
	cell, ok := r.cells[c].(*typedCell[T])
	if !ok {
		cell = newCell[T](r, c)
	}
	switch {
	case cell.dict == nil:
		*cell.value = v
		return
	case r.retracting:
		*cell.id = cell.dict.Find(v)
	default:
		*cell.id = cell.dict.Intern(v)
	}
	if *cell.id == vec.None {
		r.unknown = true
	}
}

func newCell[T any](r *Relation, c int) *typedCell[T] {
	cell := &typedCell[T]{}
	if column := r.Decl.Columns[c]; column.IsKey() {
		cell.dict, cell.id = r.dicts[column.Place].(dict.Of[T]), &r.fact.Key[column.Place]
	} else {
		cell.value = &vec.Values[T](r.fact.Values[column.Place])[0]
	}
	r.cells[c] = cell
	return cell
}

// writeRow inserts or retracts the fact at position i of some columns.
func (s *Solver) writeRow(decl *ir.Relation, columns []vec.Vec, i uint32, retracting bool) {
	r := s.Write(decl, retracting)
	defer r.Recover()
	if r.one == nil {
		r.one = newColumns(decl)
	}
	for c, values := range columns {
		column := &decl.Columns[c]
		if !column.IsKey() {
			r.fact.Values[column.Place].Put(0, values, i)
			continue
		}
		id := r.fact.Key[column.Place:][:1]
		if r.one[c].Put(0, values, i); retracting {
			r.dicts[column.Place].FindAll(r.one[c], id)
		} else {
			r.dicts[column.Place].InternAll(r.one[c], id)
		}
		r.unknown = r.unknown || id[0] == vec.None
	}
	r.Commit()
}

// Recover turns a panic while a fact was being written, such as that of an
// unhashable key, into an error from the next Solve. It must be deferred.
func (r *Relation) Recover() {
	if cause := recover(); cause != nil && !r.retracting {
		r.refuse(fault.Recovered(cause))
	}
}

func (r *Relation) refuse(err error) {
	problem, ok := errors.AsType[*fault.Error](err)
	if !ok {
		problem = &fault.Error{Relation: r.Decl.Name, Err: fault.In(r.Decl.Name, fault.New(err, "the inserted fact was not stored"))}
	}
	if j := r.solver.journal; j != nil && j.Refused == nil {
		j.Refused = problem
	}
	const most = 10 // of a million bad facts, the first few say enough
	if len(r.solver.refused) < most {
		r.solver.refused.Add(problem)
	}
}

// Commit inserts or retracts the fact.
func (r *Relation) Commit() {
	switch {
	case r.unknown && !r.retracting:
		r.refuse(store.NaN(r.Decl.Name))
	case r.unknown:
	case r.loops.Load() > 0:
		r.deferred.Add(r.fact)
		r.deferredRetracts = append(r.deferredRetracts, r.retracting)
	default:
		r.write(r.fact, r.retracting)
	}
}

func (r *Relation) write(f store.Fact, retracting bool) {
	if len(f.Values) > 0 {
		r.solver.busy.Store(true)
		defer r.solver.busy.Store(false)
	}
	if !r.input() {
		keys := r.BaseKeys()
		if r.writeBase(f, retracting); r.BaseKeys() != keys {
			r.refer(f.Key, store.All(len(f.Key)), r.BaseKeys()-keys)
		}
	} else if w := r.Writer(); !retracting {
		w.Put(f)
	} else if w.Remove(f) && r.Log == nil {
		r.refer(f.Key, store.All(len(f.Key)), -1)
	}
	if r.solver.journal != nil {
		r.record(f, retracting)
	}
	if !retracting {
		r.countInsert()
	}
}

// writeBase is write for a relation whose table has more than what was inserted.
func (r *Relation) writeBase(f store.Fact, retracting bool) {
	switch s := r.solver; {
	case r.number >= 0:
		if st := &s.strata[r.home.Stratum]; retracting && st.Retract(r.home.At, f) || !retracting && st.Insert(r.home.At, f) {
			s.wake(r.home.Stratum)
		}
		r.tellGoalsOfBase(f, retracting)
	case !retracting:
		new(r.Writer()).Put(f)
		r.Insert(f)
	case r.Retract(f):
		r.markChanged()
	}
}

// Inserted visits the facts that were inserted and not retracted.
func (r *Relation) Inserted(visit func(store.Fact) bool) {
	if r.input() {
		r.Table.Each(visit)
	} else if r.Base != nil {
		r.Base.Each(visit)
	}
}

// loop brackets a loop over the relation's facts, in which the user may write.
func (r *Relation) loop() (end func()) {
	r.solver.ready()
	r.solver.iterations.Add(1)
	r.loops.Add(1)
	return r.endLoop
}

func (r *Relation) endLoop() {
	r.solver.iterations.Add(-1)
	if r.loops.Add(-1) > 0 || r.deferred.N == 0 {
		return
	}
	for i, retracting := range r.deferredRetracts {
		if err := guarded(func() { r.write(r.deferred.Fact(i), retracting) }); err != nil && !retracting {
			r.refuse(err)
		}
	}
	r.deferred, r.deferredRetracts = store.Rows{}, nil
}
