package solve_test

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	nat     = kit.Unary("nat")
	counter = rule.Named("counter").When(nat.At(n)).Then(nat.At(rule.Add(n, one)))
)

func TestBudgetStopsEverNewFacts(t *testing.T) {
	kit.EveryWay(t, rule.Set{counter}, func(t *testing.T, s *solve.Solver) {
		nat.Insert(s, 0)
		s.Configure(solve.MaxUpdates(100))
		for call := 1; call <= 2; call++ {
			problem := kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit, "rule counter", "nat was still growing", "MaxUpdates")
			kit.Equal(t, "rule and relation", problem.Rule+" "+problem.Relation, "counter nat")
			kit.Equal(t, "facts", nat.Len(s), 1+100*call)
		}
		s.Configure(solve.MaxUpdates(-1), solve.MaxFacts(500))
		kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit, "rule counter", "nat was still growing", "MaxFacts")
		kit.Equal(t, "facts", nat.Len(s), 500)
	})
}

func TestBudgetStopsANegativeCycle(t *testing.T) {
	kit.EveryWay(t, rule.Set{kit.Relax}, func(t *testing.T, s *solve.Solver) {
		kit.Dist.Insert(s, a, 0)
		kit.InsertTriples(s, kit.Edge, [][3]int{{a, b, 1}, {b, a, -2}})
		s.Configure(solve.MaxUpdates(1000))
		kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit, "rule relax", "dist")
		kit.Equal(t, "facts", kit.Dist.Len(s), 2)

		kit.Edge.Retract(s, b, a, -2)
		kit.Solve(t, s)
		kit.WantPairs(t, kit.Dist.All(s), "1 0; 2 1")
	})
}

func TestBudgetThatJustSufficesIsNoError(t *testing.T) {
	for _, budget := range []solve.Option{solve.MaxUpdates(10), solve.MaxFacts(22)} {
		s := solve.MustCompile(rule.Set{spread}).New(budget)
		kit.InsertPairs(s, link, append(kit.Chain(10), [2]int{10, 0}))
		reach.Insert(s, 0)
		kit.Solve(t, s)
		kit.Equal(t, "reached", reach.Len(s), 11)
	}
}

func TestSolvingInInstalmentsLosesNothing(t *testing.T) {
	edges, total := kit.Grid(8, 1, 9), kit.Unary("total")
	want := 0
	for _, dist := range kit.BellmanFord(edges) {
		want += dist
	}
	rules := rule.Set{kit.Relax, rule.When(rule.Sum(n, m, kit.Dist.At(kit.Any, m))).Then(total.At(n))}
	kit.EveryWay(t, rules, func(t *testing.T, s *solve.Solver) {
		kit.InsertTriples(s, kit.Edge, edges)
		kit.Dist.Insert(s, 0, 0)
		s.Configure(solve.MaxUpdates(1))
		for calls := 0; errors.Is(s.Solve(t.Context()), solve.ErrLimit); calls++ {
			if calls > 64*len(edges) {
				t.Fatal("no progress")
			}
		}
		kit.WantDistances(t, s, edges)
		kit.Want(t, total.All(s), fmt.Sprint(want))
	})
}

func TestRetractingInInstalmentsLosesNothing(t *testing.T) {
	edges := kit.Grid(8, 1, 9)
	for _, cut := range []int{1, 20, len(edges) / 2} {
		s := kit.Paths(paths, edges)
		kit.Solve(t, s)
		kept := slices.Concat(edges[:2], edges[2+cut:], [][3]int{{0, 63, 1}})
		for _, e := range edges[2 : 2+cut] {
			kit.Edge.Retract(s, e[0], e[1], e[2])
		}
		kit.Edge.Insert(s, 0, 63, 1)
		s.Configure(solve.MaxUpdates(3))
		for calls := 0; errors.Is(s.Solve(t.Context()), solve.ErrLimit); calls++ {
			if calls > 64*len(edges) {
				t.Fatal("no progress")
			}
		}
		kit.WantDistances(t, s, kept)
	}
}

func TestSolveUntilStopsAtTheFinalDistance(t *testing.T) {
	edges := kit.Grid(40, 1, 9)
	want := kit.BellmanFord(edges)
	for name, p := range map[string]*solve.Program{
		"bare":        paths,
		"by fact":     solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, kit.D, cmp.Compare)),
		"by instance": solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, rule.Add(kit.D, kit.W), cmp.Compare)),
	} {
		t.Run(name, func(t *testing.T) {
			s := kit.Paths(p, edges)
			for _, goal := range []int{0, 41, 205, 82, 410} {
				found, err := s.SolveUntil(t.Context(), kit.Dist.At(rule.Const(goal), kit.Any))
				if !found || err != nil {
					t.Fatalf("SolveUntil(%d) = %v, %v", goal, found, err)
				}
				got, _ := kit.Dist.Get(s, goal)
				kit.Equal(t, fmt.Sprint("distance to ", goal), got, want[goal])
			}
			kit.AtMost(t, "vertices reached", kit.Dist.Len(s), 400)

			found, err := s.SolveUntil(t.Context(), kit.Dist.At(rule.Const(-1), kit.Any))
			if found || err != nil {
				t.Fatalf("SolveUntil out of reach = %v, %v", found, err)
			}
			kit.WantDistances(t, s, edges)
		})
	}
}

func TestSolveUntilEndsAnEndlessProgram(t *testing.T) {
	kit.EveryWay(t, rule.Set{counter}, func(t *testing.T, s *solve.Solver) {
		nat.Insert(s, 0)
		s.Configure(solve.MaxUpdates(1000))
		if found, err := s.SolveUntil(t.Context(), nat.At(rule.Const(50))); !found || err != nil {
			t.Fatalf("SolveUntil = %v, %v", found, err)
		}
		kit.AtMost(t, "facts", nat.Len(s), 52)
		_, err := s.SolveUntil(t.Context(), nat.At(rule.Const(-1)))
		kit.WantError(t, err, solve.ErrLimit)
	})
}

func TestSolveUntilAThreshold(t *testing.T) {
	s := kit.Paths(paths, [][3]int{{0, 1, 1}, {1, 0, -2}}, solve.MaxUpdates(1000))
	if found, err := s.SolveUntil(t.Context(), kit.Dist.At(rule.Const(0), rule.Const(-1))); !found || err != nil {
		t.Fatalf("SolveUntil = %v, %v; want the negative cycle found", found, err)
	}
}

func TestSolveUntilDoesNotTrustAWithdrawnGoal(t *testing.T) {
	kit.EveryWay(t, rule.Set{spread}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, link, kit.Chain(5))
		reach.Insert(s, 0)
		kit.Solve(t, s)
		link.Retract(s, 1, 2)
		if found, err := s.SolveUntil(t.Context(), reach.At(rule.Const(5))); found || err != nil {
			t.Errorf("SolveUntil = %v, %v", found, err)
		}
	})
}

func TestSolveUntilRefusesWhatIsNoPattern(t *testing.T) {
	for _, goal := range []rule.Atom{{}, reach.At(rule.Add(x, one)), reach.At(nil)} {
		_, err := paths.New().SolveUntil(t.Context(), goal)
		kit.WantError(t, err, solve.ErrInvalid)
	}
}
