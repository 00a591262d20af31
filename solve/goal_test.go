package solve_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestSolveUntilWithTwoLatticeColumns(t *testing.T) {
	road, best := rel.New4("road", kit.Int, kit.Int, kit.Int, kit.Int), rel.New3("best", kit.Int, kit.Least, kit.Least)
	s := solve.MustCompile(rule.Set{rule.When(best.At(x, m, n), road.At(x, y, k, z)).Then(best.At(y, rule.Add(m, k), rule.Add(n, z)))}).New()
	best.Insert(s, 0, 0, 0)
	road.Insert(s, 0, 1, 1, 100)
	road.Insert(s, 0, 2, 5, 1)
	road.Insert(s, 2, 1, 5, 1)
	found, err := s.SolveUntil(t.Context(), best.At(one, kit.Any, kit.Any))
	kit.Equal(t, "found, with the best of both", found && err == nil && best.Has(s, 1, 1, 2), true)
}

// Each way of writing shortest paths meets weights of either sign, stops and edits.
func TestSolveUntilGivesOnlyFinalValues(t *testing.T) {
	u, v, d, w := kit.U, kit.V, kit.D, kit.W
	descending, plus := func(a, b int) int { return b - a }, func(a, b int) int { return a + b }
	even, zero := kit.Unary("even"), rel.New2("zero", kit.Int, kit.Int)
	step := func(value rule.Term[int], more ...rule.Premise) *rule.Rule {
		return rule.When(append([]rule.Premise{kit.Dist.At(u, d), kit.Edge.At(u, v, w)}, more...)...).Then(kit.Dist.At(v, value))
	}
	toEven, toOdd, guessed := step(rule.Add(d, w), even.At(v)), step(rule.Add(d, w), rule.Not(even.At(v))), step(rule.Add(d, w), zero.At(u, k))
	by := func(r *rule.Rule, key rule.Term[int]) order.Directive { return order.By(r, key, cmp.Compare) }
	relax, halves := rule.Set{kit.Relax}, rule.Set{toEven, toOdd}
	for name, p := range map[string]*solve.Program{
		"bare":                 paths,
		"function":             solve.MustCompile(rule.Set{step(rule.Call2(plus, d, w))}),
		"by value":             solve.MustCompile(relax, by(kit.Relax, d)),
		"by instance":          solve.MustCompile(relax, by(kit.Relax, rule.Add(d, w))),
		"by a joined estimate": solve.MustCompile(rule.Set{guessed}, by(guessed, rule.Add(d, k))),
		"by vertex":            solve.MustCompile(relax, by(kit.Relax, u)),
		"worst first":          solve.MustCompile(relax, order.By(kit.Relax, d, descending)),
		"worst instance first": solve.MustCompile(relax, order.By(kit.Relax, rule.Add(d, w), descending)),
		"oldest first":         solve.MustCompile(relax, order.FIFO(kit.Relax)),
		"two queues":           solve.MustCompile(halves, by(toEven, d), by(toOdd, d)),
		"one rule of two":      solve.MustCompile(halves, by(toEven, d)),
		"instances of one":     solve.MustCompile(halves, by(toEven, rule.Add(d, w))),
	} {
		for seed := range uint64(kit.Size(150)) {
			const vertices = 8
			random, s := rand.New(rand.NewPCG(seed, 0)), kit.Paths(p, nil)
			// Differences of heights make weights negative, and no cycle.
			height, edges := func(v int) int { return int(seed%2) * (v * 7 % 5) * 4 }, [][3]int(nil)
			for v := range vertices {
				zero.Insert(s, v, 0)
				even.Insert(s, v&^1)
			}
			for range 6 {
				for range random.IntN(8) {
					from, to := random.IntN(vertices), random.IntN(vertices)
					if e := [3]int{from, to, random.IntN(20) + height(from) - height(to)}; !slices.Contains(edges, e) {
						edges = append(edges, e)
						kit.Edge.Insert(s, e[0], e[1], e[2])
					}
				}
				if len(edges) > 0 && random.IntN(4) == 0 {
					kit.Edge.Retract(s, edges[0][0], edges[0][1], edges[0][2])
					edges = edges[1:]
				}
				goal := random.IntN(vertices)
				s.Configure(solve.MaxUpdates(random.IntN(12) - 4))
				if found, err := s.SolveUntil(t.Context(), kit.Dist.At(rule.Const(goal), kit.Any)); !errors.Is(err, solve.ErrLimit) {
					want, reached := kit.BellmanFord(edges)[goal]
					got, _ := kit.Dist.Get(s, goal)
					kit.Equal(t, fmt.Sprint(name, ", seed ", seed), fmt.Sprint(got, found, err), fmt.Sprint(want, reached, nil))
				}
			}
		}
	}
}

func TestSolveUntilStopsEarlyInEndlessSearches(t *testing.T) {
	cost, f := rel.New2("cost", kit.Int, lattice.Min[float64]()), rule.NewVar[float64]("f")
	for _, value := range []rule.Term[float64]{rule.Add(f, rule.Const(0.5)), rule.Call1(func(f float64) float64 { return f + 0.5 }, f)} {
		s := solve.MustCompile(rule.Set{rule.When(cost.At(x, f)).Then(cost.At(rule.Add(x, one), value))}).New(solve.MaxUpdates(100))
		cost.Insert(s, 0, 0)
		found, err := s.SolveUntil(t.Context(), cost.At(rule.Const(9), f))
		kit.Equal(t, "found", fmt.Sprint(found, err, cost.Has(s, 9, 4.5)), "true <nil> true")
	}
}
