package engine

import "github.com/fpop/fpop/internal/compile/ir"

// Archive returns the facts that an unruled relation begins with, or nil for none. A file has
// such facts under a name, and their types are only known once a user mentions the relation.
// Solvers share the result until they write to it, so it must never change.
type Archive func(decl *ir.Relation) *Relation

// Archived returns an unruled relation that was only inserted into, for an [Archive].
// The solver must not be used again.
func (s *Solver) Archived(decl *ir.Relation) (*Relation, error) {
	if s.fileStaged(); len(s.refused) > 0 {
		return nil, s.refused[0]
	}
	return s.find(decl), nil
}

func (s *Solver) archived(decl *ir.Relation) *Relation {
	if s.Archive == nil {
		return nil
	}
	return s.Archive(decl)
}

// findOrEmpty returns a relation that may not be the solver's own, and is then only for reading.
func (s *Solver) findOrEmpty(decl *ir.Relation) *Relation {
	if r := s.find(decl); r != nil {
		return r
	}
	kept := s.archived(decl)
	if kept == nil {
		return s.newUnruled(decl)
	}
	return s.adopt(&Relation{Decl: decl, Relation: kept.Relation, solver: s, number: -1, home: kept.home, dicts: kept.dicts, shared: kept.shared})
}

// ownUnruled returns a relation that is new to the solver, for writing.
func (s *Solver) ownUnruled(decl *ir.Relation) *Relation {
	if kept := s.archived(decl); kept != nil {
		return s.adopt(s.cloneUnruled(kept))
	}
	return s.newUnruled(decl)
}

// adopt has archived facts count as having been there at the last Solve.
func (s *Solver) adopt(r *Relation) *Relation {
	if s.solves > 0 {
		r.startLog()
	}
	return r
}
