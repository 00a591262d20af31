package kit

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// An Edit is a kind of program with a small edit, whose cost must not depend on the size.
type Edit struct {
	Name string
	// Setup returns a solver with about n facts, and the function that makes edit i and returns
	// what is then to hold.
	Setup func(n int) (s *solve.Solver, edit func(i int) (holds func() bool))
}

// Effort solves s, and returns the work of all kinds that that took, in bindings.
func Effort(t testing.TB, s *solve.Solver) int {
	t.Helper()
	before := hide.Open(s).Work()
	Solve(t, s)
	return hide.Open(s).Work() - before
}

var x, y, z, g = Var("x"), Var("y"), Var("z"), Var("g")

func solver(rules ...*rule.Rule) *solve.Solver { return solve.MustCompile(rules).New(solve.Workers(1)) }

// window is a relation of n rows in one group, whose oldest leaves as a new one joins.
func window[T any](name string, value func(int) T, rules func(*rel.Rel3[int, int, T]) *rule.Rule, holds func(s *solve.Solver, from, to int) bool, column lattice.Poset[T]) Edit {
	return Edit{name, func(n int) (*solve.Solver, func(int) func() bool) {
		row := rel.New3("row", Int, Int, column)
		s := solver(rules(row))
		group.Insert(s, 0)
		for i := range n {
			row.Insert(s, 0, i, value(i))
		}
		return s, func(i int) func() bool {
			row.Retract(s, 0, i, value(i))
			row.Insert(s, 0, n+i, value(n+i))
			return func() bool { return holds(s, i+1, n+i) }
		}
	}}
}

var (
	group  = Unary("group")
	result = Binary("result")
	least  = rel.New2("least", Int, Least)
)

func same(i int) int { return i }

func aggregate(name string, of func(rule.Var[int], rule.Term[int], ...rule.Premise) rule.Premise, term rule.Term[int], want func(from, to int) int) Edit {
	return window(name, same, func(row *rel.Rel3[int, int, int]) *rule.Rule {
		return rule.When(group.At(g), of(z, term, row.At(g, Any, y))).Then(result.At(g, z))
	}, func(s *solve.Solver, from, to int) bool {
		return result.Len(s) == 1 && result.Has(s, 0, want(from, to))
	}, Int)
}

func count(n rule.Var[int], _ rule.Term[int], body ...rule.Premise) rule.Premise {
	return rule.Count(n, body...)
}

func computed(name string, head rule.Term[int]) Edit {
	return window(name, same, func(row *rel.Rel3[int, int, int]) *rule.Rule {
		return rule.When(row.At(g, Any, y)).Then(result.At(g, head))
	}, func(s *solve.Solver, from, to int) bool {
		return result.Len(s) == to-from+1 && result.Has(s, 0, to+1) && !result.Has(s, 0, from)
	}, Int)
}

func isLeast(s *solve.Solver, from, _ int) bool {
	return least.Has(s, 0, from) && !least.Has(s, 0, from-1)
}

// cycles is a ring with three random chords from each vertex, which the edits remove.
func cycles(name string, rules func(edge *rel.Rel2[int, int]) rule.Set, size func(*solve.Solver) int) Edit {
	return Edit{name, func(n int) (*solve.Solver, func(int) func() bool) {
		edge, random := Binary("edge"), rand.New(rand.NewPCG(1, 1))
		s := solver(rules(edge)...)
		var chords [][2]int
		for v := range 3 * n {
			chords = append(chords, [2]int{v / 3, (v/3 + 2 + random.IntN(n-2)) % n})
		}
		InsertPairs(s, edge, append(Chain(n-1), chords...))
		return s, func(int) func() bool {
			chord := chords[random.IntN(len(chords))]
			edge.Retract(s, chord[0], chord[1])
			return func() bool { return size(s) == n }
		}
	}}
}

