package cluster_test

import (
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/internal/testkit/random"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

// TestMain makes the programs repeatable. To search further, pass -rapid.seed=0 and a larger -rapid.checks.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestRandomPrograms(t *testing.T) {
	if testing.Short() {
		must(t, flag.Set("rapid.checks", "200")) // of which rapid makes a fifth
	}
	rapid.Check(t, func(t *rapid.T) {
		p, ok := random.Draw(t)
		if !ok {
			return
		}
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "cluster"), 0))
		l := newLab(t, p.Program, cluster.Shards(1+r.IntN(5)), cluster.Broadcast([]int64{0, 0, 5, 1000}[r.IntN(4)]),
			cluster.Cache([]int64{0, 4000, 1 << 30, 1 << 30}[r.IntN(4)]))
		l.random, l.faults, l.restless = r, []int{0, 20}[r.IntN(2)], r.IntN(5) == 0
		run := l.Run("random")
		for i, inserts := range slices.Collect(slices.Chunk(p.Inserts, 1+len(p.Inserts)/(1+r.IntN(3)))) {
			must(t, run.Load(ctx, strconv.Itoa(i), func(s *solve.Solver) error {
				for _, insert := range inserts {
					insert(s)
				}
				return nil
			}))
		}
		plan, err := run.Plan(ctx)
		must(t, err)
		t.Log(plan)
		must(t, run.Solve(ctx))
		for _, result := range p.Results {
			var got []naive.Tuple
			must(t, run.Read(ctx, result.Everything, func(s *solve.Solver) error {
				got = append(got, result.All(s)...)
				return nil
			}))
			for _, facts := range [][]naive.Tuple{got, result.Want} {
				slices.SortFunc(facts, func(a, b naive.Tuple) int { return slices.Compare(a[:], b[:]) })
			}
			if !slices.Equal(got, result.Want) {
				t.Fatalf("%s = %v\nwant %v", result.Name(), got, result.Want)
			}
			if size, err := run.Len(ctx, result.Relation); err != nil || result.Ordinary && size != int64(len(got)) {
				t.Fatalf("Len of %s = %d, %v; want %d", result.Name(), size, err, len(got))
			}
		}
	})
}
