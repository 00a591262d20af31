package solve_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestDerivationsAreNotCounted(t *testing.T) {
	levels, rules := []*rel.Rel1[int]{kit.Unary("p0")}, rule.Set{}
	for i := range 7 {
		levels = append(levels, kit.Unary(fmt.Sprint("p", i+1)))
		rules = append(rules, rule.When(levels[i].At(x), levels[i].At(kit.Any)).Then(levels[i+1].At(x)))
	}
	kit.EveryWay(t, rules, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, levels[0], 0, 1)
		kit.Solve(t, s)
		kit.Want(t, levels[7].All(s), "0; 1") // each by 2^127 derivations
		levels[0].Retract(s, 0)
		kit.Solve(t, s)
		kit.Want(t, levels[7].All(s), "1")
	})
}

func permutations[T any](items []T) (all [][]T) {
	if len(items) == 0 {
		return [][]T{nil}
	}
	for i, last := range items {
		for _, rest := range permutations(slices.Concat(items[:i], items[i+1:])) {
			all = append(all, append(rest, last))
		}
	}
	return all
}

// A plan that crosses the two node premises takes 10^10 steps, and so meets the deadline.
func TestNoOrderOfPremisesIsACliff(t *testing.T) {
	node := kit.Unary("node")
	premises := []rule.Premise{node.At(x), node.At(y), link.At(x, y), reach.At(x)}
	walk := func(t *testing.T, s *solve.Solver, length int) {
		kit.InsertRange(s, node, length+1)
		kit.InsertPairs(s, link, kit.Chain(length))
		reach.Insert(s, 0)
		kit.AtMost(t, "firings", kit.Work(t, s), 2*length)
		kit.Equal(t, "reached", reach.Len(s), length+1)
	}
	kit.EveryWay(t, rule.Set{rule.When(premises...).Then(reach.At(y))}, func(t *testing.T, s *solve.Solver) { walk(t, s, 1000) })
	if testing.Short() {
		return
	}
	for _, body := range permutations(premises) {
		walk(t, solve.MustCompile(rule.Set{rule.When(body...).Then(reach.At(y))}).New(), 100_000)
	}
}

func TestThirtyPremisesArePlanned(t *testing.T) {
	far, body, last := kit.Binary("far"), []rule.Premise{}, x
	for i := range 30 {
		next := kit.Var(fmt.Sprint("x", i))
		body, last = append(body, link.At(last, next)), next
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	kit.EveryWay(t, rule.Set{rule.When(body...).Then(far.At(x, last))}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, link, kit.Chain(31))
		kit.Solve(t, s)
		kit.WantPairs(t, far.All(s), "0 30; 1 31")
	})
}

func TestWorkersSeeEachOthersFacts(t *testing.T) {
	seed, left, right, both, top := kit.Unary("seed"), kit.Unary("left"), kit.Unary("right"), kit.Unary("both"), rel.New1("top", kit.Most)
	rules := rule.Set{
		rule.When(seed.At(x)).Then(left.At(x)),
		rule.When(seed.At(x)).Then(right.At(x)),
		rule.When(left.At(x), right.At(x)).Then(both.At(x)),
		rule.When(both.At(x)).Then(top.At(x)),
	}
	size := kit.Size(10_000)
	test := func(t *testing.T, s *solve.Solver) {
		for i := range size {
			seed.Insert(s, i+1)
		}
		kit.Solve(t, s)
		kit.Equal(t, "both", both.Len(s), size)
		kit.Want(t, top.All(s), fmt.Sprint(size))
	}
	t.Run("in strata", func(t *testing.T) { kit.EveryWay(t, rules, test) })
	t.Run("in one recursion", func(t *testing.T) { kit.EveryWay(t, append(rules, rule.When(both.At(x)).Then(seed.At(x))), test) })
}
