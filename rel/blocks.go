package rel

import (
	"fmt"
	"iter"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// blocks is what a partition and an equivalence have in common.
type blocks[T any] struct{ declaration }

func declareBlocks[T any](name string, kind ir.RelationKind, member ir.Column, universe *ir.Relation) blocks[T] {
	r := ir.NewRelation(name, member, member)
	r.Kind, r.Universe = kind, universe
	return blocks[T]{declaration{hide.In(r)}}
}

// At applies the relation to terms, for a premise or a head.
func (r *blocks[T]) At(a, b rule.Term[T]) rule.Atom { return r.at(a, b) }

// Has reports whether the relation holds of a and b, in constant time.
func (r *blocks[T]) Has(s *solve.Solver, a, b T) bool {
	p := engine.Pattern{Relation: r.in(s)}
	engine.Fix(&p, 0, a)
	engine.Fix(&p, 1, b)
	return p.Exists()
}

// Blocks yields the members of each block, in no particular order. The caller may
// keep the slices.
func (r *blocks[T]) Blocks(s *solve.Solver) iter.Seq[[]T] {
	return func(yield func([]T) bool) { engine.Blocks(r.in(s), yield) }
}

// Fact returns the pair that why explains, and whether it is of this relation.
func (r *blocks[T]) Fact(why solve.Derivation) (a, b T, ok bool) {
	values, ok := r.explained(why)
	if !ok {
		return a, b, false
	}
	return only[T](values[0]), only[T](values[1]), true
}

// A Partition holds of two members of a universe that are in different blocks. It
// is symmetric, begins as one block, and is refined by its rules in linear space
// and O(n log n) time for each letter, never pair by pair.
//
// A rule for it has the head At(s, t), and premises that each concern only one of
// the two. In one of four ways:
//
//	When(accepts.At(s), state.At(t), Not(accepts.At(t)))              // two sets
//	When(output.At(s, a), output.At(t, b), Ne(a, b))                  // labels
//	When(edge.At(c, s, s2), edge.At(c, t, t2), partition.At(s2, t2))  // transitions
//	When(move.At(c, s, s2), state.At(t),
//		ForAll(move.At(c, t, t2), partition.At(s2, t2)))              // choices
//
// The last lets a state have any number of moves on a letter, and parts s from t if t
// cannot match one. Its blocks are the classes of strong bisimulation, found by Paige
// and Tarjan's algorithm in O(m log n) time for m moves on any number of letters.
//
// Any other shape is an error from Compile. Solve returns solve.ErrPartition, with
// the state at fault, unless the two-set rules together put every state on some
// side, each state has exactly one label or transition for each letter in use, and the
// t of a rule with ForAll ranges over the whole universe.
// After any change to its premises a partition is solved again in full.
type Partition[T any] struct{ blocks[T] }

// NewPartition declares a partition of the facts of universe, whose column must be
// discrete.
func NewPartition[T any](name string, universe *Rel1[T]) *Partition[T] {
	if universe == nil || universe.decl().Keys != 1 {
		panic(fmt.Sprintf("rel: the universe of partition %s is nil or ordered; declare it first, with lattice.Discrete", name))
	}
	return &Partition[T]{declareBlocks[T](name, ir.Partition, universe.decl().Columns[0], universe.decl())}
}

// An Equivalence holds of two values in one block. It is reflexive on the values
// that some fact mentions, symmetric and transitive, and runs on union-find. Rules
// see every implied pair, and may conclude it recursively. A removal redoes the block
// that it touches.
type Equivalence[T comparable] struct{ blocks[T] }

// NewEquivalence declares an equivalence.
func NewEquivalence[T comparable](name string) *Equivalence[T] {
	return &Equivalence[T]{declareBlocks[T](name, ir.Equivalence, column(name, 0, lattice.Discrete[T]()), nil)}
}

// Insert puts a and b in one block.
func (r *Equivalence[T]) Insert(s *solve.Solver, a, b T) { r.pairs().Insert(s, a, b) }

// Retract takes back a pair, given as it was inserted. Any other is left alone.
func (r *Equivalence[T]) Retract(s *solve.Solver, a, b T) { r.pairs().Retract(s, a, b) }

// Inserted yields the pairs that were inserted and not retracted, each once and exactly
// as given, in no particular order. It needs no Solve.
func (r *Equivalence[T]) Inserted(s *solve.Solver) iter.Seq2[T, T] { return r.pairs().Inserted(s) }

func (r *Equivalence[T]) pairs() *Rel2[T, T] { return &Rel2[T, T]{relation{r.declaration}} }
