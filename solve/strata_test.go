package solve_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestEmptyGroups(t *testing.T) {
	node, e := kit.Unary("node"), kit.Binary("e")
	degree, total, low := kit.Binary("degree"), kit.Binary("total"), kit.Binary("low")
	kit.EveryWay(t, rule.Set{
		rule.When(node.At(x), rule.Count(n, e.At(x, kit.Any))).Then(degree.At(x, n)),
		rule.When(node.At(x), rule.Sum(n, m, e.At(x, m))).Then(total.At(x, n)),
		rule.When(node.At(x), rule.Min(n, m, e.At(x, m))).Then(low.At(x, n)),
	}, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, node, a, b)
		e.Insert(s, a, 4)
		kit.Solve(t, s)
		kit.WantPairs(t, degree.All(s), "1 1; 2 0")
		kit.WantPairs(t, total.All(s), "1 4; 2 0")
		kit.WantPairs(t, low.All(s), "1 4")
	})
}

func TestAggregatesRangeOverWildcardsAndEqualValues(t *testing.T) {
	pay, cut := rel.New3("pay", kit.Text, kit.Text, kit.Int), kit.Unary("cut")
	all, pairs, above, anything := kit.Unary("all"), kit.Unary("pairs"), kit.Binary("above"), rule.Any[string]()
	kit.EveryWay(t, rule.Set{
		rule.When(rule.Sum(n, m, pay.At(anything, anything, m))).Then(all.At(n)),
		rule.When(rule.Count(n, cut.At(kit.Any), pay.At(anything, anything, kit.Any))).Then(pairs.At(n)),
		rule.When(cut.At(k), rule.Count(n, pay.At(anything, anything, m), rule.Gt(m, k))).Then(above.At(k, n)),
	}, func(t *testing.T, s *solve.Solver) {
		pay.Insert(s, "ann", "mon", 5)
		pay.Insert(s, "ann", "tue", 5)
		pay.Insert(s, "bob", "mon", 2)
		kit.Insert(s, cut, 1, 3)
		kit.Solve(t, s)
		kit.Want(t, all.All(s), "12")
		kit.Want(t, pairs.All(s), "6")
		kit.WantPairs(t, above.All(s), "1 3; 3 2")
	})
}

func TestInsertWithdrawsWhatANegationConcluded(t *testing.T) {
	node, dead, alarm := kit.Unary("node"), kit.Unary("dead"), rel.New0("alarm")
	kit.EveryWay(t, rule.Set{
		spread,
		rule.When(node.At(x), rule.Not(reach.At(x))).Then(dead.At(x)),
		rule.When(dead.At(kit.Any)).Then(alarm.At()),
	}, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, node, 1, 2, 3)
		link.Insert(s, 1, 2)
		reach.Insert(s, 1)
		kit.Solve(t, s)
		kit.Want(t, dead.All(s), "3")
		kit.Equal(t, "alarm", alarm.Has(s), true)

		link.Insert(s, 2, 3)
		kit.Solve(t, s)
		kit.Want(t, dead.All(s), "")
		kit.Equal(t, "alarm", alarm.Has(s), false)

		link.Insert(s, 8, 9)
		kit.Equal(t, "firings for an edge out of reach", kit.Work(t, s), 0)
	})
}

func TestRelationsWithNoColumns(t *testing.T) {
	item, out, some, none := kit.Unary("item"), kit.Unary("out"), rel.New0("some"), rel.New0("none")
	kit.EveryWay(t, rule.Set{
		rule.When(item.At(kit.Any)).Then(some.At()),
		rule.When(rule.Not(some.At())).Then(none.At()),
		rule.When(item.At(x), some.At(), rule.Not(none.At())).Then(out.At(x)),
	}, func(t *testing.T, s *solve.Solver) {
		empty := s.Clone()
		kit.Solve(t, empty)
		kit.Equal(t, "some, none, out", [...]int{some.Len(empty), none.Len(empty), out.Len(empty)}, [...]int{0, 1, 0})

		for _, s := range []*solve.Solver{s, empty} {
			kit.Insert(s, item, 1, 2)
			kit.Solve(t, s)
			kit.Want(t, some.All(s), "{}")
			kit.Want(t, none.All(s), "")
			kit.Want(t, out.All(s), "1; 2")
		}
	})
}
