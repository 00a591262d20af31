package rel_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var cheaper = lattice.OrderOnly(kit.Least)

func TestDominatedFactsLeaveEveryIndex(t *testing.T) {
	offer, seen := rel.New4("offer", kit.Int, cheaper, kit.Int, cheaper), kit.Ternary("seen")
	first, second := rule.Const(1), rule.Const(2)
	kit.EveryWay(t, rule.Set{rule.When(offer.At(x, y, second, z)).Then(seen.At(x, y, z))}, func(t *testing.T, s *solve.Solver) {
		want := func(front, copied string) {
			t.Helper()
			kit.Solve(t, s)
			kit.Want(t, offer.All(s), front)
			kit.Want(t, offer.Match(s, first, y, x, z), front)
			kit.Want(t, offer.Match(s, x, y, second, z), front)
			kit.Want(t, offer.Match(s, first, y, second, z), front)
			kit.Equal(t, "Len", offer.Len(s), strings.Count(front, "{"))
			kit.Want(t, seen.All(s), copied)
		}
		offer.Insert(s, 1, 3, 2, 10)
		offer.Insert(s, 1, 10, 2, 3)
		offer.Insert(s, 1, 11, 2, 3)
		want("{1 3 2 10}; {1 10 2 3}", "{1 3 10}; {1 10 3}")
		kit.Equal(t, "Has their join, a worse one", fmt.Sprint(offer.Has(s, 1, 3, 2, 3), offer.Has(s, 1, 4, 2, 10)), "false true")

		offer.Insert(s, 1, 3, 2, 9)
		want("{1 3 2 9}; {1 10 2 3}", "{1 3 9}; {1 10 3}")
		kit.Want(t, offer.Added(s), "{1 3 2 9}")
		kit.Want(t, offer.Removed(s), "{1 3 2 10}")

		offer.Insert(s, 1, 0, 2, 0)
		want("{1 0 2 0}", "{1 0 0}")

		offer.Retract(s, 1, 0, 2, 0)
		offer.Retract(s, 1, 10, 2, 3)
		want("{1 3 2 9}; {1 11 2 3}", "{1 3 9}; {1 11 3}")
	})
}

func TestParetoRoutes(t *testing.T) {
	road, route := rel.New4("road", kit.Int, kit.Int, kit.Int, kit.Int), rel.New3("route", kit.Int, cheaper, cheaper)
	time, toll, dt, dtoll := kit.Var("time"), kit.Var("toll"), kit.Var("dt"), kit.Var("dtoll")
	kit.EveryWay(t, rule.Set{
		rule.When(route.At(x, time, toll), road.At(x, y, dt, dtoll)).Then(route.At(y, rule.Add(time, dt), rule.Add(toll, dtoll))),
	}, func(t *testing.T, s *solve.Solver) {
		// Each stage pays 2^i in time or in toll, so that no sum dominates another.
		const stages = 6
		route.Insert(s, 0, 0, 0)
		for i := range stages {
			road.Insert(s, i, i+1, 1<<i+1, 1)
			road.Insert(s, i, i+1, 1<<i, 0)
			road.Insert(s, i, i+1, 0, 1<<i)
			road.Insert(s, i+1, i, 0, 1)
		}
		kit.Solve(t, s)
		kit.Equal(t, "routes", route.Len(s), 2<<stages-1)
		for r := range route.All(s) {
			kit.Equal(t, "time and toll", r.B+r.C, 1<<r.A-1)
		}
		road.Insert(s, 0, stages, 0, 0)
		kit.Solve(t, s)
		kit.Want(t, route.Match(s, rule.Const(stages), y, z), "{6 0 0}")
	})
}

type divides struct{}

func (divides) Leq(a, b int) bool { return b%a == 0 }

func TestOneColumnWithoutJoinMergesNothing(t *testing.T) {
	r, s := rel.New2[int, int]("r", divides{}, kit.Most), solve.MustCompile(nil).New()
	kit.InsertPairs(s, r, [][2]int{{2, 1}, {3, 1}, {4, 1}, {2, 5}, {9, 0}, {4, 1}})
	kit.WantPairs(t, r.All(s), "2 5; 3 1; 4 1; 9 0")
}
