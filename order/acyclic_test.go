package order_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Rounds alone would fire about n times for each edge here.
func TestNegativeWeightsInADeepAcyclicGraphTakeLinearWork(t *testing.T) {
	const n = 20_000
	for _, reach := range []int{3, n} {
		s, random := solve.MustCompile(rule.Set{addDist}).New(solve.Workers(1)), rand.New(rand.NewPCG(1, 1))
		want := make([]int, n)
		distTo.Insert(s, 0, 0)
		for to := 1; to < n; to++ {
			from, skip, step := to-1-random.IntN(min(to, reach)), random.IntN(10)-8, -1-random.IntN(9)
			edge.Insert(s, from, to, skip)
			edge.Insert(s, to-1, to, step)
			want[to] = min(want[from]+skip, want[to-1]+step)
		}
		kit.Solve(t, s)
		for at, got := range distTo.All(s) {
			if got != want[at] {
				t.Fatalf("distance to %d is %d, want %d", at, got, want[at])
			}
		}
		if firings := s.Stats().Rules[0].Firings; firings > 100*edge.Len(s) || distTo.Len(s) != n {
			t.Errorf("%d firings for %d edges reached %d vertices", firings, edge.Len(s), distTo.Len(s))
		}
	}
}
