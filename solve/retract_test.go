package solve_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestFactsInACycleDoNotKeepEachOtherAlive(t *testing.T) {
	root := kit.Unary("root")
	kit.EveryWay(t, rule.Set{rule.When(root.At(x)).Then(reach.At(x)), spread}, func(t *testing.T, s *solve.Solver) {
		root.Insert(s, 0)
		kit.InsertPairs(s, link, [][2]int{{0, a}, {a, b}, {b, a}})
		kit.Solve(t, s)

		link.Retract(s, 8, 9)
		reach.Retract(s, a) // derived, not inserted
		kit.Solve(t, s)
		kit.Want(t, reach.All(s), "0; 1; 2")

		link.Retract(s, 0, a)
		kit.Solve(t, s)
		kit.Want(t, reach.All(s), "0")
	})
}

func TestFactBothInsertedAndDerivedNeedsOnlyOneReason(t *testing.T) {
	kit.EveryWay(t, rule.Set{spread}, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, reach, 0, 1, 2)
		kit.InsertPairs(s, link, kit.Chain(3))
		kit.Solve(t, s)
		reach.Retract(s, 1)
		link.Retract(s, 1, 2)
		kit.Solve(t, s)
		kit.Want(t, reach.All(s), "0; 1; 2; 3")
		reach.Retract(s, 0)
		kit.Solve(t, s)
		kit.Want(t, reach.All(s), "2; 3")
	})
}

func TestLatticeValueFallsBackToItsNextBest(t *testing.T) {
	kit.EveryWay(t, rule.Set{kit.Relax}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, kit.Dist, [][2]int{{0, 0}, {a, 30}, {a, 20}})
		kit.InsertTriples(s, kit.Edge, [][3]int{{0, a, 1}, {0, a, 10}, {a, b, 0}, {b, a, 0}})
		for _, step := range []struct {
			edit func()
			want string
		}{
			{func() {}, "0 0; 1 1; 2 1"},
			{func() { kit.Edge.Retract(s, 0, a, 1) }, "0 0; 1 10; 2 10"},
			{func() { kit.Dist.Retract(s, 0, 5) }, "0 0; 1 10; 2 10"},
			{func() { kit.Dist.Retract(s, 0, 0) }, "1 20; 2 20"},
			{func() { kit.Dist.Retract(s, a, 20) }, "1 30; 2 30"},
			{func() { kit.Dist.Retract(s, a, 30) }, ""},
		} {
			step.edit()
			kit.Solve(t, s)
			kit.WantPairs(t, kit.Dist.All(s), step.want)
		}
	})
}

func TestRetractCostsWhatTheFactSupported(t *testing.T) {
	s := solve.MustCompile(rule.Set{spread}).New()
	kit.InsertPairs(s, link, kit.Chain(20_000))
	reach.Insert(s, 0)
	kit.Solve(t, s)
	link.Retract(s, 19_990, 19_991)
	kit.AtMost(t, "firings", kit.Work(t, s), 40)
	kit.Equal(t, "removed", kit.Count(reach.Removed(s)), 10)
}

// Guard calls count the search for other derivations too, which firings may not.
func TestRemovingARoadCostsFarLessThanSolvingAgain(t *testing.T) {
	var wire tripwire
	relax := rule.When(kit.Dist.At(x, n), kit.Edge.At(x, y, m), rule.If2(wire.pass, x, y)).Then(kit.Dist.At(y, rule.Add(n, m)))
	edges := kit.Grid(60, 1, 1000)
	s := kit.Paths(solve.MustCompile(rule.Set{relax}), edges)
	kit.Solve(t, s)
	scratch, costs := int(wire.calls.Swap(0)), []int{}
	for i := range 41 {
		e := edges[i*300]
		edges = slices.Delete(edges, i*300, i*300+1)
		kit.Edge.Retract(s, e[0], e[1], e[2])
		kit.Solve(t, s)
		costs = append(costs, int(wire.calls.Swap(0)))
	}
	slices.Sort(costs)
	kit.AtMost(t, "median work", costs[len(costs)/2], scratch/100)
	kit.WantDistances(t, s, edges)
}

func TestEditTouchesOnlyItsKeyAndGroup(t *testing.T) {
	node, sink, degree := kit.Unary("node"), kit.Unary("sink"), kit.Binary("degree")
	s := solve.MustCompile(rule.Set{
		rule.When(node.At(x), rule.Not(link.At(x, kit.Any))).Then(sink.At(x)),
		rule.When(node.At(x), rule.Count(n, link.At(x, kit.Any))).Then(degree.At(x, n)),
	}).New()
	kit.InsertRange(s, node, 10_000)
	kit.InsertPairs(s, link, kit.Chain(5000))
	kit.Solve(t, s)

	link.Insert(s, 7000, 1)
	link.Retract(s, 10, 11)
	kit.AtMost(t, "firings", kit.Work(t, s), 16)
	kit.Want(t, sink.Added(s), "10")
	kit.Want(t, sink.Removed(s), "7000")
	kit.WantPairs(t, degree.Added(s), "10 0; 7000 1")
	kit.WantPairs(t, degree.Removed(s), "10 1; 7000 0")
}

func TestSolvingAgainWithNoEditsIsFree(t *testing.T) {
	edges := kit.Grid(10, 1, 9)
	s := kit.Paths(paths, edges)
	kit.Solve(t, s)
	kit.Equal(t, "firings", kit.Work(t, s), 0)
	kit.InsertTriples(s, kit.Edge, edges)
	kit.Equal(t, "firings for the same facts", kit.Work(t, s), 0)
}

func liveBytes() int {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return int(memory.HeapAlloc)
}

func TestMemoryIsBoundedOverEverNewValues(t *testing.T) {
	const window, batch = 200, 50
	name, other := rule.NewVar[string]("name"), rule.NewVar[string]("other")
	knows, age := rel.New2("knows", kit.Text, kit.Text), rel.New2("age", kit.Text, kit.Most)
	loose, friends := rel.New1("loose", kit.Text), rel.New2("friends", kit.Text, kit.Int)
	p := solve.MustCompile(rule.Set{
		rule.When(age.At(name, n), knows.At(name, other)).Then(age.At(other, n)),
		rule.When(age.At(name, m), rule.Count(n, knows.At(name, other))).Then(friends.At(name, rule.Add(m, n))),
	})
	for mode, option := range map[string]solve.Option{"plain": solve.Workers(1), "explain": solve.Explain()} {
		t.Run(mode, func(t *testing.T) {
			s, next := p.New(option), 0
			run := func(steps int) int {
				for range steps {
					knows.Insert(s, fmt.Sprint("a", next), fmt.Sprint("b", next))
					age.Insert(s, fmt.Sprint("a", next), next)
					loose.Insert(s, fmt.Sprint("c", next))
					old := next - window
					knows.Retract(s, fmt.Sprint("a", old), fmt.Sprint("b", old))
					age.Retract(s, fmt.Sprint("a", old), old)
					loose.Retract(s, fmt.Sprint("c", old))
					if next++; next%batch == 0 {
						kit.Solve(t, s)
					}
				}
				return liveBytes()
			}
			early := run(kit.Size(10_000))
			kit.AtMost(t, "bytes gained", run(kit.Size(30_000))-early, 400_000)
			kit.Equal(t, "facts", friends.Len(s), 2*window)
			kit.Equal(t, "latest fact", friends.Has(s, fmt.Sprint("a", next-1), next), true)
		})
	}
}
