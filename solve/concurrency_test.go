package solve_test

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// calling returns a program whose one rule calls f for each fact of nat.
func calling(f func()) *solve.Program {
	return solve.MustCompile(rule.Set{rule.Named("caller").When(nat.At(n), rule.If1(func(int) bool { f(); return true }, n)).Then(reach.At(n))})
}

func TestUseFromACallbackIsRefused(t *testing.T) {
	for name, use := range map[string]func(*solve.Solver){
		"Insert":    func(s *solve.Solver) { nat.Insert(s, 9) },
		"Retract":   func(s *solve.Solver) { nat.Retract(s, 1) },
		"Has":       func(s *solve.Solver) { nat.Has(s, 1) },
		"Len":       func(s *solve.Solver) { nat.Len(s) },
		"All":       func(s *solve.Solver) { kit.Count(nat.All(s)) },
		"Match":     func(s *solve.Solver) { kit.Count(nat.Match(s, one)) },
		"Added":     func(s *solve.Solver) { kit.Count(nat.Added(s)) },
		"Clone":     func(s *solve.Solver) { s.Clone() },
		"Configure": func(s *solve.Solver) { s.Configure() },
		"Plan":      func(s *solve.Solver) { s.Plan() },
		"Stats":     func(s *solve.Solver) { s.Stats() },
	} {
		t.Run(name, func(t *testing.T) {
			var s *solve.Solver
			var once sync.Once
			s = calling(func() { once.Do(func() { use(s) }) }).New()
			nat.Insert(s, 1)
			kit.WantError(t, s.Solve(t.Context()), solve.ErrBusy, "rule caller")
			kit.Solve(t, s)
			kit.Want(t, reach.All(s), "1")
		})
	}
}

func TestCallbackMayUseAnotherSolver(t *testing.T) {
	inner := kit.Paths(paths, [][3]int{{0, 1, 5}})
	s := calling(func() { kit.Solve(t, inner) }).New()
	nat.Insert(s, 1)
	kit.Solve(t, s)
	kit.WantPairs(t, kit.Dist.All(inner), "0 0; 1 5")
}

func TestSecondSolveIsRefusedWhileTheFirstRuns(t *testing.T) {
	inside, release, done := make(chan struct{}), make(chan struct{}), make(chan error)
	p := calling(sync.OnceFunc(func() { close(inside); <-release }))
	s := p.New(solve.Explain())
	nat.Insert(s, 1)
	go func() { done <- s.Solve(t.Context()) }()
	<-inside
	_, untilErr := s.SolveUntil(t.Context(), reach.At(one))
	_, whyErr := s.Why(nat.At(one))
	for _, err := range []error{s.Solve(t.Context()), untilErr, whyErr, s.Merge(p.New()), p.New().Merge(s)} {
		kit.WantError(t, err, solve.ErrBusy)
	}
	kit.WantPanic(t, solve.ErrBusy, func() { nat.Insert(s, 2) })
	close(release)
	kit.Equal(t, "first Solve", <-done, nil)
	kit.Want(t, reach.All(s), "1")
}

func TestRacingSolvesAreDoneOrRefused(t *testing.T) {
	edges := kit.Grid(20, 1, 9)
	s := kit.Paths(paths, edges)
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			if err := s.Solve(t.Context()); err != nil && !errors.Is(err, solve.ErrBusy) {
				t.Error(err)
			}
		})
	}
	callers.Wait()
	kit.WantDistances(t, s, edges)
}

func TestSolveInsideALoopIsRefused(t *testing.T) {
	s := kit.Paths(paths, [][3]int{{0, 1, 5}})
	for range kit.Dist.All(s) {
		kit.WantError(t, s.Solve(t.Context()), solve.ErrBusy, "inside a loop")
	}
	kit.WantPanic(t, errBroken, func() {
		for range kit.Dist.All(s) {
			panic(errBroken)
		}
	})
	kit.Solve(t, s)
	kit.WantPairs(t, kit.Dist.All(s), "0 0; 1 5")
}

func TestReadersBuildIndexesTogether(t *testing.T) {
	edges := kit.Grid(20, 1, 9)
	want := kit.BellmanFord(edges)
	s := kit.Paths(paths, edges, solve.Explain())
	kit.Solve(t, s)
	var readers sync.WaitGroup
	for reader := range 8 {
		readers.Go(func() {
			for _, e := range edges[reader*10:][:10] {
				from, to, weight := rule.Const(e[0]), rule.Const(e[1]), rule.Const(e[2])
				for _, terms := range [][3]rule.Term[int]{{x, to, z}, {x, y, weight}, {from, y, weight}, {x, to, weight}} {
					found := slices.Collect(kit.Edge.Match(s, terms[0], terms[1], terms[2]))
					kit.Equal(t, "found", slices.Contains(found, rel.Row3[int, int, int]{A: e[0], B: e[1], C: e[2]}), true)
				}
				kit.Equal(t, "has the distance", kit.Dist.Has(s, e[1], want[e[1]]), true)
				kit.Equal(t, "has an unknown vertex", kit.Dist.Has(s, -1-reader, 0), false)
				kit.Equal(t, "facts of a relation in no rule", nat.Len(s), 0)
				_, err := s.Why(kit.Dist.At(to, kit.Any))
				kit.Equal(t, "Why's error", err, nil)
			}
			kit.Equal(t, "added", len(maps.Collect(kit.Dist.Added(s))), len(want))
			kit.Mentions(t, s.Plan()+s.Stats().String(), "relax")
			kit.Equal(t, "facts of a clone", kit.Dist.Len(s.Clone()), len(want))
		})
	}
	readers.Wait()
}

func TestOneProgramServesManyGoroutines(t *testing.T) {
	p := solve.MustCompile(rule.Set{kit.Relax})
	var users sync.WaitGroup
	for side := range 8 {
		users.Go(func() {
			edges := kit.Grid(side+2, 1, 9)
			s := kit.Paths(p, edges)
			kit.Equal(t, "error", s.Solve(t.Context()), nil)
			kit.Equal(t, "distances agree", maps.Equal(maps.Collect(kit.Dist.All(s)), kit.BellmanFord(edges)), true)
		})
	}
	users.Wait()
}

func TestWorkersRunOnlyForLargeProblemsAndDoNotOutliveSolve(t *testing.T) {
	for size, wantWorkers := range map[int]bool{20: false, 100_000: true} {
		before := runtime.NumGoroutine()
		var workersRan atomic.Bool
		s := calling(func() {
			if runtime.NumGoroutine() > before {
				workersRan.Store(true)
			}
		}).New(solve.Workers(4))
		kit.InsertRange(s, nat, size)
		kit.Solve(t, s)
		kit.Equal(t, fmt.Sprint("workers ran for ", size), workersRan.Load(), wantWorkers)
		wantNoMoreGoroutines(t, before)
	}
}

func TestWorkersMayChangeBetweenCalls(t *testing.T) {
	edges := kit.Grid(40, 1, 1)
	s := kit.Paths(paths, edges, solve.Option{}, solve.MaxUpdates(300))
	for workers := -1; ; workers++ {
		s.Configure(solve.Workers(workers))
		if err := s.Solve(t.Context()); !errors.Is(err, solve.ErrLimit) || workers > 20 {
			kit.Equal(t, "last error", err, nil)
			break
		}
	}
	kit.WantDistances(t, s, edges)
}
