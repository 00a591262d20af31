package workload_test

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
)

// scaled takes the answer from the hand-written solution.
func scaled(w *workload.Workload, scale float64, seed uint64) problem {
	in := w.Generate(scale, seed)
	return problem{w.Name, w.Rules, in, baseline.Fastest[w.Name](in)}
}

func cycle(states int) problem {
	return problem{fmt.Sprint("cycle=", states), workload.Minimization(), workload.Cycle(states), workload.Answer{Size: int64(states)}}
}

func smallFunctions(n int) (problems []problem) {
	rules := workload.Liveness()
	for seed := range uint64(n) {
		in := workload.SmallFunction(seed)
		problems = append(problems, problem{fmt.Sprint("function ", seed), rules, in, baseline.Liveness(in)})
	}
	return problems
}

// alternatives is the hand-written solutions other than the fastest.
var alternatives = map[string][]baseline.Solution{
	"sssp":      {baseline.DijkstraOnMaps, func(in workload.Input) workload.Answer { return baseline.NewNetwork(in).ContainerHeap() }},
	"tc_dense":  {baseline.ClosureByMap, baseline.ClosureBySearch},
	"tc_sparse": {baseline.ClosureByMap, baseline.ClosureByMatrix},
	"dfa":       {baseline.Hopcroft},
}

func TestEngineAgreesWithBaselines(t *testing.T) {
	for _, w := range workload.All {
		t.Run(w.Name, func(t *testing.T) {
			for seed, scale := range []float64{0.0002, 0.001, 0.003, 0.01} {
				p := scaled(w, scale, uint64(seed))
				p.name = fmt.Sprintf("scale %v, seed %d", scale, seed)
				p.solved(t, 1)
				p.solved(t, 2)
				for _, solution := range alternatives[w.Name] {
					p.check(t, solution(p.in))
				}
			}
		})
	}
}

// The engine meets the standard workloads at full size in the benchmarks.
func TestKnownAnswers(t *testing.T) {
	if testing.Short() {
		t.Skip("solves full-sized inputs")
	}
	for _, w := range workload.All {
		t.Run(w.Name, func(t *testing.T) {
			p := standard(w)
			p.check(t, baseline.Fastest[w.Name](p.in))
		})
	}
	for _, d := range append([]*workload.DataSet{workload.Roads}, workload.Real...) {
		t.Run(d.Name, func(t *testing.T) {
			p := load(t, d)
			p.check(t, baseline.Fastest[d.Name](p.in))
			p.solved(t, 2)
		})
	}
}

func TestEveryStateOfACycleDiffers(t *testing.T) {
	for _, states := range []int{1, 2, 3, 500} {
		p := cycle(states)
		p.solved(t, 1)
		p.check(t, baseline.Hopcroft(p.in))
		p.check(t, baseline.Moore(p.in))
	}
}

func TestMinimizationTakesLinearSpace(t *testing.T) {
	for _, p := range []problem{cycle(20_000), scaled(workload.Named("dfa"), 0.1, 1)} {
		before := liveHeap()
		s := p.solved(t, 1)
		if each := (liveHeap() - before) / float64(p.in["edge"].Len()); each > 300 {
			t.Errorf("%s keeps %.0f bytes per transition, want at most 300", p.name, each)
		}
		runtime.KeepAlive(s)
	}
}

func TestOrderedSearchRelaxesEachEdgeOnce(t *testing.T) {
	p := scaled(workload.Named("sssp"), 0.02, 1)
	if got, limit := firings(p.solved(t, 1)), p.in["edge"].Len()+1; got > limit {
		t.Errorf("%d firings, want at most %d", got, limit)
	}
}

func TestSolvingAllocatesNothingPerFact(t *testing.T) {
	if testing.Short() {
		t.Skip("needs inputs large enough to dwarf the fixed costs")
	}
	for _, w := range workload.All {
		t.Run(w.Name, func(t *testing.T) {
			count := func(scale float64) (allocations, facts int) {
				p := scaled(w, scale, 1)
				s := p.inserted(1)
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				mustSolve(t, s)
				runtime.ReadMemStats(&after)
				p.check(t, p.rules.Answer(s))
				return int(after.Mallocs - before.Mallocs), held(s)
			}
			// The difference leaves out planning. Rows of facts that share a prefix still grow now and then.
			few, small := count(0.1)
			if many, large := count(0.4); many-few > (large-small)/10 {
				t.Errorf("%d allocations for %d facts, and %d for %d", few, small, many, large)
			}
		})
	}
}

func TestSmallProblemsStartNoGoroutine(t *testing.T) {
	created := func() uint64 {
		sample := []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	problems := smallFunctions(100)
	runtime.GC() // starts the collector's own goroutines
	before := created()
	for _, p := range problems {
		p.solved(t, 4)
	}
	// The runtime may start one or two more, for cleanups.
	if n := created() - before; n > 2 {
		t.Errorf("%d problems started %d goroutines", len(problems), n)
	}
}
