package workload_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/solve"
)

// problem is rules with an input and its answer.
type problem struct {
	name  string
	rules workload.Rules
	in    workload.Input
	want  workload.Answer
}

func standard(w *workload.Workload) problem {
	return problem{w.Name, w.Rules, w.Generate(1, 1), w.Want}
}

func load(tb testing.TB, d *workload.DataSet) problem {
	tb.Helper()
	dataset.Path(tb, d.File)
	in, err := d.Load()
	if err != nil {
		tb.Fatal(err)
	}
	return problem{d.Name, d.Rules, in, d.Want}
}

func mustSolve(tb testing.TB, s *solve.Solver) {
	if err := s.Solve(tb.Context()); err != nil {
		tb.Helper()
		tb.Fatal(err)
	}
}

func (p problem) check(tb testing.TB, got workload.Answer) {
	if got != p.want {
		tb.Helper()
		tb.Fatalf("%s: got %+v, want %+v", p.name, got, p.want)
	}
}

func (p problem) inserted(workers int) *solve.Solver {
	s := p.rules.Program.New(solve.Workers(workers))
	p.rules.Insert(s, p.in)
	return s
}

// solved returns a solver whose answer has been checked.
func (p problem) solved(tb testing.TB, workers int) *solve.Solver {
	tb.Helper()
	s := p.inserted(workers)
	mustSolve(tb, s)
	p.check(tb, p.rules.Answer(s))
	return s
}

// measure times inserts and Solve, together and apart, and returns the live heap of a solved solver.
func (p problem) measure(b *testing.B, workers int) (live float64) {
	b.ReportAllocs()
	var s *solve.Solver
	var inserting, solving time.Duration
	before := liveHeap()
	for b.Loop() {
		start := time.Now()
		s = p.inserted(workers)
		loaded := time.Now()
		mustSolve(b, s)
		inserting, solving = inserting+loaded.Sub(start), solving+time.Since(loaded)
	}
	live = liveHeap() - before
	p.check(b, p.rules.Answer(s))
	b.ReportMetric(inserting.Seconds()*1e3/float64(b.N), "insert-ms")
	b.ReportMetric(solving.Seconds()*1e3/float64(b.N), "solve-ms")
	b.ReportMetric(live/1e6, "live-MB")
	return live
}

func (p problem) measureWorkers(b *testing.B) {
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) { p.measure(b, workers) })
	}
}

func (p problem) measureByHand(b *testing.B, name string, solution func(workload.Input) workload.Answer) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			p.check(b, solution(p.in))
		}
	})
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func firings(s *solve.Solver) (n int) {
	for _, r := range s.Stats().Rules {
		n += r.Firings
	}
	return n
}
