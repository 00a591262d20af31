package priority_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/vec"
)

// Rows of two sources change in both directions while they wait.
func TestALargeQueueHandsOutEachWaitingRowInOrder(t *testing.T) {
	const rows = 1500
	for _, spread := range []int{2, 50, 1 << 20} {
		for descending, sign := range map[bool]int{false: 1, true: -1} {
			random, q := rand.New(rand.NewPCG(1, 2)), priority.Natural[int](descending).NewQueue(nil)
			sources, waiting := [2]vec.Of[int]{{V: make([]int, rows)}, {V: make([]int, rows)}}, map[priority.Entry]bool{}
			q.AddSource(&sources[0])
			q.AddSource(&sources[1])
			key := func(e priority.Entry) int { return sign * sources[e.Source].V[e.Row] }
			for round := 0; round < 60 || q.Len() > 0; round++ {
				for i := 0; round < 60 && i < 100; i++ {
					e := priority.Entry{Source: random.Uint32N(2), Row: random.Uint32N(rows)}
					sources[e.Source].V[e.Row], waiting[e] = random.IntN(spread), true
					q.Push(e.Source, []uint32{e.Row})
				}
				taken := q.Pop(nil, 60, round%40)
				for i, e := range taken {
					if delete(waiting, e); i > 0 && (key(e) < key(taken[i-1]) || i >= round%40 && key(e) != key(taken[0])) {
						t.Fatalf("%d came after %d, at place %d of round %d", key(e), key(taken[i-1]), i, round)
					}
				}
				for e := range waiting {
					if len(taken) == 0 || key(e) < key(taken[len(taken)-1]) {
						t.Fatalf("%d was left behind in round %d", key(e), round)
					}
				}
			}
			if len(waiting) > 0 {
				t.Fatalf("%d rows were lost", len(waiting))
			}
		}
	}
}
