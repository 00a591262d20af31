package workload_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func mustSolveFor(tb testing.TB, s *solve.Solver, goal rule.Atom) {
	if err := s.SolveFor(tb.Context(), goal); err != nil {
		tb.Helper()
		tb.Fatal(err)
	}
}

// timeCalls reports the medians of inserting and of a call, each time on a new solver, and returns the last.
func timeCalls(b *testing.B, inserted func() *solve.Solver, call func(s *solve.Solver, i int)) (s *solve.Solver) {
	var inserting, solving []time.Duration
	for i := 0; b.Loop(); i++ {
		runtime.GC()
		start := time.Now()
		s = inserted()
		s.Solved() // files the inserts
		loaded := time.Now()
		call(s, i)
		inserting, solving = append(inserting, loaded.Sub(start)), append(solving, time.Since(loaded))
	}
	for unit, times := range map[string][]time.Duration{"insert-ms": inserting, "solve-ms": solving} {
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2].Seconds()*1e3, unit)
	}
	b.ReportMetric(slices.Max(solving).Seconds()*1e3, "worst-ms")
	return s
}

// roadNetworks returns edges with lengths. New York's file has none, so they are made up.
func roadNetworks(b *testing.B) map[string]*workload.Table {
	streets := &workload.Table{Width: 3}
	hops := workload.Real[slices.IndexFunc(workload.Real, func(d *workload.DataSet) bool { return d.Name == "ny_hops" })]
	for e := range load(b, hops).in["edge"].Rows() {
		streets.Add(e[0], e[1], int32(1+uint32(e[0]+e[1])*2654435761>>22))
	}
	return map[string]*workload.Table{"dc": load(b, workload.Roads).in["edge"], "ny": streets}
}

// BenchmarkOneSource sets a goal on all-pairs distances beside the program for one source.
func BenchmarkOneSource(b *testing.B) {
	var (
		number, least = lattice.Discrete[int32](), lattice.Min[int32]()
		edge          = rel.New3("edge", number, number, number)
		from, between = rel.New2("from", number, least), rel.New3("between", number, number, least)
		x, y, z       = rule.NewVar[int32]("x"), rule.NewVar[int32]("y"), rule.NewVar[int32]("z")
		d, w          = rule.NewVar[int32]("d"), rule.NewVar[int32]("w")
		open          = rule.Any[int32]()
		stay          = rule.When(edge.At(x, open, open)).Then(between.At(x, x, rule.Const[int32](0)))
		single        = solve.MustCompile(rule.Set{rule.When(from.At(y, d), edge.At(y, z, w)).Then(from.At(z, rule.Add(d, w)))})
		allPairs      = map[string]*rule.Rule{
			"left":  rule.When(between.At(x, y, d), edge.At(y, z, w)).Then(between.At(x, z, rule.Add(d, w))),
			"right": rule.When(edge.At(x, y, w), between.At(y, z, d)).Then(between.At(x, z, rule.Add(d, w))),
		}
	)
	networks := roadNetworks(b)
	for _, name := range []string{"dc", "ny"} {
		edges := networks[name]
		source := edges.Row(edges.Len() / 2)[0]
		inserted := func(p *solve.Program) func() *solve.Solver {
			return func() *solve.Solver {
				s := p.New(solve.Workers(1))
				for e := range edges.Rows() {
					edge.Insert(s, e[0], e[1], e[2])
				}
				return s
			}
		}
		search := func(s *solve.Solver, _ int) { from.Insert(s, source, 0); mustSolve(b, s) }
		want := inserted(single)()
		search(want, 0)
		b.Run(name+"/single", func(b *testing.B) { timeCalls(b, inserted(single), search) })
		for _, side := range []string{"left", "right"} {
			b.Run(name+"/"+side, func(b *testing.B) {
				s := timeCalls(b, inserted(solve.MustCompile(rule.Set{stay, allPairs[side]})), func(s *solve.Solver, _ int) {
					mustSolveFor(b, s, between.At(rule.Const(source), open, open))
				})
				for v, distance := range from.All(want) {
					if got, _ := between.Get(s, source, v); got != distance || between.Len(s) != from.Len(want) {
						b.Fatalf("the distance to %d is %d, want %d", v, got, distance)
					}
				}
			})
		}
	}
}

// goalsByOthers is a relation of each program on public data, to be asked by its first column.
var goalsByOthers = map[string]*rel.Rel2[string, string]{"galen": published.Galen.MainSubClassOf, "hmmer": published.Hmmer.IsPtr}

// spreadKeys returns n of the values in a relation's first column, evenly spread in sorted order.
func spreadKeys(s *solve.Solver, r *rel.Rel2[string, string], n int) (keys []string) {
	seen := map[string]bool{}
	for key := range r.All(s) {
		if !seen[key] {
			seen[key], keys = true, append(keys, key)
		}
	}
	slices.Sort(keys)
	for i := range n {
		keys[i] = keys[(2*i+1)*len(keys)/(2*n)]
	}
	return keys[:n]
}

func sameAnswers(tb testing.TB, r *rel.Rel2[string, string], key string, got, want *solve.Solver) {
	answers := func(s *solve.Solver) (found []string) {
		for _, answer := range r.Match(s, rule.Const(key), rule.Any[string]()) {
			found = append(found, answer)
		}
		slices.Sort(found)
		return found
	}
	if got, want := answers(got), answers(want); !slices.Equal(got, want) {
		tb.Fatalf("%v of %s has %d answers, want %d", r, key, len(got), len(want))
	}
}

// BenchmarkOneGoal sets one class's superclasses and one variable's points-to set beside their
// full solves. Run with -benchtime 21x, it asks once for each of 21 keys.
func BenchmarkOneGoal(b *testing.B) {
	for _, name := range []string{"galen", "hmmer"} {
		b.Run(name, func(b *testing.B) {
			p, r := byOthers(b, published.Named(name), 1), goalsByOthers[name]
			full, inserted := p.solved(b, 1), func() *solve.Solver { return p.inserted(1) }
			keys := spreadKeys(full, r, 21)
			ask := func(s *solve.Solver, i int) {
				mustSolveFor(b, s, r.At(rule.Const(keys[i%len(keys)]), rule.Any[string]()))
			}
			b.Run("full", func(b *testing.B) { timeCalls(b, inserted, func(s *solve.Solver, _ int) { mustSolve(b, s) }) })
			b.Run("first", func(b *testing.B) {
				s := timeCalls(b, inserted, ask)
				sameAnswers(b, r, keys[(b.N-1)%len(keys)], s, full)
			})
			b.Run("later", func(b *testing.B) {
				s := inserted()
				timeCalls(b, func() *solve.Solver { return s }, ask)
				for _, key := range keys[:min(b.N, len(keys))] {
					sameAnswers(b, r, key, s, full)
				}
			})
		})
	}
}
