package kit

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The orders and wildcard of most columns.
var (
	Int   = lattice.Discrete[int]()
	Text  = lattice.Discrete[string]()
	Least = lattice.Min[int]()
	Most  = lattice.Max[int]()
	Any   = rule.Any[int]()
)

// Var returns a variable for numbers.
func Var(name string) rule.Var[int] { return rule.NewVar[int](name) }

// Unary declares a set of numbers.
func Unary(name string) *rel.Rel1[int] { return rel.New1(name, Int) }

// Binary declares a set of pairs of numbers.
func Binary(name string) *rel.Rel2[int, int] { return rel.New2(name, Int, Int) }

// Ternary declares a set of triples of numbers.
func Ternary(name string) *rel.Rel3[int, int, int] { return rel.New3(name, Int, Int, Int) }

// Insert inserts each of values.
func Insert[T any](s *solve.Solver, r *rel.Rel1[T], values ...T) {
	for _, v := range values {
		r.Insert(s, v)
	}
}

// InsertPairs inserts each of pairs.
func InsertPairs[T any](s *solve.Solver, r *rel.Rel2[T, T], pairs [][2]T) {
	for _, p := range pairs {
		r.Insert(s, p[0], p[1])
	}
}

// InsertTriples inserts each of triples.
func InsertTriples[T any](s *solve.Solver, r *rel.Rel3[T, T, T], triples [][3]T) {
	for _, p := range triples {
		r.Insert(s, p[0], p[1], p[2])
	}
}

// InsertRange inserts the numbers from 0 to n-1.
func InsertRange(s *solve.Solver, r *rel.Rel1[int], n int) {
	for i := range n {
		r.Insert(s, i)
	}
}

// Chain returns the n edges from 0 through 1 to n.
func Chain(n int) [][2]int {
	edges := make([][2]int, n)
	for i := range edges {
		edges[i] = [2]int{i, i + 1}
	}
	return edges
}
