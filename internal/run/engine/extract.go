package engine

import (
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Fixed checks a pattern, and returns for each key column the one value that it allows, or nil.
// An atom without terms allows everything.
func (s *Solver) Fixed(atom *ir.Premise) ([]vec.Vec, error) {
	r := s.Relation(atom.Relation)
	values := make([]vec.Vec, r.Decl.Keys)
	if atom.Args == nil {
		return values, nil
	}
	p, err := r.Pattern(atom)
	if err != nil {
		return nil, err
	}
	for c, column := range r.Decl.Columns {
		if column.IsKey() && p.bound.Has(column.Place) {
			values[column.Place] = evaluate(atom, atom.Args[c])
		}
	}
	return values, nil
}

// Matches returns as inserts the facts that match a pattern which [Solver.Fixed] has accepted,
// unless it restricts nothing and so all do.
func (s *Solver) Matches(atom *ir.Premise) (matches *Edits, all bool) {
	r := s.Relation(atom.Relation)
	p, _ := r.Pattern(atom)
	if p.bound == 0 && p.thresholds == nil && p.twins == nil {
		return nil, true
	}
	matches = NewEdits(r.Decl)
	p.Matches(func(f store.Fact) bool {
		for c, column := range matches.Columns {
			values, at := r.cell(f, c)
			column.Put(uint32(len(matches.Retracts)), values, at)
		}
		matches.Retracts = append(matches.Retracts, false)
		return true
	})
	return matches, false
}
