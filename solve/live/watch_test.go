package live_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

// watch returns once the first call has begun. The result waits for Watch to end.
func watch(ctx context.Context, db *live.DB, f func(*solve.Solver)) (wait func() error) {
	begun, ended := make(chan struct{}), make(chan error, 1)
	begin := sync.OnceFunc(func() { close(begun) })
	go func() {
		defer begin()
		ended <- db.Watch(ctx, always(func(s *solve.Solver) {
			begin()
			f(s)
		}))
	}()
	<-begun
	return func() error { return <-ended }
}

func TestWatchSeesEachCommit(t *testing.T) {
	db := open(t, "", reach)
	update(t, db, chain(1))
	update(t, db, chain(2))
	var seen []string
	wait := watch(t.Context(), db, func(s *solve.Solver) { seen = append(seen, feed(s)) })
	update(t, db, chain(3))
	_ = db.Update(t.Context(), func(s *solve.Solver) error { chain(9)(s); return errMine })
	update(t, db, nothing)
	update(t, db, func(s *solve.Solver) { link.Retract(s, 1, 2) })
	must(t, db.Close())
	kit.Equal(t, "end", wait(), live.ErrClosed)
	kit.Equal(t, "calls", fmt.Sprintf("%q", seen), `["+[0 1 2] -[]" "+[3] -[]" "+[] -[]" "+[] -[2 3]"]`)
}

func TestWatchEnds(t *testing.T) {
	db := open(t, "", reach)
	ctx, cancel := context.WithCancel(t.Context())
	wait := watch(ctx, db, nothing)
	cancel()
	kit.Equal(t, "cancelled", wait(), context.Canceled)
	// A watcher may write by Update, and then sees its own commit.
	kit.Equal(t, "by its function", db.Watch(t.Context(), func(s *solve.Solver) error {
		if n := reached.Len(s); n < 5 {
			return db.Update(t.Context(), always(chain(n)))
		}
		return errMine
	}), errMine)
}

// inOrder checks that call i sees the chain of i links.
func inOrder(t *testing.T, calls *int) func(*solve.Solver) {
	return func(s *solve.Solver) {
		if got, want := feed(s), fmt.Sprintf("+[%d] -[]", *calls); got != want || reached.Len(s) != *calls+1 {
			t.Errorf("call %d has %s and %d facts", *calls, got, reached.Len(s))
		}
		*calls++
	}
}

func TestAStuckWatcherHoldsUpNobodyAndMissesNothing(t *testing.T) {
	const commits = 300
	db := open(t, "", reach)
	update(t, db, chain(0))
	var calls [4]int
	var waits []func() error
	var others sync.WaitGroup
	for i := range calls {
		check := inOrder(t, &calls[i])
		if i > 0 {
			others.Add(1)
		}
		waits = append(waits, watch(t.Context(), db, func(s *solve.Solver) {
			if i == 0 && calls[i] == 3 {
				others.Wait()
			}
			if check(s); i > 0 && calls[i] > commits {
				others.Done()
			}
		}))
	}
	for i := range commits {
		update(t, db, func(s *solve.Solver) { link.Insert(s, i, i+1) })
	}
	must(t, db.Close())
	for i, wait := range waits {
		kit.Equal(t, "end", wait(), live.ErrClosed)
		kit.Equal(t, "calls", calls[i], commits+1)
	}
}

