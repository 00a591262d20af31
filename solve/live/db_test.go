package live_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

var errMine = errors.New("mine")

func TestFailedUpdatesLeaveNoTrace(t *testing.T) {
	weight, large := rel.New1("weight", lattice.Discrete[float64]()), kit.Unary("large")
	p := solve.MustCompile(append(rule.Set{rule.When(large.At(x), reached.At(y)).Then(large.At(rule.Mul(x, y)))}, reachRules...))
	failures := map[string]struct {
		fail func(s *solve.Solver, cancel func()) error
		want error
	}{
		"error":    {func(*solve.Solver, func()) error { return errMine }, errMine},
		"panic":    {func(*solve.Solver, func()) error { panic("oh") }, solve.ErrPanic},
		"cancel":   {func(_ *solve.Solver, cancel func()) error { cancel(); return nil }, context.Canceled},
		"budget":   {func(s *solve.Solver, _ func()) error { chain(500)(s); return nil }, solve.ErrLimit},
		"load":     {func(s *solve.Solver, _ func()) error { chain(5000)(s); return errMine }, errMine},
		"overflow": {func(s *solve.Solver, _ func()) error { large.Insert(s, math.MaxInt); link.Insert(s, 0, 2); return nil }, solve.ErrOverflow},
		"NaN":      {func(s *solve.Solver, _ func()) error { weight.Insert(s, math.NaN()); return nil }, solve.ErrNaN},
		"NaN, hushed": {func(s *solve.Solver, _ func()) error {
			weight.Insert(s, math.NaN())
			_ = s.Solve(t.Context())
			return nil
		}, solve.ErrNaN},
		"solved":     {func(s *solve.Solver, _ func()) error { return errors.Join(s.Solve(t.Context()), errMine) }, errMine},
		"own budget": {func(s *solve.Solver, _ func()) error { s.Configure(solve.MaxUpdates(0)); return nil }, solve.ErrLimit},
		"explain":    {func(s *solve.Solver, _ func()) error { s.Configure(solve.Explain()); return nil }, solve.ErrInvalid},
		"exit":       {func(*solve.Solver, func()) error { runtime.Goexit(); return nil }, nil},
	}
	for name, failure := range failures {
		t.Run(name, func(t *testing.T) {
			bothWays(t, func(t *testing.T, path string) {
				db := open(t, path, p, solve.MaxUpdates(100))
				update(t, db, chain(2))
				update(t, db, func(s *solve.Solver) { link.Insert(s, 2, 3) })
				before := read(t, db, state)
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				var err error
				var running sync.WaitGroup
				running.Go(func() {
					err = db.Update(ctx, func(s *solve.Solver) error {
						link.Insert(s, 0, 1) // is there, and must stay
						link.Retract(s, 1, 2)
						link.Retract(s, 7, 8)
						start.Insert(s, 9)
						return failure.fail(s, cancel)
					})
				})
				if running.Wait(); !errors.Is(err, failure.want) {
					t.Fatalf("got %v, want %v", err, failure.want)
				}
				kit.Equal(t, "state", read(t, db, state), before)
				kit.Equal(t, "feed", read(t, db, feed), "+[3] -[]")
				update(t, db, func(s *solve.Solver) {
					kit.Equal(t, "state in the next Update", state(s)+feed(s), before+"+[] -[]")
					link.Insert(s, 3, 4)
				})
				kit.Equal(t, "next feed", read(t, db, feed), "+[4] -[]")
				const after = "[0] map[0:1 1:2 2:3 3:4] [0 1 2 3 4]"
				kit.Equal(t, "one copy", read(t, db, state), after)
				update(t, db, nothing)
				kit.Equal(t, "the other", read(t, db, state), after)
				if must(t, db.Close()); path != "" {
					kit.Equal(t, "the file", read(t, open(t, path, p), state), after)
				}
			})
		})
	}
}

func TestAnUpdateMaySolveAlongTheWay(t *testing.T) {
	db := open(t, "", reach)
	update(t, db, chain(1))
	update(t, db, func(s *solve.Solver) {
		for i := 1; i < 4; i++ {
			link.Insert(s, i, i+1)
			kit.Solve(t, s)
			kit.Equal(t, "reached at once", reached.Has(s, i+1), true)
		}
		link.Retract(s, 3, 4)
	})
	kit.Equal(t, "feed", read(t, db, feed), "+[2 3] -[]")
	update(t, db, func(s *solve.Solver) {
		link.Retract(s, 2, 3)
		kit.Solve(t, s)
	})
	kit.Equal(t, "feed", read(t, db, feed), "+[] -[3]")
}

