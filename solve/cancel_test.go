package solve_test

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A tripwire is a guard that cancels a context on a given call.
type tripwire struct {
	calls, at atomic.Int64
	cancel    context.CancelFunc
}

func (w *tripwire) arm(t *testing.T, at int64) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	w.cancel = cancel
	w.calls.Store(0)
	w.at.Store(at)
	return ctx
}

func (w *tripwire) pass(int, int) bool {
	if w.calls.Add(1) == w.at.Load() {
		w.cancel()
	}
	return true
}

func (w *tripwire) fail(x, y int) bool { return !w.pass(x, y) }

func (w *tripwire) callsSince() int { return int(w.calls.Load() - w.at.Load()) }

func TestEndedContextStopsBeforeAnyWork(t *testing.T) {
	ctx, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	s := kit.Paths(paths, [][3]int{{0, 1, 1}})
	kit.WantError(t, s.Solve(ctx), context.DeadlineExceeded)
	kit.WantPairs(t, kit.Dist.All(s), "0 0")
	kit.Solve(t, s)
	kit.WantPairs(t, kit.Dist.All(s), "0 0; 1 1")
}

func TestCancellationInsideWorkThatDerivesNothing(t *testing.T) {
	var wire tripwire
	item, out := kit.Unary("item"), kit.Unary("out")
	endless := func(int) iter.Seq[int] {
		return func(yield func(int) bool) {
			for i := 0; i < 1e8 && yield(i); i++ {
			}
		}
	}
	never := rule.If2(wire.fail, x, y)
	for name, body := range map[string][]rule.Premise{
		"join":      {item.At(x), item.At(y), never},
		"aggregate": {rule.Min(x, y, item.At(y), item.At(z), rule.If2(wire.fail, y, z))},
		"each":      {item.At(x), rule.Each(y, x, endless), never},
	} {
		t.Run(name, func(t *testing.T) {
			kit.EveryWay(t, rule.Set{rule.Named("idle").When(body...).Then(out.At(x))}, func(t *testing.T, s *solve.Solver) {
				kit.InsertRange(s, item, 10_000)
				kit.WantError(t, s.Solve(wire.arm(t, 30_000)), context.Canceled, "rule idle")
				kit.AtMost(t, "guard calls after cancel", wire.callsSince(), 100_000)
			})
		})
	}
}

func TestCancellationStopsAnEndlessProgram(t *testing.T) {
	var wire tripwire
	for _, endless := range []*rule.Rule{
		rule.Named("endless").When(nat.At(n), rule.If2(wire.pass, n, n)).Then(nat.At(rule.Add(n, one))),
		rule.Named("endless").When(kit.Dist.At(x, n), rule.If2(wire.pass, x, n)).Then(kit.Dist.At(x, rule.Sub(n, one))),
	} {
		kit.EveryWay(t, rule.Set{endless}, func(t *testing.T, s *solve.Solver) {
			nat.Insert(s, 0)
			kit.Dist.Insert(s, 0, 0)
			kit.WantError(t, s.Solve(wire.arm(t, 100)), context.Canceled, "rule endless")
			kit.AtMost(t, "steps after cancel", wire.callsSince(), 10_000)
		})
	}
}

func TestResumingAfterCancellationAndEdits(t *testing.T) {
	var wire tripwire
	edges := kit.Grid(30, 1, 9)
	relax := rule.When(kit.Dist.At(x, n), kit.Edge.At(x, y, m), rule.If2(wire.pass, x, y)).Then(kit.Dist.At(y, rule.Add(n, m)))
	p := solve.MustCompile(rule.Set{relax})
	for _, workers := range []int{1, 2, 4} {
		s := kit.Paths(p, edges, solve.Workers(workers))
		kit.WantError(t, s.Solve(wire.arm(t, 10)), context.Canceled)
		clone := s.Clone()
		kit.Solve(t, s)
		kit.WantDistances(t, s, edges)

		kit.Edge.Retract(clone, edges[0][0], edges[0][1], edges[0][2])
		kit.Edge.Insert(clone, 0, 500, 1)
		kit.Solve(t, clone)
		kit.WantDistances(t, clone, slices.Concat(edges[1:], [][3]int{{0, 500, 1}}))
	}
}

// A caller that solves in short slices must get further with each.
func TestRepeatedCancellationStillFinishes(t *testing.T) {
	var wire tripwire
	item, out := kit.Unary("item"), kit.Binary("out")
	p := solve.MustCompile(rule.Set{rule.When(item.At(x), item.At(y), rule.If2(wire.pass, x, y)).Then(out.At(x, y))})
	for _, workers := range []int{1, 4} {
		s := p.New(solve.Workers(workers))
		kit.InsertRange(s, item, 700)
		for calls := 0; s.Solve(wire.arm(t, 100_000)) != nil; calls++ {
			if calls > 50 {
				t.Fatalf("%d workers: %d facts after %d slices", workers, out.Len(s), calls)
			}
		}
		kit.Equal(t, "facts", out.Len(s), 700*700)
	}
}
