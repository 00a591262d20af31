package workload_test

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/solve"
)

// eachProblem runs a benchmark on the workloads at two sizes, and on the programs by others.
func eachProblem(b *testing.B, run func(*testing.B, problem)) {
	for _, scale := range []float64{1, 10} {
		for _, w := range workload.All {
			b.Run(fmt.Sprintf("scale=%v/%s", scale, w.Name), func(b *testing.B) { run(b, scaled(w, scale, 1)) })
		}
	}
	for _, p := range published.All {
		b.Run("others/"+p.Name, func(b *testing.B) { run(b, byOthers(b, p, 1)) })
	}
}

// timed returns a solved solver, and how long its inserts and Solve took, in memory that is fresh, as in a new process.
func (p problem) timed(tb testing.TB, workers int) (*solve.Solver, time.Duration) {
	debug.FreeOSMemory()
	began := time.Now()
	s := p.inserted(workers)
	mustSolve(tb, s)
	return s, time.Since(began)
}

// Each operation is a run on one worker, one on two, and two separate solvers side by side. What
// those get done is the most that two workers could.
func BenchmarkTwoWorkers(b *testing.B) {
	eachProblem(b, func(b *testing.B, p problem) {
		var one, two, separate []float64
		for b.Loop() {
			_, took := p.timed(b, 1)
			one = append(one, took.Seconds())
			s, took := p.timed(b, 2)
			two = append(two, took.Seconds())
			p.check(b, p.rules.Answer(s))
			separate = append(separate, p.sideBySide(b).Seconds())
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(1e3*median(one), "one-ms")
		b.ReportMetric(1e3*median(two), "two-ms")
		b.ReportMetric(median(one)/median(two), "speed-up")
		b.ReportMetric(2*median(one)/median(separate), "limit")
	})
}

func (p problem) sideBySide(tb testing.TB) time.Duration {
	var solvers sync.WaitGroup
	debug.FreeOSMemory()
	began := time.Now()
	for range 2 {
		solvers.Go(func() {
			if err := p.inserted(1).Solve(tb.Context()); err != nil {
				tb.Error(err)
			}
		})
	}
	solvers.Wait()
	return time.Since(began)
}

// On one core shards take turns a batch at a time, and each clocks its own. With a core for each,
// a split stratum would take as long as its busiest shard, if none had to wait for another.
func BenchmarkProjection(b *testing.B) {
	eachProblem(b, func(b *testing.B, p problem) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		figures := map[string][]float64{}
		for b.Loop() {
			_, one := p.timed(b, 1)
			for _, cores := range []int{2, 8, 32} {
				s, serial := p.timed(b, cores)
				var parallel, all time.Duration
				for _, report := range hide.Open(s).Shards() {
					serial, parallel = serial-report.Took, parallel+slices.Max(report.Busy)
					for _, busy := range report.Busy {
						all += busy
					}
				}
				for name, figure := range map[string]time.Duration{"serial-%d": serial, "work-%d": serial + all} {
					name = fmt.Sprintf(name, cores)
					figures[name] = append(figures[name], figure.Seconds()/one.Seconds())
				}
				name := fmt.Sprint("speed-up-", cores)
				figures[name] = append(figures[name], one.Seconds()/(serial+parallel).Seconds())
			}
		}
		b.ReportMetric(0, "ns/op")
		for name, samples := range figures {
			b.ReportMetric(median(samples), name)
		}
	})
}
