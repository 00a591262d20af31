package main

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.temporal.io/api/enums/v1"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

// history returns the length of a workflow's latest history, which is 0 before it has begun.
func history(t *testing.T, id string) (events int64, running bool) {
	described, _ := server.GetDefaultClient().DescribeWorkflowExecution(t.Context(), id, "")
	info := described.GetWorkflowExecutionInfo()
	return info.GetHistoryLength(), info.GetStatus() == enums.WORKFLOW_EXECUTION_STATUS_RUNNING
}

// counted is distances with a function that counts its calls, so that a test can see which worker is busy.
func counted(calls *atomic.Int64) *solve.Program {
	add := func(d, w int64) int64 {
		calls.Add(1)
		return d + w
	}
	return solve.MustCompile(rule.Set{rule.Named("relax").When(distTo.At(u, d), road.At(u, v, w)).Then(distTo.At(v, rule.Call2(add, d, w)))})
}

// join returns the test's cluster, and makes this process one more of its workers if calls is not nil.
func join(t *testing.T, s site, calls *atomic.Int64, options ...cluster.Option) *cluster.Cluster {
	c, disconnect, err := s.connect(t.Context(), job{name: t.Name(), problem: problem{program: counted(calls)}}, append(options, cluster.Slots(1))...)
	must(t, err)
	var working sync.WaitGroup
	if calls != nil {
		working.Go(func() {
			if err := c.Work(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	t.Cleanup(func() {
		working.Wait()
		disconnect()
	})
	return c
}

// ring loads a cycle of roads. With negative weights, distances fall for ever.
func ring(t *testing.T, run *cluster.Run, vertices int32, weight int64) *cluster.Run {
	must(t, run.Load(t.Context(), "ring", func(s *solve.Solver) error {
		for v := range vertices {
			road.Insert(s, v, (v+1)%vertices, weight)
		}
		distTo.Insert(s, 0, 0)
		return nil
	}))
	return run
}

func within(t *testing.T, d time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), d)
	t.Cleanup(cancel)
	return ctx
}

func TestCancellingStopsTheWorkers(t *testing.T) {
	c := join(t, newSite(t), new(atomic.Int64), cluster.Shards(1))
	for name, stop := range map[string]func(*cluster.Run, context.CancelFunc){
		"context": func(_ *cluster.Run, cancel context.CancelFunc) { cancel() },
		"remove":  func(run *cluster.Run, _ context.CancelFunc) { must(t, run.Remove(t.Context())) },
	} {
		ctx, cancel := context.WithCancel(within(t, time.Minute))
		endless := ring(t, c.Run(name), 1, -1)
		err := endless.Solve(ctx, solve.OnProgress(0, func(p solve.Progress) {
			// The only step never ends, so this comes from its heartbeats.
			if p.Updates > 0 {
				stop(endless, cancel)
			}
		}))
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Fatalf("%s: error %v, want one that says it was cancelled", name, err)
		}
		// The endless step had the only slot.
		must(t, ring(t, c.Run(name+" next"), 3, 1).Solve(within(t, time.Minute)))
	}
}

// A server can see a deadline pass before its client does, so this tries many.
func TestDeadlineStopsTheRun(t *testing.T) {
	c := join(t, newSite(t), nil)
	for i := range 20 {
		name := strconv.Itoa(i)
		run := ring(t, c.Run(name), 1, 1)
		if err := run.Solve(within(t, time.Duration(1+i*i)*time.Millisecond)); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("Solve: error %v, want the context's", err)
		}
		if _, running := history(t, "fpop/fpop-"+t.Name()+"/"+name); running {
			t.Fatalf("run %s goes on", name)
		}
	}
}

func TestSpentBudgetEndsTheRun(t *testing.T) {
	run := ring(t, join(t, newSite(t), new(atomic.Int64), cluster.Shards(2)).Run("run"), 1, -1)
	err := run.Solve(within(t, time.Minute), solve.MaxUpdates(1000))
	if problem, ok := errors.AsType[*solve.Error](err); !ok || !errors.Is(err, solve.ErrLimit) || problem.Rule != "relax" {
		t.Errorf("error %v, want ErrLimit in rule relax", err)
	}
}

// TestLongRun has more events than one history may, and gains a worker on the way.
func TestLongRun(t *testing.T) {
	var first, added atomic.Int64
	const vertices = 360
	s := newSite(t)
	run := ring(t, join(t, s, &first, cluster.Shards(4), cluster.Timeout(2*time.Second)).Run("run"), vertices, 1)
	var reports []solve.Progress
	addWorker := sync.OnceFunc(func() { join(t, s, &added) })
	must(t, run.Solve(within(t, 5*time.Minute), solve.OnProgress(time.Second/2, func(p solve.Progress) {
		if reports = append(reports, p); p.Updates > 10 {
			addWorker()
		}
	})))
	if added.Load() == 0 {
		t.Error("the added worker was given no shard")
	}
	stats, err := run.Stats(t.Context())
	const eventsPerRound = 7 // at least: three for a step, three for a workflow task, and a marker
	if must(t, err); stats.Rounds*eventsPerRound < mostEvents || stats.Facts != 2*vertices || stats.Rebuilds > stats.Rounds/10 {
		t.Errorf("stats = %+v, want many rounds, few rebuilds and %d facts", stats, 2*vertices)
	}
	if early, late := reports[0], reports[len(reports)-1]; late.Rule != "relax" || late.Updates <= early.Updates || late.Facts <= early.Facts || late.Elapsed <= early.Elapsed {
		t.Errorf("progress went from %+v to %+v", early, late)
	}
	must(t, run.Read(t.Context(), distTo.At(v, d), func(s *solve.Solver) error {
		for v, d := range distTo.All(s) {
			if d != int64(v) {
				t.Errorf("the distance to %d is %d", v, d)
			}
		}
		return nil
	}))
}
