package solve_test

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var errBroken = errors.New("broken")

// A fuse panics when it meets its value, until it is mended.
type fuse struct {
	value  int
	mended atomic.Bool
}

func (f *fuse) check(values ...int) {
	if !f.mended.Load() && slices.Contains(values, f.value) {
		panic(errBroken)
	}
}

func TestPanicInUsersCodeBecomesAnError(t *testing.T) {
	const size = 20_000
	f := &fuse{value: size - 100}
	same := func(n int) int { f.check(n); return n }
	item, out := kit.Unary("item"), rel.New2("out", kit.Int, kit.Most)
	fragile := rel.New2("out", kit.Int, lattice.New(lattice.Funcs[int]{
		Leq:  func(a, b int) bool { f.check(a, b); return a <= b },
		Join: func(a, b int) int { f.check(a, b); return max(a, b) },
	}))
	each := func(n int) iter.Seq[int] { return func(yield func(int) bool) { yield(same(n)) } }
	bad := rule.Named("bad").When(item.At(x))
	plain := bad.Then(out.At(x, x))
	for name, test := range map[string]struct {
		program *solve.Program
		out     *rel.Rel2[int, int]
	}{
		"function": {solve.MustCompile(rule.Set{bad.Then(out.At(x, rule.Call1(same, x)))}), out},
		"guard":    {solve.MustCompile(rule.Set{bad.When(rule.If1(func(n int) bool { return same(n) == n }, x)).Then(out.At(x, x))}), out},
		"iterator": {solve.MustCompile(rule.Set{bad.When(rule.Each(y, x, each)).Then(out.At(x, y))}), out},
		"fold":     {solve.MustCompile(rule.Set{bad.When(rule.Fold(y, 0, func(_, n int) int { return same(n) }, x, item.At(x))).Then(out.At(x, y))}), out},
		"lattice":  {solve.MustCompile(rule.Set{bad.Then(fragile.At(x, x))}), fragile},
		"comparator": {solve.MustCompile(rule.Set{rule.When(out.At(x, kit.Any)).Then(item.At(x)), plain},
			order.By(plain, x, func(a, b int) int { return same(a) - same(b) })), out},
	} {
		for _, workers := range []int{1, 4} {
			t.Run(fmt.Sprint(name, workers), func(t *testing.T) {
				goroutines, s := runtime.NumGoroutine(), test.program.New(solve.Workers(workers))
				for i := range size {
					item.Insert(s, i)
					test.out.Insert(s, i, -1)
				}
				f.mended.Store(false)
				for range 2 {
					err := s.Solve(t.Context())
					kit.Equal(t, "rule", kit.WantError(t, err, solve.ErrPanic, "broken").Rule, "bad")
					kit.WantError(t, err, errBroken)
				}
				wantNoMoreGoroutines(t, goroutines)

				f.mended.Store(true)
				kit.Solve(t, s)
				kit.Equal(t, "right facts", kit.Count(func(yield func(int) bool) {
					test.out.All(s)(func(key, value int) bool { return key != value || yield(key) })
				}), size)
			})
		}
	}
}

func TestRuntimePanicNamesItsRuleAndRetractingTheCauseMendsIt(t *testing.T) {
	inverse := kit.Binary("inverse")
	divide := func(n int) int { return 100 / n }
	kit.EveryWay(t, rule.Set{rule.Named("divide").When(nat.At(n)).Then(inverse.At(n, rule.Call1(divide, n)))}, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, nat, 5, 0, 10)
		err := s.Solve(t.Context())
		kit.WantError(t, err, solve.ErrPanic, "failure_test.go", "rule divide", "divide by zero")
		if _, ok := errors.AsType[runtime.Error](err); !ok {
			t.Errorf("%v wraps no runtime.Error", err)
		}
		nat.Retract(s, 0)
		kit.Solve(t, s)
		kit.WantPairs(t, inverse.All(s), "5 20; 10 10")
	})
}

func TestLatticeThatPanicsOnInsert(t *testing.T) {
	f := &fuse{value: 13}
	r := rel.New1("r", lattice.New(lattice.Funcs[int]{
		Leq: func(a, b int) bool { f.check(a, b); return a <= b }, Join: func(a, b int) int { return max(a, b) },
	}))
	s := solve.MustCompile(rule.Set{rule.When(r.At(n)).Then(nat.At(n))}).New()
	kit.Insert(s, r, 1, 13, 2)
	kit.Equal(t, "relation", kit.WantError(t, s.Solve(t.Context()), solve.ErrPanic, "broken").Relation, "r")
	kit.Solve(t, s)
	kit.Want(t, nat.All(s), "2")
}

