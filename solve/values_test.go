package solve_test

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestGuardSeesTheJoinedValue(t *testing.T) {
	e, need, won, got := kit.Binary("e"), kit.Binary("need"), kit.Unary("won"), rel.New2("got", kit.Int, sets)
	enough := func(s lattice.Set[int], n int) bool { return s.Len() >= n }
	kit.EveryWay(t, rule.Set{
		rule.When(e.At(x, y), won.At(y)).Then(got.At(x, rule.Call1(lattice.Singleton, y))),
		rule.When(need.At(x, n), got.At(x, set), rule.If2(enough, set, n)).Then(won.At(x)),
	}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, e, [][2]int{{b, a}, {c, a}, {c, b}})
		kit.InsertPairs(s, need, [][2]int{{b, 1}, {c, 2}})
		won.Insert(s, a)
		kit.Solve(t, s)
		kit.Want(t, won.All(s), "1; 2; 3")
		kit.WantPairs(t, got.All(s), "2 {1}; 3 {1, 2}")
	})
}

func TestSupersededValuesDoNotLeak(t *testing.T) {
	snap, total := kit.Binary("snap"), kit.Unary("total")
	kit.EveryWay(t, rule.Set{
		kit.Relax,
		rule.When(kit.Dist.At(x, m)).Then(snap.At(x, m)),
		rule.When(rule.Sum(n, m, kit.Dist.At(kit.Any, m))).Then(total.At(n)),
	}, func(t *testing.T, s *solve.Solver) {
		kit.Dist.Insert(s, a, 0)
		kit.InsertTriples(s, kit.Edge, [][3]int{{a, b, 5}, {a, c, 1}, {c, b, 1}})
		kit.Solve(t, s)
		kit.WantPairs(t, snap.All(s), "1 0; 2 2; 3 1")
		kit.Want(t, total.All(s), "3")

		kit.Edge.Insert(s, a, b, 1)
		kit.Solve(t, s)
		kit.WantPairs(t, snap.All(s), "1 0; 2 1; 3 1")
		kit.Want(t, total.All(s), "2")
	})
}

func TestVariableInTwoLatticeColumnsIsTheirMeet(t *testing.T) {
	p, q, r, has := rel.New2("p", kit.Int, sets), rel.New2("q", kit.Int, sets), rel.New2("r", kit.Int, sets), kit.Unary("has")
	kit.EveryWay(t, rule.Set{
		rule.When(p.At(k, set), q.At(k, set)).Then(r.At(k, set)),
		rule.When(p.At(k, rule.Const(lattice.SetOf(1)))).Then(has.At(k)),
	}, func(t *testing.T, s *solve.Solver) {
		p.Insert(s, 7, lattice.SetOf(1, 2))
		q.Insert(s, 7, lattice.SetOf(2, 3))
		kit.Solve(t, s)
		kit.WantPairs(t, r.All(s), "7 {2}")
		kit.Want(t, has.All(s), "7")
	})
}

func TestBottomIsAFact(t *testing.T) {
	e, live := kit.Binary("e"), rel.New2("live", kit.Int, sets)
	kit.EveryWay(t, rule.Set{
		rule.When(live.At(x, set), e.At(x, y)).Then(live.At(y, rule.Call2(lattice.Set[int].With, set, x))),
	}, func(t *testing.T, s *solve.Solver) {
		live.Insert(s, a, lattice.SetOf[int]())
		e.Insert(s, a, b)
		kit.Solve(t, s)
		kit.WantPairs(t, live.All(s), "1 {}; 2 {1}")
	})
}

func TestInputIsJoinedAndDeduplicated(t *testing.T) {
	best, r, count := rel.New2("best", kit.Text, kit.Most), kit.Unary("r"), kit.Unary("count")
	kit.EveryWay(t, rule.Set{rule.When(rule.Count(n, r.At(kit.Any))).Then(count.At(n))}, func(t *testing.T, s *solve.Solver) {
		for range 2 {
			for _, value := range []int{4, 7, 4} {
				best.Insert(s, "k", value)
			}
			kit.Insert(s, r, 1, 1)
			kit.Solve(t, s)
			kit.WantPairs(t, best.All(s), "k 7")
			kit.Want(t, count.All(s), "1")
		}
	})
}

func TestAdditionIsRefusedAsAJoin(t *testing.T) {
	plus := lattice.New(lattice.Funcs[int]{Name: "plus", Compare: cmp.Compare[int], Join: func(a, b int) int { return a + b }})
	pay, total := kit.Binary("pay"), rel.New1("total", plus)
	kit.EveryWay(t, rule.Set{rule.Named("add").When(pay.At(kit.Any, n)).Then(total.At(n))}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, pay, [][2]int{{a, 1}, {b, 2}, {c, 3}})
		problem := kit.WantError(t, s.Solve(t.Context()), solve.ErrLattice, "plus", "rule.Sum")
		kit.Equal(t, "relation", problem.Relation, "total")
	})
}

