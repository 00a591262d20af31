package workload_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// edits is a problem with some input facts that can be taken out and put back.
type edits struct {
	name     string
	inserted func() *solve.Solver
	// facts returns how many there are, and what retracts or inserts one.
	facts func(*solve.Solver) (n int, write func(s *solve.Solver, i int, retract bool))
}

func pairsOf[T comparable](r *rel.Rel2[T, T]) func(*solve.Solver) (int, func(*solve.Solver, int, bool)) {
	return func(s *solve.Solver) (int, func(*solve.Solver, int, bool)) {
		var pairs [][2]T
		for a, b := range r.All(s) {
			pairs = append(pairs, [2]T{a, b})
		}
		return len(pairs), func(s *solve.Solver, i int, retract bool) {
			if retract {
				r.Retract(s, pairs[i][0], pairs[i][1])
			} else {
				r.Insert(s, pairs[i][0], pairs[i][1])
			}
		}
	}
}

func eachEdits(b *testing.B, run func(*testing.B, edits)) {
	edge, path, reach := rel.New2("edge", number, number), rel.New2("path", number, number), rel.New1("reach", number)
	closure := solve.MustCompile(rule.Set{rule.When(edge.At(x, y)).Then(path.At(x, y)), rule.When(edge.At(x, y), path.At(y, z)).Then(path.At(x, z))})
	search := solve.MustCompile(rule.Set{rule.Then(reach.At(rule.Const[int32](1))), rule.When(reach.At(x), edge.At(x, y)).Then(reach.At(y))})
	graph := func(name string, p *solve.Program, input func(*testing.B) workload.Input) {
		b.Run(name, func(b *testing.B) {
			edges := input(b)["edge"]
			run(b, edits{name, func() *solve.Solver {
				s := p.New(solve.Workers(1))
				for row := range edges.Rows() {
					edge.Insert(s, row[0], row[1])
				}
				return s
			}, pairsOf(edge)})
		})
	}
	data := func(name string) func(*testing.B) workload.Input {
		return func(b *testing.B) workload.Input {
			return load(b, workload.Real[slices.IndexFunc(workload.Real, func(d *workload.DataSet) bool { return d.Name == name })]).in
		}
	}
	graph("ny_reach", search, data("ny_hops"))
	graph("gnutella_closure", closure, data("gnutella_closure"))
	graph("tc_sparse", closure, func(*testing.B) workload.Input { return workload.Named("tc_sparse").Generate(1, 1) })
	for _, other := range []struct {
		name string
		from *rel.Rel2[string, string]
	}{{"hmmer", published.Hmmer.DirectFlow}, {"galen", published.Galen.ToldSubClassOf}} {
		b.Run(other.name, func(b *testing.B) {
			p := byOthers(b, published.Named(other.name), 1)
			run(b, edits{other.name, func() *solve.Solver { return p.inserted(1) }, pairsOf(other.from)})
		})
	}
}

func timeSolve(b *testing.B, s *solve.Solver) time.Duration {
	start := time.Now()
	mustSolve(b, s)
	return time.Since(start)
}

// fresh returns the median time of a first Solve, and a solved solver.
func (e edits) fresh(b *testing.B) (time.Duration, *solve.Solver) {
	var s *solve.Solver
	var times []time.Duration
	for range 3 {
		runtime.GC()
		s = e.inserted()
		times = append(times, timeSolve(b, s))
	}
	return median(times), s
}

func mean(times []time.Duration) (sum time.Duration) {
	for _, t := range times {
		sum += t
	}
	return sum / time.Duration(len(times))
}

// Each operation removes a random input fact and puts it back. The mean includes the removal that
// builds edit state, which is the worst; next-worst is the one after it in cost.
func BenchmarkRemoval(b *testing.B) {
	eachEdits(b, func(b *testing.B, e edits) {
		fresh, s := e.fresh(b)
		n, write := e.facts(s)
		random, facts := rand.New(rand.NewPCG(1, 1)), held(s)
		var removals, inserts []time.Duration
		for b.Loop() {
			i := random.IntN(n)
			write(s, i, true)
			removals = append(removals, timeSolve(b, s))
			write(s, i, false)
			inserts = append(inserts, timeSolve(b, s))
		}
		if got := held(s); got != facts {
			b.Fatalf("%d facts, want %d", got, facts)
		}
		b.ReportMetric(fresh.Seconds()*1e3, "fresh-ms")
		b.ReportMetric(median(removals).Seconds()*1e3, "median-ms")
		b.ReportMetric(mean(removals).Seconds()*1e3, "mean-ms")
		b.ReportMetric(removals[len(removals)-1].Seconds()*1e3, "worst-ms")
		b.ReportMetric(removals[max(0, len(removals)-2)].Seconds()*1e3, "next-worst-ms")
		b.ReportMetric(median(inserts).Seconds()*1e3, "insert-ms")
		b.ReportMetric(liveHeap()/1e6, "live-MB")
		runtime.KeepAlive(s)
	})
}

func held(s *solve.Solver) (facts int) {
	for _, r := range s.Stats().Relations {
		facts += r.Facts
	}
	return facts
}

// Each operation removes every other fact of one input in one edit, and puts them back in another.
func BenchmarkRemoveHalf(b *testing.B) {
	eachEdits(b, func(b *testing.B, e edits) {
		fresh, s := e.fresh(b)
		n, write := e.facts(s)
		var times [2][]time.Duration
		for b.Loop() {
			for step := range times {
				for i := 0; i < n; i += 2 {
					write(s, i, step == 0)
				}
				times[step] = append(times[step], timeSolve(b, s))
			}
		}
		b.ReportMetric(float64(median(times[0]))/float64(fresh), "removal-solves")
		b.ReportMetric(float64(median(times[1]))/float64(fresh), "insert-solves")
	})
}

// Each operation adds an edge to a new vertex at one end of a path, and takes one from the other.
func BenchmarkChurn(b *testing.B) {
	const length = 300_000
	edge, two := rel.New2("edge", number, number), rel.New2("two", number, number)
	s := solve.MustCompile(rule.Set{rule.When(edge.At(x, y), edge.At(y, z)).Then(two.At(x, z))}).New(solve.Workers(1))
	for v := range int32(length) {
		edge.Insert(s, v, v+1)
	}
	mustSolve(b, s)
	next, times := int32(0), make([]time.Duration, 0, 1<<22)
	step := func() {
		start := time.Now()
		edge.Insert(s, length+next, length+next+1)
		edge.Retract(s, next, next+1)
		mustSolve(b, s)
		next, times = next+1, append(times, time.Since(start))
	}
	// By then every vertex has been replaced once.
	for range length {
		step()
	}
	before := liveHeap()
	for times = times[:0]; b.Loop(); {
		step()
	}
	b.ReportMetric(before/1e6, "MB-before")
	b.ReportMetric(liveHeap()/1e6, "MB-after")
	b.ReportMetric(median(times).Seconds()*1e6, "median-µs")
	b.ReportMetric(times[len(times)*999/1000].Seconds()*1e6, "p99.9-µs")
	b.ReportMetric(times[len(times)-1].Seconds()*1e6, "worst-µs")
	runtime.KeepAlive(s)
}