func TestDerivedNaN(t *testing.T) {
	type point struct{ X, Y float64 }
	value, in := rule.NewVar[float64]("value"), rel.New1("in", lattice.Discrete[float64]())
	root := rule.Call1(math.Sqrt, value)
	for name, head := range map[string]rule.Atom{
		"key":      rel.New1("out", lattice.Discrete[float64]()).At(root),
		"in a key": rel.New1("out", lattice.Discrete[point]()).At(rule.Call1(func(x float64) point { return point{Y: x} }, root)),
		"lattice":  rel.New1("out", lattice.Min[float64]()).At(root),
		"front":    rel.New1("out", lattice.OrderOnly(lattice.Max[float64]())).At(root),
		"flat":     rel.New1("out", lattice.Flat[float64]()).At(rule.Call1(lattice.Known, root)),
		"set":      rel.New1("out", lattice.PowerSet[float64]()).At(rule.Call1(lattice.Singleton, root)),
	} {
		t.Run(name, func(t *testing.T) {
			kit.EveryWay(t, rule.Set{rule.Named("root").When(in.At(value)).Then(head)}, func(t *testing.T, s *solve.Solver) {
				kit.Insert(s, in, 4, -1)
				problem := kit.WantError(t, s.Solve(t.Context()), solve.ErrNaN, "rule root")
				kit.Equal(t, "relation", problem.Relation, "out")
				in.Retract(s, -1)
				kit.Solve(t, s)
			})
		})
	}
}

func TestUnhashableKey(t *testing.T) {
	boxed := rel.New1("boxed", lattice.Discrete[any]())
	box := func(n int) any {
		if n == 13 {
			return []int{n}
		}
		return n
	}
	kit.EveryWay(t, rule.Set{rule.Named("box").When(nat.At(n)).Then(boxed.At(rule.Call1(box, n)))}, func(t *testing.T, s *solve.Solver) {
		kit.Insert[any](s, boxed, "text", map[int]int{})
		kit.Equal(t, "relation", kit.WantError(t, s.Solve(t.Context()), solve.ErrPanic, "unhashable").Relation, "boxed")
		kit.Equal(t, "has a slice", boxed.Has(s, []int{}), false)
		boxed.Retract(s, []int{})

		kit.Insert(s, nat, 1, 13, 2)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrPanic, "rule box", "unhashable")
		nat.Retract(s, 13)
		kit.Solve(t, s)
		kit.Want(t, boxed.All(s), "1; 2; text")
	})
}

// A worker that has reported back may take a moment to exit.
func wantNoMoreGoroutines(t *testing.T, before int) {
	t.Helper()
	for range 5000 {
		if runtime.NumGoroutine() <= before {
			return
		}
		time.Sleep(time.Millisecond)
	}
	t.Errorf("%d goroutines, and %d before", runtime.NumGoroutine(), before)
}

func onWorker() bool { return !bytes.Contains(debug.Stack(), []byte("testing.tRunner")) }

// runtime.Goexit is what t.Fatal and some mocks do inside a callback.
func TestWorkerThatPanicsOrExitsLosesNothing(t *testing.T) {
	const size = 200_000
	for name, fail := range map[string]func(){"panic": func() { panic(errBroken) }, "Goexit": runtime.Goexit} {
		t.Run(name, func(t *testing.T) {
			var failed atomic.Bool
			var calls atomic.Int64
			goroutines := runtime.NumGoroutine()
			s := calling(func() {
				if calls.Add(1)%256 == 0 && onWorker() && !failed.Swap(true) {
					fail()
				}
			}).New(solve.Workers(4))
			kit.InsertRange(s, nat, size)
			err := s.Solve(t.Context())
			if !failed.Load() {
				t.Skip("no worker got a turn")
			}
			kit.WantError(t, err, solve.ErrPanic, "rule caller")
			wantNoMoreGoroutines(t, goroutines)
			kit.Solve(t, s)
			kit.Equal(t, "facts", reach.Len(s), size)
		})
	}
}