func TestConfigureLastsForOneUpdate(t *testing.T) {
	db := open(t, "", reach, solve.MaxUpdates(5))
	update(t, db, func(s *solve.Solver) {
		s.Configure(solve.MaxUpdates(-1))
		chain(20)(s)
	})
	for range 2 {
		kit.WantError(t, db.Update(t.Context(), always(chain(40))), solve.ErrLimit)
		update(t, db, nothing)
	}
}

func TestReadersCannotWrite(t *testing.T) {
	db := open(t, "", reach)
	update(t, db, chain(2000))
	before := read(t, db, state)
	for name, write := range map[string]func(*solve.Solver) error{
		"Insert":     always(func(s *solve.Solver) { link.Insert(s, 5, 0) }),
		"unruled":    always(func(s *solve.Solver) { kit.Unary("other").Insert(s, 5) }),
		"Retract":    always(func(s *solve.Solver) { link.Retract(s, 0, 1) }),
		"Configure":  always(func(s *solve.Solver) { s.Configure(solve.Workers(1)) }),
		"Solve":      func(s *solve.Solver) error { return s.Solve(t.Context()) },
		"SolveUntil": func(s *solve.Solver) error { _, err := s.SolveUntil(t.Context(), reached.At(x)); return err },
		"SolveFor":   func(s *solve.Solver) error { return s.SolveFor(t.Context(), reached.At(x)) },
		"Merge":      func(s *solve.Solver) error { return s.Merge(reach.New()) },
	} {
		t.Run(name, func(t *testing.T) {
			kit.WantError(t, db.View(write), solve.ErrInvalid, "only for reading", "inside Update")
			kit.WantError(t, db.Watch(t.Context(), write), solve.ErrInvalid, "only for reading")
		})
	}
	var lent, clone *solve.Solver
	view(t, db, func(s *solve.Solver) { lent, clone = s, s.Clone() })
	kit.WantPanic(t, solve.ErrInvalid, func() { reached.Len(lent) })
	link.Retract(clone, 0, 1)
	kit.Solve(t, clone)
	kit.Equal(t, "reached in the clone", reached.Len(clone), 1)
	kit.Equal(t, "state", read(t, db, state), before)
}

func TestAPanicSaysWhere(t *testing.T) {
	db := open(t, "", reach)
	kit.WantError(t, db.View(func(*solve.Solver) error { panic(errMine) }), errMine, "db_test.go:", "panic")
	kit.WantError(t, db.View(always(chain(0))), solve.ErrInvalid, "support_test.go:")
}

func TestViewsAndUpdatesDoNotWaitForEachOther(t *testing.T) {
	db := open(t, "", reach)
	update(t, db, chain(1))
	update(t, db, func(s *solve.Solver) {
		link.Insert(s, 1, 2)
		kit.Solve(t, s)
		kit.Equal(t, "during an Update", read(t, db, state), "[0] map[0:1] [0 1]")
	})
	// Each View outlasts all the commits inside it.
	var nest func(n int)
	nest = func(n int) {
		view(t, db, func(s *solve.Solver) {
			update(t, db, chain(n+1))
			if n < 6 {
				nest(n + 1)
			}
			kit.Equal(t, "reached in an old View", reached.Len(s), n+1)
		})
	}
	nest(2)
	for range 2 {
		update(t, db, nothing)
		view(t, db, func(s *solve.Solver) { kit.Equal(t, "reached", reached.Len(s), 8) })
	}
}

