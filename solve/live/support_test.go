package live_test

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

var (
	link, start, reached = kit.Binary("link"), kit.Unary("start"), kit.Unary("reached")
	x, y                 = kit.Var("x"), kit.Var("y")

	reachRules = rule.Set{
		rule.When(start.At(x)).Then(reached.At(x)),
		rule.When(reached.At(x), link.At(x, y)).Then(reached.At(y)),
	}
	reach   = solve.MustCompile(reachRules)
	noRules = solve.MustCompile(nil)
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newPath(t testing.TB) string { return filepath.Join(t.TempDir(), "facts.db") }

// open keeps the facts in memory if path is empty.
func open(t testing.TB, path string, p *solve.Program, options ...solve.Option) (db *live.DB) {
	t.Helper()
	var err error
	if path == "" {
		db, err = live.New(t.Context(), p, options...)
	} else {
		db, err = live.Open(t.Context(), path, p, options...)
	}
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func bothWays(t *testing.T, test func(t *testing.T, path string)) {
	t.Run("memory", func(t *testing.T) { test(t, "") })
	t.Run("file", func(t *testing.T) { test(t, newPath(t)) })
}

func always(f func(*solve.Solver)) func(*solve.Solver) error {
	return func(s *solve.Solver) error {
		f(s)
		return nil
	}
}

func update(t testing.TB, db *live.DB, f func(*solve.Solver)) {
	t.Helper()
	must(t, db.Update(context.Background(), always(f)))
}

func view(t testing.TB, db *live.DB, f func(*solve.Solver)) {
	t.Helper()
	must(t, db.View(always(f)))
}

// chain makes 0 to n reached.
func chain(n int) func(*solve.Solver) {
	return func(s *solve.Solver) {
		start.Insert(s, 0)
		for i := range n {
			link.Insert(s, i, i+1)
		}
	}
}

func nothing(*solve.Solver) {}

// state prints the facts of reach, and feed the changes to reached.
func state(s *solve.Solver) string {
	return fmt.Sprint(slices.Sorted(start.All(s)), maps.Collect(link.All(s)), slices.Sorted(reached.All(s)))
}

func feed(s *solve.Solver) string {
	return fmt.Sprint("+", slices.Sorted(reached.Added(s)), " -", slices.Sorted(reached.Removed(s)))
}

func read(t testing.TB, db *live.DB, print func(*solve.Solver) string) (text string) {
	t.Helper()
	view(t, db, func(s *solve.Solver) { text = print(s) })
	return text
}
