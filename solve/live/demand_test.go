package live_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

func TestSolveForIsAWrite(t *testing.T) {
	db, err := live.New(t.Context(), solve.MustCompile(rule.Set{kit.Relax}))
	if err != nil {
		t.Fatal(err)
	}
	ask := func(s *solve.Solver) error { return s.SolveFor(t.Context(), kit.Dist.At(rule.Const(1), kit.Any)) }
	kit.WantError(t, db.View(ask), solve.ErrInvalid, "only for reading")
	kit.Equal(t, "Update", db.Update(t.Context(), func(s *solve.Solver) error {
		kit.Dist.Insert(s, 0, 0)
		kit.InsertTriples(s, kit.Edge, [][3]int{{0, 1, 5}, {0, 2, 6}})
		err := ask(s)
		kit.WantPairs(t, kit.Dist.Match(s, rule.Const(1), kit.Any), "1 5")
		return err
	}), nil)
	kit.Equal(t, "View", db.View(func(s *solve.Solver) error { kit.Equal(t, "facts", kit.Dist.Len(s), 3); return nil }), nil)
	kit.Equal(t, "Close", db.Close(), nil)
}
