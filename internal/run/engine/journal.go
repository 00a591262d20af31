package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Journal is the inserts and retractions made in a solver, also those that changed nothing. It
// holds values and no ids, so it outlives any dictionary and fits any solver of the program.
type Journal struct {
	Relations []*Edits
	// Len counts the edits.
	Len int
	// Refused is why the first insert that failed did, even if a Solve has reported it.
	Refused error
}

// Edits is one relation's part of a journal, in order.
type Edits struct {
	Decl     *ir.Relation
	Columns  []vec.Vec
	Retracts []bool
}

// NewEdits returns no edits to a relation.
func NewEdits(decl *ir.Relation) *Edits { return &Edits{Decl: decl, Columns: newColumns(decl)} }

func newColumns(decl *ir.Relation) []vec.Vec {
	columns := make([]vec.Vec, len(decl.Columns))
	for c := range columns {
		columns[c] = decl.Columns[c].Type.New()
	}
	return columns
}

// BeginJournal has writes recorded until [Solver.EndJournal].
func (s *Solver) BeginJournal() {
	s.numberer.finish()
	s.journal = &Journal{}
}

// EndJournal returns what was recorded, which then never changes.
func (s *Solver) EndJournal() *Journal {
	s.fileStaged()
	j := s.journal
	for _, e := range j.Relations {
		s.find(e.Decl).edits = nil
	}
	s.journal = nil
	return j
}

// ForgetRefused keeps the next Solve from reporting the inserts that failed.
func (s *Solver) ForgetRefused() { s.refused = nil }

// journaled returns the edits, for the caller to add n to.
func (r *Relation) journaled(n int) *Edits {
	j := r.solver.journal
	if j.Len += n; r.edits == nil {
		r.edits = NewEdits(r.Decl)
		j.Relations = append(j.Relations, r.edits)
	}
	return r.edits
}

func (r *Relation) record(f store.Fact, retracting bool) {
	e := r.journaled(1)
	for c, column := range e.Columns {
		values, at := r.cell(f, c)
		if len(e.Retracts) == 0 {
			column.Reserve(2) // most commits are small, and a watcher may hold thousands
		}
		column.Put(uint32(len(e.Retracts)), values, at)
	}
	e.Retracts = append(e.Retracts, retracting)
}

// recordAll records the insertion of the first n rows of some columns.
func (r *Relation) recordAll(columns []vec.Vec, n int) {
	e := r.journaled(n)
	for c, column := range e.Columns {
		column.Append(columns[c], 0, n)
	}
	e.Retracts = append(e.Retracts, make([]bool, n)...)
}

// Apply makes the edits.
func (s *Solver) Apply(e *Edits) {
	for i := 0; i < len(e.Retracts); {
		st := s.stageOf(e.Decl)
		if st == nil || e.Retracts[i] {
			s.writeRow(e.Decl, e.Columns, uint32(i), e.Retracts[i])
			i++
			continue
		}
		run := e.Retracts[i:min(len(e.Retracts), i+stageSize-st.n)]
		if end := slices.Index(run, true); end >= 0 {
			run = run[:end]
		}
		for c, column := range st.columns {
			column.Resize(st.n)
			column.Append(e.Columns[c], i, i+len(run))
			column.Resize(stageSize)
		}
		if i, st.n = i+len(run), st.n+len(run); st.n == stageSize {
			st.seal()
		}
	}
}

// Undo leaves each fact that the edits mention inserted only if it is so in before, which it only reads.
func (s *Solver) Undo(e *Edits, before *Solver) {
	old, one := before.findOrEmpty(e.Decl), newColumns(e.Decl)
	inserted, f := old.Base, store.Fact{Key: make([]uint32, e.Decl.Keys)}
	if old.input() {
		inserted = old.Table
	}
	for c, column := range e.Columns {
		if !e.Decl.Columns[c].IsKey() {
			f.Values = append(f.Values, column)
		}
	}
	for f.At = range uint32(len(e.Retracts)) {
		for c, column := range e.Decl.Columns {
			if column.IsKey() {
				one[c].Put(0, e.Columns[c], f.At)
				old.dicts[column.Place].FindAll(one[c], f.Key[column.Place:][:1])
			}
		}
		was := inserted != nil && !slices.Contains(f.Key, vec.None) && inserted.Holds(f)
		if was == e.Retracts[f.At] {
			s.writeRow(e.Decl, e.Columns, f.At, !was)
		}
	}
}
