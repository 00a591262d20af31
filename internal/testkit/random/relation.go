package random

import (
	"iter"
	"slices"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type (
	terms = []rule.Term[int]
	tuple = naive.Tuple
	query = func(*solve.Solver) []tuple
)

// relation gives relations of every arity one interface. A partition or an
// equivalence lacks some of it.
type relation struct {
	order.Relation
	at                            func(terms) rule.Atom
	insert, retract               func(*solve.Solver, tuple)
	has                           func(*solve.Solver, tuple) bool
	match                         func(*solve.Solver, terms) []tuple
	fact                          func(solve.Derivation) (tuple, bool)
	size                          func(*solve.Solver) int
	all, added, improved, removed query
	inserted                      query
}

type reader[Seq any] interface {
	order.Relation
	Len(*solve.Solver) int
	All(*solve.Solver) Seq
	Inserted(*solve.Solver) Seq
	Added(*solve.Solver) Seq
	Improved(*solve.Solver) Seq
	Removed(*solve.Solver) Seq
}

func reading[Seq any](r reader[Seq], collect func(Seq) []tuple) *relation {
	list := func(of func(*solve.Solver) Seq) query { return func(s *solve.Solver) []tuple { return collect(of(s)) } }
	return &relation{Relation: r, size: r.Len, all: list(r.All), inserted: list(r.Inserted), added: list(r.Added), improved: list(r.Improved), removed: list(r.Removed)}
}

func rows[Row any](convert func(Row) tuple) func(iter.Seq[Row]) []tuple {
	return func(seq iter.Seq[Row]) (found []tuple) {
		for row := range seq {
			found = append(found, convert(row))
		}
		return found
	}
}

func declare(spec *naive.Relation, known map[*naive.Relation]*relation) *relation {
	switch {
	case spec.Closure != naive.None:
		return declareBlocks(spec, known)
	case len(spec.Columns) > 0:
		return typeOf(spec.Columns[len(spec.Columns)-1]).declare(spec)
	}
	r, collect := rel.New0(spec.Name), rows(func(struct{}) tuple { return tuple{} })
	d := reading(r, collect)
	d.at = func(terms) rule.Atom { return r.At() }
	d.insert = func(s *solve.Solver, _ tuple) { r.Insert(s) }
	d.retract = func(s *solve.Solver, _ tuple) { r.Retract(s) }
	d.has = func(s *solve.Solver, _ tuple) bool { return r.Has(s) }
	d.match = func(s *solve.Solver, _ terms) []tuple { return collect(r.Match(s)) }
	d.fact = func(why solve.Derivation) (tuple, bool) { return tuple{}, r.Fact(why) }
	return d
}

// declare makes a relation whose last column is of c's type, and the others ints.
func (c *codec[T]) declare(spec *naive.Relation) (d *relation) {
	var p [4]lattice.Poset[int]
	for i, o := range spec.Columns {
		p[i] = posets[o]
	}
	switch len(spec.Columns) {
	case 1:
		r, convert := rel.New1(spec.Name, c.poset), func(a T) tuple { return tuple{c.encode(a)} }
		d = reading(r, rows(convert))
		d.at = func(a terms) rule.Atom { return r.At(c.native(a[0])) }
		d.insert = func(s *solve.Solver, t tuple) { r.Insert(s, c.decode(t[0])) }
		d.retract = func(s *solve.Solver, t tuple) { r.Retract(s, c.decode(t[0])) }
		d.has = func(s *solve.Solver, t tuple) bool { return r.Has(s, c.decode(t[0])) }
		d.match = func(s *solve.Solver, a terms) []tuple { return rows(convert)(r.Match(s, c.native(a[0]))) }
		d.fact = func(why solve.Derivation) (tuple, bool) { a, ok := r.Fact(why); return convert(a), ok }
	case 2:
		r := rel.New2(spec.Name, p[0], c.poset)
		d = reading(r, c.pairs)
		d.at = func(a terms) rule.Atom { return r.At(a[0], c.native(a[1])) }
		d.insert = func(s *solve.Solver, t tuple) { r.Insert(s, t[0], c.decode(t[1])) }
		d.retract = func(s *solve.Solver, t tuple) { r.Retract(s, t[0], c.decode(t[1])) }
		d.has = func(s *solve.Solver, t tuple) bool { return r.Has(s, t[0], c.decode(t[1])) }
		d.match = func(s *solve.Solver, a terms) []tuple { return c.pairs(r.Match(s, a[0], c.native(a[1]))) }
		d.fact = func(why solve.Derivation) (tuple, bool) { a, b, ok := r.Fact(why); return tuple{a, c.encode(b)}, ok }
	case 3:
		r, convert := rel.New3(spec.Name, p[0], p[1], c.poset), func(x rel.Row3[int, int, T]) tuple { return tuple{x.A, x.B, c.encode(x.C)} }
		d = reading(r, rows(convert))
		d.at = func(a terms) rule.Atom { return r.At(a[0], a[1], c.native(a[2])) }
		d.insert = func(s *solve.Solver, t tuple) { r.Insert(s, t[0], t[1], c.decode(t[2])) }
		d.retract = func(s *solve.Solver, t tuple) { r.Retract(s, t[0], t[1], c.decode(t[2])) }
		d.has = func(s *solve.Solver, t tuple) bool { return r.Has(s, t[0], t[1], c.decode(t[2])) }
		d.match = func(s *solve.Solver, a terms) []tuple { return rows(convert)(r.Match(s, a[0], a[1], c.native(a[2]))) }
		d.fact = func(why solve.Derivation) (tuple, bool) { row, ok := r.Fact(why); return convert(row), ok }
	default:
		r := rel.New4(spec.Name, p[0], p[1], p[2], c.poset)
		convert := func(x rel.Row4[int, int, int, T]) tuple { return tuple{x.A, x.B, x.C, c.encode(x.D)} }
		d = reading(r, rows(convert))
		d.at = func(a terms) rule.Atom { return r.At(a[0], a[1], a[2], c.native(a[3])) }
		d.insert = func(s *solve.Solver, t tuple) { r.Insert(s, t[0], t[1], t[2], c.decode(t[3])) }
		d.retract = func(s *solve.Solver, t tuple) { r.Retract(s, t[0], t[1], t[2], c.decode(t[3])) }
		d.has = func(s *solve.Solver, t tuple) bool { return r.Has(s, t[0], t[1], t[2], c.decode(t[3])) }
		d.match = func(s *solve.Solver, a terms) []tuple {
			return rows(convert)(r.Match(s, a[0], a[1], a[2], c.native(a[3])))
		}
		d.fact = func(why solve.Derivation) (tuple, bool) { row, ok := r.Fact(why); return convert(row), ok }
	}
	return d
}

func (c *codec[T]) pairs(seq iter.Seq2[int, T]) (found []tuple) {
	for a, b := range seq {
		found = append(found, tuple{a, c.encode(b)})
	}
	return found
}

func (d *relation) ofPairs(r interface {
	At(a, b rule.Term[int]) rule.Atom
	Has(s *solve.Solver, a, b int) bool
	Fact(solve.Derivation) (a, b int, ok bool)
}) *relation {
	d.at = func(a terms) rule.Atom { return r.At(a[0], a[1]) }
	d.has = func(s *solve.Solver, t tuple) bool { return r.Has(s, t[0], t[1]) }
	d.fact = func(why solve.Derivation) (t tuple, ok bool) { t[0], t[1], ok = r.Fact(why); return t, ok }
	return d
}

func (d *relation) writing(r interface {
	Insert(s *solve.Solver, a, b int)
	Retract(s *solve.Solver, a, b int)
}) {
	d.insert = func(s *solve.Solver, t tuple) { r.Insert(s, t[0], t[1]) }
	d.retract = func(s *solve.Solver, t tuple) { r.Retract(s, t[0], t[1]) }
}

func declareBlocks(spec *naive.Relation, known map[*naive.Relation]*relation) *relation {
	d := &relation{}
	var blocks func(*solve.Solver) iter.Seq[[]int]
	if spec.Closure == naive.Partition {
		r := rel.NewPartition(spec.Name, known[spec.Universe].Relation.(*rel.Rel1[int]))
		d.ofPairs(r).Relation, blocks = r, r.Blocks
	} else {
		r := rel.NewEquivalence[int](spec.Name)
		d.ofPairs(r).Relation, blocks = r, r.Blocks
		d.writing(r)
		d.inserted = func(s *solve.Solver) (found []tuple) {
			for a, b := range r.Inserted(s) {
				found = append(found, tuple{a, b})
			}
			return found
		}
	}
	d.all = func(s *solve.Solver) (found []tuple) {
		all := slices.Collect(blocks(s))
		for _, block := range all {
			for _, a := range block {
				for _, b := range slices.Concat(all...) {
					if slices.Contains(block, b) == (spec.Closure == naive.Equivalence) {
						found = append(found, tuple{a, b})
					}
				}
			}
		}
		return found
	}
	return d
}
