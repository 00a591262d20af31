package rule_test

import (
	"iter"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func below(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

func plus(a, b int) int { return a + b }

func odd(n int) bool { return n%2 == 1 }

func TestPremises(t *testing.T) {
	type body = []rule.Premise
	best, bag := rel.New2("best", kit.Int, kit.Most), rel.New1("bag", sets)
	for _, test := range []struct {
		body body
		want string
	}{
		{body{item.At(x), rule.Eq(x, two)}, "2"},
		{body{item.At(x), rule.Ne(x, two)}, "1; 3"},
		{body{item.At(x), rule.Lt(x, two)}, "1"},
		{body{item.At(x), rule.Le(x, two)}, "1; 2"},
		{body{rule.Gt(x, two), item.At(x)}, "3"},
		{body{item.At(x), rule.Ge(x, two)}, "2; 3"},
		{body{item.At(x), rule.Eq(one, two)}, ""},
		{body{item.At(x), rule.Ne(x, rule.Const(99))}, "1; 2; 3"},
		{body{item.At(x), link.At(kit.Any, y), rule.Eq(rule.Add(x, x), y)}, "1"},

		{body{link.At(x, x)}, "3"},
		{body{link.At(one, x)}, "2; 3"},
		{body{item.At(x), link.At(kit.Any, kit.Any)}, "1; 2; 3"},
		{body{link.At(x, rule.Add(x, one))}, "1"},
		{body{item.At(rule.Mul(x, two)), item.At(x)}, "1"},

		{body{rule.Let(x, two)}, "2"},
		{body{item.At(y), rule.Let(x, rule.Sub(y, two))}, "-1; 0; 1"},
		{body{rule.Let(x, rule.Mul(z, z)), rule.Let(z, y), item.At(y)}, "1; 4; 9"},
		{body{item.At(x), item.At(y), rule.Let(x, rule.Add(y, y))}, "2"},
		{body{item.At(y), rule.Let(x, rule.Add(y, y)), rule.Let(x, rule.Mul(y, y))}, "4"},

		{body{item.At(y), rule.Each(x, y, below)}, "0; 1; 2"},
		{body{item.At(x), rule.Each(x, two, below)}, "1"},
		{body{rule.Each(x, rule.Const(0), below)}, ""},
		{body{bag.At(set), rule.Each(x, set, lattice.Set[int].All)}, "7; 8"},

		{body{item.At(x), rule.If1(odd, x)}, "1; 3"},
		{body{link.At(x, y), rule.If2(func(a, b int) bool { return a < b }, x, y)}, "1"},
		{body{link.At(y, x), rule.If3(func(a, b, c int) bool { return a-b == c }, x, y, two)}, "3"},
		{body{link.At(y, x), rule.If4(func(a, b, c, d int) bool { return a-b == c-d }, x, y, two, one)}, "2"},
		{body{item.At(y), rule.Let(x, rule.Call2(plus, y, y))}, "2; 4; 6"},
		{body{link.At(y, y), rule.Let(x, rule.Call3(func(a, b, c int) int { return 100*a + 10*b + c }, one, two, y))}, "123"},
		{body{link.At(y, y), rule.Let(x, rule.Call4(func(a, b, c, d int) int { return 1000*a + 100*b + 10*c + d }, y, one, two, y))}, "3123"},

		{body{item.At(x), rule.Not(link.At(x, kit.Any))}, "2"},
		{body{rule.Not(link.At(x, x)), item.At(x)}, "1; 2"},
		{body{item.At(x), rule.Not(item.At(rule.Add(x, one)))}, "3"},
		{body{item.At(x), rule.Not(best.At(x, two))}, "1"},
		{body{item.At(x), rule.Not(best.At(x, x))}, "1; 3"},

		{body{best.At(one, x)}, ""},
		{body{best.At(kit.Any, x)}, "2; 5"},
		{body{best.At(x, rule.Const(3))}, "3"},
		{body{best.At(x, x)}, "2"},
		{body{best.At(x, rule.Threshold(x))}, "2; 3"},
		{body{best.At(x, rule.Add(x, one))}, "3"},
		{body{item.At(x), best.At(two, rule.Threshold(x))}, "1; 2"},
		{body{best.At(y, x), item.At(x)}, "2"},
		{body{best.At(two, x), best.At(rule.Const(3), x)}, "2"},

		{body{rule.Count(x, link.At(y, kit.Any))}, "3"},
		{body{item.At(x), rule.Count(x, link.At(x, y), link.At(y, y))}, "1"},
		{body{rule.Count(x, item.At(y), rule.Not(link.At(y, y)))}, "2"},
		{body{rule.Count(x, item.At(y), rule.Each(z, y, below))}, "6"},
		{body{rule.Count(x, rule.Each(z, rule.Const([]int{4, 4, 5}), slices.Values))}, "2"},
		{body{rule.Sum(x, rule.Mul(y, z), link.At(y, z))}, "14"},
		{body{rule.Max(x, y, link.At(kit.Any, y))}, "3"},
		{body{rule.Max(x, n, item.At(y), rule.Count(n, link.At(y, kit.Any)))}, "2"},
		{body{rule.Min(y, z, item.At(z)), rule.Max(n, z, item.At(z)), rule.Let(x, rule.Sub(n, y))}, "2"},
		{body{item.At(y), rule.Fold(x, 100, plus, z, link.At(y, z))}, "100; 103; 105"},
		{body{rule.Fold(set, lattice.SetOf(9), lattice.Set[int].With, y, link.At(y, kit.Any)), rule.Each(x, set, lattice.Set[int].All)}, "1; 3; 9"},

		{body{item.At(x), rule.ForAll(link.At(x, y), link.At(y, y))}, "2; 3"},
		{body{item.At(x), rule.ForAll(link.At(y, kit.Any), link.At(y, x))}, "3"},
		{body{item.At(x), rule.ForAll(link.At(x, y), item.At(rule.Add(y, one)))}, "2"},
		{body{item.At(x), rule.ForAll(link.At(kit.Any, y), best.At(y, rule.Threshold(x)))}, "1; 2"},
	} {
		r := rule.When(test.body...).Then(out.At(x))
		t.Run(r.String(), func(t *testing.T) {
			kit.EveryWay(t, rule.Set{r}, func(t *testing.T, s *solve.Solver) {
				kit.Insert(s, item, 1, 2, 3)
				kit.InsertPairs(s, link, [][2]int{{1, 2}, {1, 3}, {3, 3}})
				kit.InsertPairs(s, best, [][2]int{{2, 2}, {3, 1}, {3, 5}})
				kit.Insert(s, bag, lattice.SetOf(7), lattice.SetOf(8))
				kit.Solve(t, s)
				kit.Want(t, out.All(s), test.want)
			})
		})
	}
}

func TestFunctionRunsOnlyAfterThePremisesBeforeIt(t *testing.T) {
	share, zero := rule.Call1(func(n int) int { return 6 / n }, x), rule.Const(0)
	for _, protection := range []rule.Premise{
		rule.Ne(x, zero), rule.If1(odd, x), link.At(x, kit.Any), rule.Not(link.At(kit.Any, x)), rule.Min(n, z, link.At(x, z)),
	} {
		t.Run(protection.String(), func(t *testing.T) {
			protected := rule.When(item.At(x), protection)
			kit.EveryWay(t, rule.Set{
				protected.Then(out.At(share)),
				protected.When(rule.Let(y, share), item.At(y)).Then(out.At(y)),
				protected.When(item.At(share)).Then(out.At(two)),
			}, func(t *testing.T, s *solve.Solver) {
				kit.Insert(s, item, 0, 3)
				link.Insert(s, 3, 0)
				kit.Solve(t, s)
				kit.Want(t, out.All(s), "2")
				item.Retract(s, 3)
				kit.Solve(t, s)
				kit.Want(t, out.All(s), "")
			})
		})
	}
}

func TestSeveralHeadsAndNoBody(t *testing.T) {
	kit.EveryWay(t, rule.Set{
		rule.Then(item.At(one), item.At(rule.Add(two, two))),
		rule.When(item.At(x), rule.Lt(x, rule.Const(3))).Then(item.At(rule.Add(x, one)), link.At(x, x), out.At(x)),
	}, func(t *testing.T, s *solve.Solver) {
		item.Retract(s, 1)
		kit.Solve(t, s)
		kit.Want(t, item.All(s), "1; 2; 3; 4")
		kit.WantPairs(t, link.All(s), "1 1; 2 2")
		kit.Want(t, out.All(s), "1; 2")
	})
}

func TestEachTakesAGrowingSetApart(t *testing.T) {
	seen := rel.New1("seen", sets)
	kit.EveryWay(t, rule.Set{
		rule.When(seen.At(set), rule.Each(x, set, lattice.Set[int].All)).Then(out.At(x)),
		rule.When(out.At(x), link.At(x, y)).Then(seen.At(rule.Call1(lattice.Singleton, y))),
	}, func(t *testing.T, s *solve.Solver) {
		seen.Insert(s, lattice.SetOf(0))
		kit.InsertPairs(s, link, append(kit.Chain(3), [2]int{8, 9}))
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "0; 1; 2; 3")
		link.Retract(s, 1, 2)
		kit.Solve(t, s)
		kit.Want(t, seen.All(s), "{0, 1}")
	})
}
