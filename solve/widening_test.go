package solve_test

import (
	"math"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type span = lattice.Interval[int]

// countingLoop is "for i := 0; i < limit; i++", with the values of i at its head.
func countingLoop(limit int, stops ...int) (*rel.Rel1[span], rule.Set) {
	head, i := rel.New1("head", lattice.Intervals(stops...)), rule.NewVar[span]("i")
	step := func(i span) span { return i.Intersect(lattice.AtMost(limit - 1)).Add(lattice.Between(1, 1)) }
	return head, rule.Set{
		rule.Then(head.At(rule.Const(lattice.Between(0, 0)))),
		rule.When(head.At(i)).Then(head.At(rule.Call1(step, i))),
	}
}

func TestWideningEndsACountingLoop(t *testing.T) {
	for _, test := range []struct {
		limit  int
		stops  []int
		option solve.Option
		want   string
	}{
		{math.MaxInt, nil, solve.MaxFacts(-1), "[0, +Inf]"},
		{1000, []int{500, 2000}, solve.MaxFacts(-1), "[0, 2000]"},
		{3, nil, solve.MaxFacts(-1), "[0, 3]"},
		{4, nil, solve.MaxFacts(-1), "[0, +Inf]"},
		{1, nil, solve.WidenAfter(0), "[0, +Inf]"},
		{1, nil, solve.WidenAfter(-5), "[0, +Inf]"},
		{300, nil, solve.WidenAfter(300), "[0, 300]"},
		{301, nil, solve.WidenAfter(300), "[0, +Inf]"},
		{300, nil, solve.WidenAfter(1 << 16), "[0, 300]"},
	} {
		head, rules := countingLoop(test.limit, test.stops...)
		kit.EveryWay(t, rules, func(t *testing.T, s *solve.Solver) {
			s.Configure(test.option, solve.MaxUpdates(400))
			kit.Solve(t, s)
			kit.Want(t, head.All(s), test.want)
		})
	}
}

func TestOnlyARecursionWidens(t *testing.T) {
	hull := rel.New1("hull", lattice.Intervals[int]())
	kit.EveryWay(t, rule.Set{rule.When(nat.At(n)).Then(hull.At(rule.Call2(lattice.Between, n, n)))}, func(t *testing.T, s *solve.Solver) {
		for i := range 10 {
			nat.Insert(s, i)
			hull.Insert(s, lattice.Between(-i, 0))
			kit.Solve(t, s)
		}
		kit.Want(t, hull.All(s), "[-9, 9]")
	})
}

func TestRetractUndoesAWidening(t *testing.T) {
	at, i := rel.New2("at", kit.Int, lattice.Intervals[int]()), rule.NewVar[span]("i")
	next := rule.Call2(span.Add, i, rule.Const(lattice.Between(1, 1)))
	kit.EveryWay(t, rule.Set{rule.When(at.At(x, i), link.At(x, y)).Then(at.At(y, next))}, func(t *testing.T, s *solve.Solver) {
		at.Insert(s, a, lattice.Between(0, 0))
		kit.InsertPairs(s, link, [][2]int{{a, b}, {b, a}})
		kit.Solve(t, s)
		kit.WantPairs(t, at.All(s), "1 [0, +Inf]; 2 [1, +Inf]")
		link.Retract(s, b, a)
		kit.Solve(t, s)
		kit.WantPairs(t, at.All(s), "1 [0, 0]; 2 [1, 1]")
	})
}