// Edits returns one for each kind of rule.
func Edits() []Edit {
	zero, one := rule.Const(0), rule.Const(1)
	next := func(i int) int { return i + 1 }
	sets, set := lattice.PowerSet[int](), rule.NewVar[lattice.Set[int]]("set")
	total, f, sums := rel.New1("total", lattice.Discrete[float64]()), rule.NewVar[float64]("f"), rule.NewVar[float64]("sum")
	three := lattice.KBest(3, cmp.Compare[int])
	best, labels := rel.New2("best", Int, three), rel.New2("labels", Int, sets)
	return []Edit{
		cycles("reach in cycles", func(edge *rel.Rel2[int, int]) rule.Set {
			return rule.Set{rule.Then(group.At(zero)), rule.When(group.At(x), edge.At(x, y)).Then(group.At(y))}
		}, group.Len),
		cycles("hops by a function", func(edge *rel.Rel2[int, int]) rule.Set {
			return rule.Set{rule.Then(least.At(zero, zero)), rule.When(least.At(x, z), edge.At(x, y)).Then(least.At(y, rule.Call1(next, z)))}
		}, least.Len),
		cycles("sets in cycles", func(edge *rel.Rel2[int, int]) rule.Set {
			return rule.Set{rule.Then(labels.At(zero, rule.Const(lattice.SetOf(1, 2)))), rule.When(labels.At(x, set), edge.At(x, y)).Then(labels.At(y, set))}
		}, labels.Len),
		cycles("computed keys in cycles", func(edge *rel.Rel2[int, int]) rule.Set {
			return rule.Set{rule.Then(group.At(zero)), rule.When(group.At(x), edge.At(x, y)).Then(group.At(rule.Call1(same, y)))}
		}, group.Len),
		aggregate("Count", count, y, func(from, to int) int { return to - from + 1 }),
		aggregate("Sum", rule.Sum[int], rule.Mul(y, rule.Const(2)), func(from, to int) int { return (from + to) * (to - from + 1) }),
		aggregate("Min", rule.Min[int], y, func(from, _ int) int { return from }),
		aggregate("Max", rule.Max[int], rule.Sub(zero, y), func(from, _ int) int { return -from }),
		window("Sum of floats", func(i int) float64 { return float64(i) / 4 }, func(row *rel.Rel3[int, int, float64]) *rule.Rule {
			return rule.When(rule.Sum(sums, f, row.At(Any, Any, f))).Then(total.At(sums))
		}, func(s *solve.Solver, from, to int) bool {
			return total.Len(s) == 1 && total.Has(s, float64((from+to)*(to-from+1))/8)
		}, lattice.Discrete[float64]()),
		window("minimum of a window", same, func(row *rel.Rel3[int, int, int]) *rule.Rule {
			return rule.When(row.At(g, Any, y)).Then(least.At(g, y))
		}, isLeast, Int),
		window("k best", same, func(row *rel.Rel3[int, int, int]) *rule.Rule {
			return rule.When(row.At(g, Any, y)).Then(best.At(g, rule.Call1(func(v int) lattice.Ranking[int] { return three.Of(v) }, y)))
		}, func(s *solve.Solver, from, _ int) bool {
			got, _ := best.Get(s, 0)
			return slices.Equal(slices.Collect(got.All()), []int{from, from + 1, from + 2})
		}, Int),
		computed("head by arithmetic", rule.Add(y, one)),
		computed("head by a function", rule.Call1(next, y)),
		{"ignored columns", func(n int) (*solve.Solver, func(int) func() bool) {
			traffic, trusted, banned := Binary("traffic"), Binary("trusted"), Binary("banned")
			s := solver(rule.When(traffic.At(x, g), trusted.At(Any, g), rule.Not(banned.At(Any, x)), banned.At(Any, Any)).Then(result.At(x, g)))
			InsertPairs(s, banned, [][2]int{{0, -1}})
			for i := range n {
				traffic.Insert(s, i, i%2)
				trusted.Insert(s, i, i%2)
			}
			return s, func(i int) func() bool {
				trusted.Retract(s, i, i%2)
				trusted.Insert(s, n+i, 0)
				banned.Retract(s, i, -1)
				banned.Insert(s, i+1, -1)
				return func() bool { return result.Len(s) == n }
			}
		}},
		{"equivalence", func(n int) (*solve.Solver, func(int) func() bool) {
			link, alike := Binary("link"), rel.NewEquivalence[int]("alike")
			s := solver(rule.When(link.At(x, y)).Then(alike.At(x, y)))
			InsertPairs(s, link, slices.DeleteFunc(Chain(n), func(pair [2]int) bool { return pair[1]%4 == 0 }))
			return s, func(i int) func() bool {
				block, last := 4*(i%(n/4)), 4*((i+n/4-1)%(n/4))
				link.Insert(s, last+1, last+2)
				link.Retract(s, block+1, block+2)
				return func() bool { return alike.Has(s, block, block+1) && !alike.Has(s, block, block+3) }
			}
		}},
		{"Each over a growing set", func(n int) (*solve.Solver, func(int) func() bool) {
			s, all := solver(rule.When(labels.At(g, set), rule.Each(x, set, lattice.Set[int].All)).Then(result.At(g, x))), make([]int, n)
			for i := range all {
				all[i] = i
			}
			held := lattice.SetOf(all...)
			labels.Insert(s, 0, held)
			return s, func(i int) func() bool {
				held = held.With(n + i)
				labels.Insert(s, 0, held)
				return func() bool { return result.Len(s) == n+i+1 }
			}
		}},
	}
}
