package order_test

import (
	"cmp"
	"fmt"
	"maps"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	bare     = solve.MustCompile(rule.Set{kit.Relax})
	dijkstra = solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, kit.D, cmp.Compare))
)

func TestEachEdgeIsRelaxedOnce(t *testing.T) {
	edges := kit.Grid(75, 1, 1000)
	for name, p := range map[string]*solve.Program{
		"by distance":     dijkstra,
		"by new distance": solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, rule.Add(kit.D, kit.W), cmp.Compare)),
		"with no order":   bare,
	} {
		t.Run(name, func(t *testing.T) {
			s := kit.Paths(p, edges, solve.Workers(1))
			kit.AtMost(t, "firings", kit.Work(t, s), len(edges))
			kit.WantDistances(t, s, edges)

			kit.Edge.Insert(s, 5000, -1, 7)
			kit.AtMost(t, "firings for a dead end", kit.Work(t, s), 3)
			kit.Equal(t, "added", len(maps.Collect(kit.Dist.Added(s))), 1)
		})
	}
}

func TestBareRulesWithAStartRuleAreDijkstra(t *testing.T) {
	edges, start := kit.Grid(40, 1, 1000), kit.Unary("start")
	s := solve.MustCompile(rule.Set{rule.When(start.At(kit.U)).Then(kit.Dist.At(kit.U, rule.Const(0))), kit.Relax}).New(solve.Workers(1))
	kit.InsertTriples(s, kit.Edge, edges)
	start.Insert(s, 0)
	kit.AtMost(t, "firings", kit.Work(t, s), len(edges)+1)
	kit.WantDistances(t, s, edges)
}

// trap is a chain of detours, each worth twice the next but dearer to enter.
// Best-first finishes all that follows a detour before taking it: 2^stages steps.
func trap(stages int) (edges [][3]int) {
	for i := range stages {
		gain := 1 << (stages - i)
		edges = append(edges, [3]int{2 * i, 2*i + 2, 0}, [3]int{2 * i, 2*i + 1, gain}, [3]int{2*i + 1, 2*i + 2, -2 * gain})
	}
	return edges
}

func TestNegativeWeightsStayWithinBellmanFord(t *testing.T) {
	edges := trap(40)
	s := kit.Paths(bare, edges, solve.MaxUpdates(1e6))
	kit.AtMost(t, "firings", kit.Work(t, s), 81*len(edges))
	kit.WantDistances(t, s, edges)
	kit.Mentions(t, s.Plan(), "gave way to rounds")

	directed := kit.Paths(dijkstra, edges, solve.MaxUpdates(81*len(edges)))
	kit.WantError(t, directed.Solve(t.Context()), solve.ErrLimit) // a directive is obeyed, even into the trap
}

func TestLongestPathsStayWithinBellmanFord(t *testing.T) {
	edges, longest := trap(40), rel.New2("longest", kit.Int, kit.Most)
	s := solve.MustCompile(rule.Set{
		rule.When(longest.At(kit.U, kit.D), kit.Edge.At(kit.U, kit.V, kit.W)).Then(longest.At(kit.V, rule.Sub(kit.D, kit.W))),
	}).New(solve.MaxUpdates(1e6))
	kit.InsertTriples(s, kit.Edge, edges)
	longest.Insert(s, 0, 0)
	kit.AtMost(t, "firings", kit.Work(t, s), 81*len(edges))
	kit.Equal(t, "longest", fmt.Sprint(longest.Get(s, 80)), fmt.Sprint(1<<41-2, true))
}

func TestHeuristicGivesAStar(t *testing.T) {
	const side, goal = 60, 59
	edges := kit.Grid(side, 10, 12)
	estimate := func(v int) int { return 10 * (v/side + goal - v%side) }
	reached := func(key rule.Term[int]) int {
		s := kit.Paths(solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, key, cmp.Compare)), edges)
		if found, err := s.SolveUntil(t.Context(), kit.Dist.At(rule.Const(goal), kit.Any)); !found || err != nil {
			t.Fatalf("SolveUntil = %v, %v", found, err)
		}
		got, _ := kit.Dist.Get(s, goal)
		kit.Equal(t, "distance", got, kit.BellmanFord(edges)[goal])
		defer func() { kit.Solve(t, s); kit.WantDistances(t, s, edges) }()
		return kit.Dist.Len(s)
	}
	blind := reached(kit.D)
	kit.AtMost(t, "vertices, estimating from u", reached(rule.Add(kit.D, rule.Call1(estimate, kit.U))), blind/4)
	kit.AtMost(t, "vertices, estimating from v", reached(rule.Add(rule.Add(kit.D, kit.W), rule.Call1(estimate, kit.V))), blind/4)
}