func TestReadHiddenInAConclusionIsRefused(t *testing.T) {
	value, step := rel.New2("value", kit.Int, kit.Most), kit.Unary("step")
	var captured *solve.Solver
	lookup := func(key int) int {
		found, _ := value.Get(captured, key)
		return found
	}
	kit.EveryWay(t, rule.Set{
		rule.When(step.At(n), rule.Lt(n, rule.Const(3))).Then(step.At(rule.Add(n, one))),
		rule.When(step.At(rule.Const(3))).Then(value.At(rule.Const(b), rule.Const(8))),
		rule.Named("peek").When(value.At(rule.Const(a), kit.Any)).Then(value.At(rule.Const(a), rule.Call1(lookup, rule.Const(b)))),
	}, func(t *testing.T, s *solve.Solver) {
		captured = s
		kit.InsertPairs(s, value, [][2]int{{a, 0}, {b, 0}})
		step.Insert(s, 0)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrBusy, "rule peek", "premise")
	})
}

func TestMinimumInsideRecursion(t *testing.T) {
	e, hop := kit.Binary("e"), rel.New2("hop", kit.Int, kit.Least)
	kit.EveryWay(t, rule.Set{rule.When(hop.At(x, n), e.At(x, y)).Then(hop.At(y, rule.Add(n, one)))}, func(t *testing.T, s *solve.Solver) {
		hop.Insert(s, 0, 0)
		kit.InsertPairs(s, e, [][2]int{{0, a}, {a, b}, {b, 0}, {0, b}})
		kit.Solve(t, s)
		kit.WantPairs(t, hop.All(s), "0 0; 1 1; 2 1")
	})
}

func TestSumInsideRecursionThroughAMap(t *testing.T) {
	own, controls := kit.Ternary("own"), kit.Binary("controls")
	stake := rel.New3("stake", kit.Int, kit.Int, lattice.Pointwise[int](kit.Most))
	shares := rule.NewVar[lattice.Map[int, int]]("shares")
	majority := func(shares lattice.Map[int, int]) bool {
		sum := 0
		for _, share := range shares.All() {
			sum += share
		}
		return sum > 50
	}
	kit.EveryWay(t, rule.Set{
		rule.When(own.At(x, y, n)).Then(stake.At(x, y, rule.Call2(lattice.Entry, x, n))),
		rule.When(controls.At(x, z), own.At(z, y, n)).Then(stake.At(x, y, rule.Call2(lattice.Entry, z, n))),
		rule.When(stake.At(x, y, shares), rule.If1(majority, shares)).Then(controls.At(x, y)),
	}, func(t *testing.T, s *solve.Solver) {
		kit.InsertTriples(s, own, [][3]int{{a, b, 60}, {a, c, 30}, {b, c, 25}})
		kit.Solve(t, s)
		kit.WantPairs(t, controls.All(s), "1 2; 1 3")
	})
}

func TestDistanceOverflowsRatherThanWraps(t *testing.T) {
	kit.EveryWay(t, rule.Set{kit.Relax}, func(t *testing.T, s *solve.Solver) {
		kit.Dist.Insert(s, a, 0)
		kit.InsertTriples(s, kit.Edge, [][3]int{{a, b, math.MaxInt}, {b, c, 1}})
		kit.WantError(t, s.Solve(t.Context()), solve.ErrOverflow, "rule relax", "wider type")
		kit.Equal(t, "c has a distance", kit.Dist.Has(s, c, math.MaxInt), false)

		kit.Edge.Retract(s, b, c, 1)
		kit.Solve(t, s)
		kit.WantPairs(t, kit.Dist.All(s), fmt.Sprint("1 0; 2 ", math.MaxInt))
	})
}

func TestNegativeZeroIsZeroAndNaNIsRefused(t *testing.T) {
	f, least := rel.New1("f", lattice.Discrete[float64]()), rel.New2("least", kit.Int, lattice.Min[float64]())
	value := rule.NewVar[float64]("value")
	kit.EveryWay(t, rule.Set{
		rule.When(f.At(value)).Then(f.At(value)),
		rule.When(least.At(k, value)).Then(least.At(k, value)),
	}, func(t *testing.T, s *solve.Solver) {
		negativeZero := math.Copysign(0, -1)
		kit.Insert(s, f, 0, negativeZero, math.NaN(), math.NaN())
		least.Insert(s, 7, math.NaN())
		least.Insert(s, 7, 1)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrNaN, "relation f", "relation least")
		kit.Solve(t, s)
		kit.Want(t, f.All(s), "0")
		kit.Equal(t, "f has -0", f.Has(s, negativeZero), true)
		kit.Equal(t, "f has NaN", f.Has(s, math.NaN()), false)
		kit.WantPairs(t, least.All(s), "7 1")
	})
}