func TestAQueuedUpdateCanBeCancelled(t *testing.T) {
	db := open(t, "", reach)
	update(t, db, func(*solve.Solver) {
		ctx, cancel := context.WithCancel(t.Context())
		go cancel()
		if err := db.Update(ctx, always(chain(1))); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestSmallUpdatesCopyNothing(t *testing.T) {
	const n = 100_000
	db := open(t, "", reach)
	update(t, db, chain(n))
	round := func() {
		update(t, db, func(s *solve.Solver) { link.Insert(s, n, n+1) })
		_ = db.Update(t.Context(), func(s *solve.Solver) error {
			link.Retract(s, n-1, n)
			return errors.Join(s.Solve(t.Context()), errMine)
		})
		update(t, db, func(s *solve.Solver) { link.Retract(s, n, n+1) })
	}
	for range 3 {
		round() // makes the indexes that removal needs
	}
	var oneCopy int
	view(t, db, func(s *solve.Solver) { oneCopy = allocated(func() { s.Clone() }) })
	kit.AtMost(t, "bytes for three Updates", allocated(round), oneCopy/20)
}

func TestDictionariesMayForget(t *testing.T) {
	bothWays(t, func(t *testing.T, path string) {
		db := open(t, path, reach)
		const width, rounds = 200, 30
		for round := range rounds {
			edit := func(s *solve.Solver) {
				for i := round * width; i < (round+1)*width; i++ {
					start.Retract(s, -i+width)
					start.Insert(s, -i)
				}
			}
			_ = db.Update(t.Context(), func(s *solve.Solver) error {
				edit(s)
				return errors.Join(s.Solve(t.Context()), errMine)
			})
			update(t, db, edit)
			view(t, db, func(s *solve.Solver) {
				for v := range reached.All(s) {
					kit.Equal(t, "round of a fact", -v/width, round)
				}
				kit.Equal(t, "reached", reached.Len(s), width)
			})
		}
	})
}

func TestMisuse(t *testing.T) {
	_, err := live.New(t.Context(), nil)
	kit.WantError(t, err, solve.ErrInvalid, "Program")
	_, err = live.New(t.Context(), solve.MustCompile(rule.Set{rule.Then(start.At(rule.Const(1)))}), solve.MaxUpdates(0))
	kit.WantError(t, err, solve.ErrLimit)
	db := open(t, "", reach)
	kit.WantError(t, db.View(nil), solve.ErrInvalid, "function")
	kit.WantError(t, db.Update(t.Context(), nil), solve.ErrInvalid, "function")
	kit.WantError(t, db.Watch(nil, always(nothing)), solve.ErrInvalid, "context") //nolint:staticcheck // the mistake under test
	view(t, db, func(s *solve.Solver) {
		must(t, db.Close())
		kit.Equal(t, "a View goes on", state(s), "[] map[] []")
	})
	for _, err := range []error{db.View(always(nothing)), db.Update(t.Context(), always(nothing)), db.Watch(t.Context(), always(nothing))} {
		kit.Equal(t, "after Close", err, live.ErrClosed)
	}
}

func TestWhyInAView(t *testing.T) {
	db := open(t, "", reach, solve.Explain())
	for n := 1; n < 4; n++ {
		update(t, db, chain(n))
		view(t, db, func(s *solve.Solver) {
			why, err := s.Why(reached.At(rule.Const(n)))
			must(t, err)
			kit.Equal(t, "steps", kit.Count(why.All()), 2*n+2)
		})
	}
}

func TestLongViewsHoldBoundedMemory(t *testing.T) {
	// With derivations, a solver of this size counts as over 32 MB.
	db := open(t, "", reach, solve.Explain())
	update(t, db, func(s *solve.Solver) { kit.InsertRange(s, kit.Unary("ballast"), 120_000) })
	commits := 0
	var nest func() error
	nest = func() error {
		return db.View(func(*solve.Solver) error {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if commits == 3 {
				time.AfterFunc(200*time.Millisecond, cancel)
			}
			if err := db.Update(ctx, always(nothing)); err != nil || commits == 3 {
				return err
			}
			commits++
			return nest()
		})
	}
	kit.Equal(t, "the Update that would need a third extra copy", nest(), context.Canceled)
	update(t, db, chain(1))
}

func TestAnUpdateMaySolveForAGoal(t *testing.T) {
	db := open(t, "", reach)
	update(t, db, chain(1))
	for n := 2; n < 5; n++ {
		edit := func(s *solve.Solver) {
			link.Insert(s, n-1, n)
			must(t, s.SolveFor(t.Context(), reached.At(rule.Const(n))))
			kit.Equal(t, "the goal", reached.Has(s, n), true)
		}
		kit.Equal(t, "abandoned", db.Update(t.Context(), func(s *solve.Solver) error { edit(s); return errMine }), errMine)
		update(t, db, func(s *solve.Solver) { kit.Equal(t, "the goal afterwards", reached.Has(s, n), false) })
		update(t, db, edit)
		kit.Equal(t, "feed", read(t, db, feed), fmt.Sprintf("+[%d] -[]", n))
	}
}
