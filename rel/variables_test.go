package rel_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var x, y, z, n = kit.Var("x"), kit.Var("y"), kit.Var("z"), kit.Var("n")

// inAndOutOfRules runs test on a solver that has no rules, and on those of the given ones.
func inAndOutOfRules(t *testing.T, rules rule.Set, test func(*testing.T, *solve.Solver)) {
	t.Helper()
	t.Run("in no rule", func(t *testing.T) { test(t, solve.MustCompile(nil).New()) })
	kit.EveryWay(t, rules, test)
}
