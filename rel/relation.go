package rel

import (
	"fmt"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type declarationBox = hide.Box[*ir.Relation]

// declaration is what every kind of relation has in common.
type declaration struct{ declarationBox }

// Name returns the name that the relation was declared with.
func (r *declaration) Name() string { return r.decl().Name }

// String returns the relation's name.
func (r *declaration) String() string { return r.Name() }

func (r *declaration) decl() *ir.Relation { return hide.Content(r.declarationBox) }

func (r *declaration) in(s *solve.Solver) *engine.Relation { return core(s).Relation(r.decl()) }

// stage is the one call that an Insert makes during a load, so it spells out core.
func (r *declaration) stage(s *solve.Solver) *engine.Stage {
	if s == nil {
		panic(engine.ErrNoSolver)
	}
	solver := hide.Open(s).Checked()
	if stage := solver.SameStage(r.decl()); stage != nil {
		return stage
	}
	return solver.Stage(r.decl())
}

func core(s *solve.Solver) *engine.Solver {
	if s == nil {
		panic(engine.ErrNoSolver)
	}
	return hide.Open(s).Checked()
}

func (r *declaration) at(terms ...hide.Opener[*ir.Term]) (atom rule.Atom) {
	p := &ir.Premise{Kind: ir.Atom, Relation: r.decl(), Args: make([]*ir.Term, len(terms))}
	for c, t := range terms {
		p.Args[c] = hide.OpenOrZero(t)
	}
	hide.Fill(&atom, p)
	return atom
}

// explained returns the values of why's fact, if that is of this relation.
func (r *declaration) explained(why solve.Derivation) ([]vec.Vec, bool) {
	if d := hide.Open(why); d != nil && d.Relation == r.decl() {
		return d.Values, true
	}
	return nil, false
}

func only[T any](column vec.Vec) T { return vec.Values[T](column)[0] }

// relation is what Rel0 to Rel8 have in common.
type relation struct{ declaration }

func declare(name string, columns ...ir.Column) relation {
	return relation{declaration{hide.In(ir.NewRelation(name, columns...))}}
}

// Len counts the facts, in constant time, except that the first call after a SolveFor goes through them.
func (r *relation) Len(s *solve.Solver) int { return r.in(s).Len() }

func column[T any](relation string, position int, order lattice.Poset[T]) ir.Column {
	if order == nil {
		panic(fmt.Sprintf("rel: column %d of %s has a nil order; pass one such as lattice.Discrete or lattice.Min", position, relation))
	}
	if discrete, ok := order.(interface{ NewDict() dict.Of[T] }); ok {
		return ir.Column{Type: &vec.Of[T]{}, NewDict: func() dict.Dict { return discrete.NewDict() }}
	}
	return ir.Column{Type: &vec.Of[T]{}, Order: poset.Of(order)}
}

// selection picks some facts of a relation.
type selection func(*engine.Relation) engine.Facts

func all(r *engine.Relation) engine.Facts { return r.All }

func inserted(r *engine.Relation) engine.Facts { return r.AllInserted }

func changed(how engine.Change) selection {
	return func(r *engine.Relation) engine.Facts { return r.Changes(how) }
}

func matching(atom rule.Atom) selection {
	return func(r *engine.Relation) engine.Facts {
		p, err := r.Pattern(hide.Open(atom))
		if err != nil {
			panic(err)
		}
		return p.Matches
	}
}
