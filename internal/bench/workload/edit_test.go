package workload_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// roadMap is a solved network whose roads can be closed and opened.
type roadMap struct {
	problem
	edge   *rel.Rel3[int32, int32, int32]
	solver *solve.Solver
}

func newRoadMap(tb testing.TB, p problem) roadMap {
	edge, dist := rel.New3("edge", number, number, number), rel.New2("dist", number, least)
	step := rule.When(dist.At(x, w1), edge.At(x, y, w)).Then(dist.At(y, rule.Add(w1, w)))
	p.rules = workload.Rules{
		Program: solve.MustCompile(rule.Set{step, rule.Then(dist.At(zero, zero))}, order.By(step, w1, cmp.Compare)),
		Insert:  func(s *solve.Solver, in workload.Input) { insert3(s, edge, in["edge"]) },
		Answer:  sumOf(dist),
	}
	return roadMap{p, edge, p.solved(tb, 1)}
}

func (m roadMap) randomRoad(random *rand.Rand) []int32 {
	return m.in["edge"].Row(random.IntN(m.in["edge"].Len()))
}

func (m roadMap) close(tb testing.TB, road []int32) {
	m.edge.Retract(m.solver, road[0], road[1], road[2])
	m.edge.Retract(m.solver, road[1], road[0], road[2])
	mustSolve(tb, m.solver)
}

func (m roadMap) open(tb testing.TB, road []int32) {
	m.edge.Insert(m.solver, road[0], road[1], road[2])
	m.edge.Insert(m.solver, road[1], road[0], road[2])
	mustSolve(tb, m.solver)
}

// without is the input less both directions of a road.
func (m roadMap) without(road []int32) workload.Input {
	rest := &workload.Table{Width: 3}
	for row := range m.in["edge"].Rows() {
		if !slices.Equal(row, road) && !slices.Equal(row, []int32{road[1], road[0], road[2]}) {
			rest.Add(row...)
		}
	}
	return workload.Input{"edge": rest}
}

func median[T cmp.Ordered](values []T) T {
	slices.Sort(values)
	return values[len(values)/2]
}

func TestRemovingARoadTakesLittleWork(t *testing.T) {
	m, random := newRoadMap(t, scaled(workload.Named("sssp"), 0.04, 1)), rand.New(rand.NewPCG(1, 1))
	fromScratch := firings(m.solver)
	var work []int
	for range 41 {
		road, before := m.randomRoad(random), firings(m.solver)
		m.close(t, road)
		work = append(work, firings(m.solver)-before)
		if got, want := m.rules.Answer(m.solver), baseline.Dijkstra(m.without(road)); got != want {
			t.Fatalf("without %v: got %+v, want %+v", road, got, want)
		}
		m.open(t, road)
	}
	m.check(t, m.rules.Answer(m.solver))
	if typical := median(work); typical*100 > fromScratch {
		t.Errorf("the median removal took %d firings, against %d from scratch", typical, fromScratch)
	}
}

// Each operation removes a road and puts it back. The metrics are of the removal alone,
// and times-cheaper compares it with a first Solve, without its inserts.
func BenchmarkRemoveRoad(b *testing.B) {
	m, random := newRoadMap(b, load(b, workload.Roads)), rand.New(rand.NewPCG(1, 1))
	var fresh, removals []time.Duration
	for range 21 {
		s, start := m.inserted(1), time.Now()
		mustSolve(b, s)
		fresh = append(fresh, time.Since(start))
	}
	for b.Loop() {
		road, start := m.randomRoad(random), time.Now()
		m.close(b, road)
		removals = append(removals, time.Since(start))
		m.open(b, road)
	}
	m.check(b, m.rules.Answer(m.solver))
	b.ReportMetric(float64(median(removals)), "median-removal-ns")
	b.ReportMetric(float64(median(fresh)), "from-scratch-ns")
	b.ReportMetric(float64(median(fresh))/float64(median(removals)), "times-cheaper")
}
