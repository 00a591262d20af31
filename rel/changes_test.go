package rel_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func wantChanges(t *testing.T, s *solve.Solver, r *rel.Rel2[int, int], added, improved, removed string) {
	t.Helper()
	kit.Solve(t, s)
	kit.WantPairs(t, r.Added(s), added)
	kit.WantPairs(t, r.Improved(s), improved)
	kit.WantPairs(t, r.Removed(s), removed)
}

func TestChangesOfALatticeRelation(t *testing.T) {
	kit.EveryWay(t, rule.Set{kit.Relax}, func(t *testing.T, s *solve.Solver) {
		kit.Dist.Insert(s, 0, 0)
		kit.InsertTriples(s, kit.Edge, [][3]int{{0, 1, 9}, {0, 2, 1}, {2, 1, 7}})
		wantChanges(t, s, kit.Dist, "0 0; 1 8; 2 1", "", "")
		wantChanges(t, s, kit.Dist, "", "", "")

		kit.InsertTriples(s, kit.Edge, [][3]int{{0, 1, 5}, {2, 1, 2}, {1, 3, 1}})
		wantChanges(t, s, kit.Dist, "3 4", "1 3", "")

		kit.Edge.Retract(s, 0, 2, 1)
		wantChanges(t, s, kit.Dist, "1 5; 3 6", "", "1 3; 2 1; 3 4")

		kit.Edge.Retract(s, 0, 1, 5)
		kit.InsertTriples(s, kit.Edge, [][3]int{{0, 2, 3}, {0, 3, 1}})
		wantChanges(t, s, kit.Dist, "2 3", "3 1", "") // 1 is at 5 by another route
	})
}

func TestChangesAreNet(t *testing.T) {
	r, copied := kit.Binary("r"), kit.Binary("copied")
	inAndOutOfRules(t, rule.Set{rule.When(r.At(x, y)).Then(copied.At(x, y))}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, r, [][2]int{{1, 1}, {2, 2}, {9, 9}})
		r.Retract(s, 9, 9)
		wantChanges(t, s, r, "1 1; 2 2", "", "")

		r.Retract(s, 1, 1)
		r.Retract(s, 2, 2)
		kit.InsertPairs(s, r, [][2]int{{1, 1}, {3, 3}, {4, 4}})
		r.Retract(s, 4, 4)
		wantChanges(t, s, r, "3 3", "", "2 2")
	})
}

func TestChangesStayThoseOfTheLastFinishedSolve(t *testing.T) {
	p := solve.MustCompile(rule.Set{kit.Relax})
	s := kit.Paths(p, [][3]int{{0, 1, 5}})
	kit.WantPairs(t, kit.Dist.Added(s), "")
	wantChanges(t, s, kit.Dist, "0 0; 1 5", "", "")

	kit.InsertTriples(s, kit.Edge, [][3]int{{1, 2, 1}, {2, 3, 1}, {3, 4, 1}})
	kit.Dist.Insert(s, 1, 4)
	kit.WantPairs(t, kit.Dist.Added(s), "0 0; 1 5")
	s.Configure(solve.MaxUpdates(2))
	kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit)
	kit.WantPairs(t, kit.Dist.Added(s), "0 0; 1 5")
	wantChanges(t, s, kit.Dist, "2 5; 3 6; 4 7", "1 4", "")
}
