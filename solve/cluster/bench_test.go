package cluster_test

import (
	"testing"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

// The graph has ten edges for each vertex.
const benchVertices, benchEdges = 400_000, 4_000_000

func BenchmarkLoad(b *testing.B) {
	var l *lab
	for b.Loop() {
		l = newLab(b, components, cluster.Shards(16))
		l.loaded(graph(benchVertices, benchEdges))
	}
	bytes := int64(0)
	for _, key := range l.keys() {
		attributes, err := l.bucket.Attributes(ctx, key)
		must(b, err)
		bytes += attributes.Size
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/benchEdges, "ns/fact")
	b.ReportMetric(float64(bytes)/benchEdges, "B/fact")
}

// BenchmarkExchange gives figures for each input fact. With 64 shards, nearly every conclusion is the only one for its key.
func BenchmarkExchange(b *testing.B) {
	p := solve.MustCompile(rule.Set{rule.When(edge.At(x, rule.Any[int]())).Then(label.At(x, x)), labels[1]})
	for b.Loop() {
		b.StopTimer()
		l := newLab(b, p, cluster.Shards(64))
		run := l.loaded(graph(benchVertices, benchEdges))
		b.StartTimer()
		must(b, run.Solve(ctx))
		peak := int64(0)
		for _, reply := range l.replies {
			peak = max(peak, reply.Size)
		}
		got := stats(b, run)
		b.ReportMetric(float64(64*peak)/benchEdges, "memory-B/fact")
		b.ReportMetric(float64(got.Sent)/benchEdges, "sent/fact")
		b.ReportMetric(float64(got.Bytes)/benchEdges, "written-B/fact")
		b.ReportMetric(float64(got.Rounds), "rounds")
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/benchEdges, "ns/fact")
}

func BenchmarkRead(b *testing.B) {
	run, facts := newLab(b, closure).solved(graph(3000, 6000)), 0
	for b.Loop() {
		must(b, run.Read(ctx, path.At(x, y), func(s *solve.Solver) error {
			for range path.All(s) {
				facts++
			}
			return nil
		}))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(facts), "ns/fact")
}
