package workload_test

import (
	"fmt"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	link      = newPairs("edge")
	reached   = rel.New1("reached", number)
	reachable = workload.Rules{
		Program: solve.MustCompile(rule.Set{
			rule.Then(reached.At(zero)),
			rule.When(reached.At(x), link.At(x, y)).Then(reached.At(y)),
		}),
		Insert: insert2(link),
		Answer: sizeOf(reached.Len),
	}
)

// tree has n edges from vertex 0 down. With one child each it is a chain, which takes a round for each.
func tree(n, children int) problem {
	edge := &workload.Table{Width: 2}
	for v := range int32(n) {
		edge.Add(v/int32(children), v+1)
	}
	return problem{fmt.Sprintf("edges=%d/children=%d", n, children), reachable, workload.Input{"edge": edge}, workload.Answer{Size: int64(n) + 1}}
}

// solvedStepwise calls Solve after every insert.
func solvedStepwise(tb testing.TB, p problem) *solve.Solver {
	s := reachable.Program.New()
	for row := range p.in["edge"].Rows() {
		link.Insert(s, row[0], row[1])
		mustSolve(tb, s)
	}
	p.check(tb, p.rules.Answer(s))
	return s
}

func TestEachLinkOfAChainFiresOnce(t *testing.T) {
	const links = 20_000
	chain := tree(links, 1)
	for name, s := range map[string]*solve.Solver{"one Solve": chain.solved(t, 2), "a Solve for each": solvedStepwise(t, chain)} {
		if got := firings(s); got > links+1 {
			t.Errorf("%s: %d firings for %d links", name, got, links)
		}
	}
}

func BenchmarkRounds(b *testing.B) {
	for _, p := range []problem{tree(1_000_000, 1), tree(1_000_000, 2), tree(100_000, 1)} {
		b.Run(p.name, p.measureWorkers)
	}
}

func BenchmarkSolveAfterEachInsert(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint("inserts=", n), func(b *testing.B) {
			chain := tree(n, 1)
			b.ReportAllocs()
			for b.Loop() {
				solvedStepwise(b, chain)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/insert")
		})
	}
}

// On a grid, sets have to travel against the order in which the edges were inserted.
func BenchmarkDeepClosure(b *testing.B) {
	const side, spans = 90, 90 * 91 / 2
	edge := &workload.Table{Width: 2}
	for v := range int32(side * side) {
		if v%side < side-1 {
			edge.Add(v, v+1)
		}
		if v/side < side-1 {
			edge.Add(v, v+side)
		}
	}
	p := problem{"grid", workload.Closure(), workload.Input{"edge": edge}, workload.Answer{Size: spans*spans - side*side}}
	b.Run("fpop", func(b *testing.B) { p.measure(b, 1) })
	p.measureByHand(b, "bit-matrix", baseline.ClosureByMatrix)
}
