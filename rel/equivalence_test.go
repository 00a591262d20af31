package rel_test

import (
	"fmt"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var same = rel.NewEquivalence[int]("same")

func TestEquivalenceIsReflexiveOnWhatIsMentioned(t *testing.T) {
	inAndOutOfRules(t, rule.Set{rule.When(same.At(x, y)).Then(output.At(x, y))}, func(t *testing.T, s *solve.Solver) {
		for _, pair := range [][2]int{{1, 2}, {3, 2}, {4, 4}} {
			same.Insert(s, pair[0], pair[1])
		}
		kit.WantBlocks(t, same.Blocks(s), "[1 2 3]; [4]")
		kit.Solve(t, s)
		kit.Equal(t, "Has", fmt.Sprint(same.Has(s, 3, 1), same.Has(s, 2, 2), same.Has(s, 1, 4), same.Has(s, 5, 5)), "true true false false")

		same.Retract(s, 1, 3) // implied
		same.Retract(s, 2, 1) // not as it was inserted
		kit.Solve(t, s)
		kit.WantBlocks(t, same.Blocks(s), "[1 2 3]; [4]")
		same.Retract(s, 3, 2)
		kit.Solve(t, s)
		kit.WantBlocks(t, same.Blocks(s), "[1 2]; [4]")
	})
}

func TestRulesSeeImpliedPairs(t *testing.T) {
	pairs, unlike := kit.Binary("pairs"), kit.Unary("unlike")
	kit.EveryWay(t, rule.Set{
		rule.When(same.At(x, y), rule.Lt(x, y)).Then(pairs.At(x, y)),
		rule.When(same.At(x, x), rule.Not(same.At(rule.Const(1), x))).Then(unlike.At(x)),
	}, func(t *testing.T, s *solve.Solver) {
		same.Insert(s, 2, 1)
		same.Insert(s, 3, 4)
		kit.Solve(t, s)
		kit.WantPairs(t, pairs.All(s), "1 2; 3 4")
		kit.Want(t, unlike.All(s), "3; 4")
		same.Insert(s, 4, 2)
		kit.Solve(t, s)
		kit.WantPairs(t, pairs.Added(s), "1 3; 1 4; 2 3; 2 4")
		kit.WantPairs(t, pairs.Removed(s), "")
		kit.Want(t, unlike.All(s), "")
	})
}

// With f(i) = i+1, f³(a) = a and f⁵(a) = a give f(a) = a.
func TestCongruenceClosure(t *testing.T) {
	f := kit.Binary("f")
	kit.EveryWay(t, rule.Set{rule.When(same.At(x, y), f.At(x, x2), f.At(y, y2)).Then(same.At(x2, y2))}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, f, kit.Chain(5))
		same.Insert(s, 3, 0)
		kit.Solve(t, s)
		kit.WantBlocks(t, same.Blocks(s), "[0 3]; [1 4]; [2 5]")
		same.Insert(s, 5, 0)
		kit.Solve(t, s)
		kit.WantBlocks(t, same.Blocks(s), "[0 1 2 3 4 5]")
		same.Retract(s, 3, 0)
		kit.Solve(t, s)
		kit.WantBlocks(t, same.Blocks(s), "[0 5]; [1]; [2]; [3]; [4]")
	})
}

func TestEquivalenceTakesLinearWork(t *testing.T) {
	size := kit.Size(50_000)
	link, reach := kit.Binary("link"), kit.Unary("reach")
	s := solve.MustCompile(rule.Set{
		rule.When(reach.At(x), link.At(x, y)).Then(same.At(x, y)),
		rule.When(same.At(rule.Const(0), y)).Then(reach.At(y)),
	}).New()
	kit.InsertPairs(s, link, kit.Chain(size))
	same.Insert(s, 0, 0)
	kit.AtMost(t, "firings", kit.Work(t, s), 10*size)
	kit.Equal(t, "ends are the same", same.Has(s, size, 0), true)
}