func heap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestAWatcherThatFallsBehindIsDropped(t *testing.T) {
	db := open(t, "", reach)
	release, calls := make(chan struct{}), 0
	wait := watch(t.Context(), db, func(*solve.Solver) {
		calls++
		<-release
	})
	before := heap()
	for range 40_000 {
		update(t, db, func(s *solve.Solver) { start.Insert(s, 0) })
	}
	kit.AtMost(t, "bytes held for it", heap()-before, 1<<20)
	close(release)
	if err := wait(); !errors.Is(err, live.ErrBehind) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestWatchersShareACopy(t *testing.T) {
	const n, watchers = 50_000, 8
	empty := heap()
	db := open(t, "", reach)
	update(t, db, chain(n))
	two := heap() - empty
	seen := make(chan struct{})
	for i := range watchers {
		watch(t.Context(), db, func(*solve.Solver) { seen <- struct{}{} })
		<-seen
		update(t, db, nothing)
		for range i + 1 {
			<-seen
		}
	}
	// One that has yet to notice that it can share may still have its own.
	for range 10 {
		update(t, db, nothing)
		for range watchers {
			<-seen
		}
	}
	kit.AtMost(t, "bytes", heap()-empty, two*5/2)
}

func TestAWatchersChangesAddUpUnderWidening(t *testing.T) {
	type interval = lattice.Interval[int]
	counter, bound := rel.New1("counter", lattice.Intervals(10, 100, 1000)), rel.New1("bound", lattice.Discrete[interval]())
	limit, i, n := rel.New1("limit", lattice.Discrete[int]()), rule.NewVar[interval]("i"), rule.NewVar[int]("n")
	step := func(i interval, n int) interval { return i.Add(lattice.Between(1, 1)).Intersect(lattice.AtMost(n)) }
	db := open(t, "", solve.MustCompile(rule.Set{
		rule.Then(counter.At(rule.Const(lattice.Between(0, 0)))),
		rule.When(counter.At(i), limit.At(n)).Then(counter.At(rule.Call2(step, i, n))),
		rule.When(counter.At(i)).Then(bound.At(i)),
	}))
	var waits []func() error
	for n := range 60 {
		if mirror := map[interval]bool{}; n%10 == 0 {
			waits = append(waits, watch(t.Context(), db, func(s *solve.Solver) {
				for gone := range bound.Removed(s) {
					delete(mirror, gone)
				}
				for added := range bound.Added(s) {
					mirror[added] = true
				}
				if now, _ := bound.Get(s); len(mirror) != 1 || !mirror[now] {
					t.Errorf("the bound is %v, and the changes come to %v", now, mirror)
				}
			}))
		}
		_ = db.Update(t.Context(), func(s *solve.Solver) error {
			limit.Insert(s, 500)
			return errors.Join(s.Solve(t.Context()), errMine)
		})
		update(t, db, func(s *solve.Solver) { limit.Insert(s, n) })
	}
	must(t, db.Close())
	for _, wait := range waits {
		kit.Equal(t, "end", wait(), live.ErrClosed)
	}
}

func TestAWatchersChangesAddUpUnderRounding(t *testing.T) {
	amount, total := rel.New1("amount", lattice.Discrete[float64]()), rel.New1("total", lattice.Discrete[float64]())
	v, sum := rule.NewVar[float64]("v"), rule.NewVar[float64]("sum")
	db := open(t, "", solve.MustCompile(rule.Set{rule.When(rule.Sum(sum, v, amount.At(v))).Then(total.At(sum))}))
	var waits []func() error
	for i := range 60 {
		if mirror := map[float64]bool{}; i%10 == 0 {
			waits = append(waits, watch(t.Context(), db, func(s *solve.Solver) {
				for gone := range total.Removed(s) {
					delete(mirror, gone)
				}
				for added := range total.Added(s) {
					mirror[added] = true
				}
				if now, _ := total.Get(s); len(mirror) != 1 || !mirror[now] {
					t.Errorf("the total is %v, and the changes come to %v", now, mirror)
				}
			}))
		}
		_ = db.Update(t.Context(), func(s *solve.Solver) error {
			amount.Insert(s, 1e9/float64(i+3))
			return errors.Join(s.Solve(t.Context()), errMine)
		})
		update(t, db, func(s *solve.Solver) {
			amount.Insert(s, 1/float64(i+1))
			amount.Retract(s, 1/float64(i/2))
		})
	}
	must(t, db.Close())
	for _, wait := range waits {
		kit.Equal(t, "end", wait(), live.ErrClosed)
	}
}
