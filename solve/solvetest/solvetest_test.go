package solvetest_test

import (
	"cmp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/faketb"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/solvetest"
)

var (
	number = lattice.Discrete[int]()
	edge   = rel.New3("edge", number, number, number)
	distTo = rel.New2("distTo", number, lattice.Min[int]())

	u, v, x, y = rule.NewVar[int]("u"), rule.NewVar[int]("v"), rule.NewVar[int]("x"), rule.NewVar[int]("y")
	d, e, w    = rule.NewVar[int]("d"), rule.NewVar[int]("e"), rule.NewVar[int]("w")

	addDist = rule.Named("addDist").When(distTo.At(u, d), edge.At(u, v, w)).Then(distTo.At(v, rule.Add(d, w)))
)

func roads(t *rapid.T, s *solve.Solver) {
	road := rapid.SliceOfN(rapid.IntRange(0, 4), 3, 3)
	for _, r := range rapid.SliceOf(road).Draw(t, "roads") {
		edge.Insert(s, r[0], r[1], r[2])
	}
	distTo.Insert(s, 0, 0)
}

func TestShortestPaths(t *testing.T) {
	solvetest.Check(t, rule.Set{addDist}, roads, order.By(addDist, d, cmp.Compare))
}

func TestNegationAndAggregates(t *testing.T) {
	cutOff, reached := rel.New1("cutOff", number), rel.New1("reached", number)
	solvetest.Check(t, rule.Set{
		addDist,
		rule.When(edge.At(u, v, w), rule.Not(distTo.At(v, rule.Any[int]()))).Then(cutOff.At(v)),
		rule.When(rule.Count(x, distTo.At(u, d))).Then(reached.At(x)),
	}, roads)
}

func TestParetoFront(t *testing.T) {
	less := lattice.OrderOnly(lattice.Min[int]())
	trip := rel.New3("trip", number, less, less)
	solvetest.Check(t, rule.Set{
		rule.Then(trip.At(rule.Const(0), rule.Const(0), rule.Const(0))),
		rule.When(trip.At(u, d, e), edge.At(u, v, w)).Then(trip.At(v, rule.Add(d, w), rule.Add(e, rule.Const(1)))),
	}, roads)
}

func TestValuesThatAreNotComparable(t *testing.T) {
	best := lattice.KBest(2, cmp.Compare[int])
	lengths, known := rel.New2("lengths", number, best), rule.NewVar[lattice.Ranking[int]]("known")
	extend := func(r lattice.Ranking[int], w int) lattice.Ranking[int] {
		return best.Map(r, func(d int) int { return d + w })
	}
	step := rule.When(lengths.At(u, known), edge.At(u, v, w)).Then(lengths.At(v, rule.Call2(extend, known, w)))
	solvetest.Check(t, rule.Set{step}, func(t *rapid.T, s *solve.Solver) {
		roads(t, s)
		lengths.Insert(s, 0, best.Of(0))
		lengths.Insert(s, 0, best.Of(5, 1))
	})
}

func TestEquivalence(t *testing.T) {
	same := rel.NewEquivalence[int]("same")
	congruence := rule.When(same.At(u, v), edge.At(u, x, w), edge.At(v, y, w)).Then(same.At(x, y))
	solvetest.Check(t, rule.Set{congruence}, func(t *rapid.T, s *solve.Solver) {
		roads(t, s)
		same.Insert(s, 0, 1)
		same.Insert(s, 2, rapid.IntRange(0, 4).Draw(t, "twin"))
	})
}

// Only the whole of an automaton can be solved, so the early calls of Solve fail.
func TestPartition(t *testing.T) {
	state, output := rel.New1("state", number), rel.New2("output", number, number)
	apart := rel.NewPartition("apart", state)
	solvetest.Check(t, rule.Set{
		rule.When(output.At(u, x), output.At(v, y), rule.Ne(x, y)).Then(apart.At(u, v)),
		rule.When(edge.At(w, u, x), edge.At(w, v, y), apart.At(x, y)).Then(apart.At(u, v)),
	}, func(t *rapid.T, s *solve.Solver) {
		for q := range 5 {
			state.Insert(s, q)
			output.Insert(s, q, rapid.IntRange(0, 1).Draw(t, "output"))
			edge.Insert(s, 0, q, rapid.IntRange(0, 4).Draw(t, "next"))
		}
	})
}

func TestWideningIsPutOff(t *testing.T) {
	type interval = lattice.Interval[int]
	value, i := rel.New2("value", number, lattice.Intervals[int]()), rule.NewVar[interval]("i")
	step := func(i interval, w int) interval { return i.Add(lattice.Between(w, w)).Intersect(lattice.AtMost(30)) }
	solvetest.Check(t, rule.Set{
		rule.Then(value.At(rule.Const(0), rule.Const(lattice.Between(0, 0)))),
		rule.When(value.At(u, i), edge.At(u, v, w)).Then(value.At(v, rule.Call2(step, i, w))),
	}, roads)
}

var onward = rule.Named("onward").When(distTo.At(u, d), edge.At(u, v, w))

func TestFailures(t *testing.T) {
	// Shrinking a difference takes seconds.
	faketb.SetFlag(t, "rapid.shrinktime", "0s")
	linked := rel.NewEquivalence[int]("linked")
	for name, c := range map[string]struct {
		rules rule.Set
		want  []string
	}{
		"a function that is not monotone": {
			rule.Set{onward.Then(distTo.At(v, rule.Call2(func(d, w int) int { return (d + w) % 3 }, d, w)))},
			[]string{"not monotone", "relation distTo differs", "only the second time: distTo(", "\tdistTo(0, 0)\n", "\tedge(0, ", "\tSolve\n"},
		},
		"a guard that is not monotone": {
			rule.Set{
				addDist,
				onward.When(rule.If1(func(d int) bool { return d > 0 }, d)).Then(linked.At(u, u)),
				rule.When(linked.At(u, v)).Then(distTo.At(u, rule.Const(99))),
			},
			[]string{"relation linked differs", "time: the block {"},
		},
		"an error from Compile": {rule.Set{onward.Then(distTo.At(x, d))}, []string{"does not compile", "unbound variable"}},
	} {
		t.Run(name, func(t *testing.T) {
			got := faketb.Failure(t, func(t rapid.TB) { solvetest.Check(t, c.rules, roads) })
			for _, want := range c.want {
				if !strings.Contains(got, want) {
					t.Errorf("the failure lacks %q:\n%s", want, got)
				}
			}
		})
	}
}

func TestAnErrorFromSolveShowsShrunkFacts(t *testing.T) {
	divide := onward.Then(distTo.At(v, rule.Call2(func(d, w int) int { return d + 9/w }, d, w)))
	got := faketb.Failure(t, func(t rapid.TB) { solvetest.Check(t, rule.Set{divide}, roads) })
	if want := "inserted:\n\tdistTo(0, 0)\n\tedge(0, 0, 0)\n\n"; !strings.Contains(got, want) || !strings.Contains(got, "divide by zero") {
		t.Errorf("the failure lacks its cause or %q:\n%s", want, got)
	}
}
