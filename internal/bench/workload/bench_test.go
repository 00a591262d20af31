package workload_test

import (
	"fmt"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
)

func BenchmarkWorkload(b *testing.B) {
	for _, w := range workload.All {
		b.Run(w.Name, func(b *testing.B) {
			p := standard(w)
			p.measureWorkers(b)
			p.measureByHand(b, "by-hand", baseline.Fastest[w.Name])
		})
	}
}

func BenchmarkReal(b *testing.B) {
	for _, d := range workload.Real {
		b.Run(d.Name, func(b *testing.B) {
			p := load(b, d)
			p.measureWorkers(b)
			p.measureByHand(b, "by-hand", baseline.Fastest[d.Name])
		})
	}
}

// The loop on maps includes loading, so it compares with fpop's whole time. Those on
// arrays do not, and compare with solve-ms.
func BenchmarkDijkstra(b *testing.B) {
	p := standard(workload.Named("sssp"))
	network := baseline.NewNetwork(p.in)
	b.Run("fpop", func(b *testing.B) { p.measure(b, 1) })
	p.measureByHand(b, "maps", baseline.DijkstraOnMaps)
	p.measureByHand(b, "container-heap", func(workload.Input) workload.Answer { return network.ContainerHeap() })
	p.measureByHand(b, "packed-heap", func(workload.Input) workload.Answer { return network.PackedHeap() })
}

func BenchmarkDenseClosure(b *testing.B) {
	p := standard(workload.Named("tc_dense"))
	b.Run("fpop", func(b *testing.B) { p.measure(b, 1) })
	p.measureByHand(b, "map-of-pairs", baseline.ClosureByMap)
	p.measureByHand(b, "bit-matrix", baseline.ClosureByMatrix)
}

func BenchmarkMinimization(b *testing.B) {
	for _, p := range []problem{standard(workload.Named("dfa")), cycle(10_000), cycle(100_000), cycle(1_000_000)} {
		b.Run(p.name, func(b *testing.B) {
			b.Run("fpop", func(b *testing.B) {
				transitions := float64(p.in["edge"].Len())
				b.ReportMetric(p.measure(b, 1)/transitions, "live-B/transition")
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/transitions, "ns/transition")
			})
			p.measureByHand(b, "hopcroft", baseline.Hopcroft)
		})
	}
}

// The hand-written solution shows the algorithm's own growth.
func BenchmarkGrowth(b *testing.B) {
	for _, w := range workload.All {
		for _, scale := range []float64{0.1, 1, 10} {
			b.Run(fmt.Sprintf("%s/scale=%v", w.Name, scale), func(b *testing.B) {
				p := scaled(w, scale, 1)
				b.Run("fpop", func(b *testing.B) { p.measure(b, 1) })
				p.measureByHand(b, "by-hand", baseline.Fastest[w.Name])
			})
		}
	}
}

// Each operation is New, 50 inserts and Solve.
func BenchmarkSmallProblems(b *testing.B) {
	problems := smallFunctions(256)
	run := func(name string, answer func(*testing.B, problem) workload.Answer) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				p := problems[i%len(problems)]
				p.check(b, answer(b, p))
			}
		})
	}
	run("fpop", func(b *testing.B, p problem) workload.Answer {
		s := p.inserted(0)
		mustSolve(b, s)
		return p.rules.Answer(s)
	})
	run("by-hand", func(_ *testing.B, p problem) workload.Answer { return baseline.Liveness(p.in) })
}
