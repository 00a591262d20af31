package cluster_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gocloud.dev/blob/memblob"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
)

// wantNoRetry requires that no step was attempted twice.
func wantNoRetry(t *testing.T, l *lab) {
	t.Helper()
	l.mu.Lock()
	defer l.mu.Unlock()
	seen := map[[3]int]bool{}
	for _, task := range l.tasks {
		step := [3]int{task.Stratum, task.Number, task.Shard}
		if seen[step] {
			t.Fatalf("step %v was tried again", step)
		}
		seen[step] = true
	}
}

func TestRuleErrorEndsTheRun(t *testing.T) {
	same := rel.NewEquivalence[int]("same")
	for kind, term := range map[error]rule.Term[int]{
		solve.ErrDivision: rule.Div(x, rule.Sub(y, y)),
		solve.ErrOverflow: rule.Add(x, rule.Const(math.MaxInt)),
		solve.ErrPanic:    rule.Call1(func(int) int { panic(strings.Repeat("long ", 1<<20)) }, x),
	} {
		for _, head := range []rule.Atom{path.At(x, term), same.At(x, term)} {
			p := solve.MustCompile(rule.Set{rule.Named("faulty").When(edge.At(x, y)).Then(head)})
			l, s := newLab(t, p), p.New()
			err := l.loaded(graph(50, 50)).Solve(ctx)
			wantError(t, err, kind, "rule faulty")
			wantNoRetry(t, l)
			must(t, graph(50, 50)(s))
			got, _ := errors.AsType[*solve.Error](err)
			want, _ := errors.AsType[*solve.Error](s.Solve(ctx))
			if got.Err, want.Err = nil, nil; *got != *want {
				t.Errorf("the place is %#v, and locally %#v", *got, *want)
			}
		}
	}
}

func TestBudgetsEndTheRun(t *testing.T) {
	count, best := rel.New2("count", number, number), rel.New2("best", number, lattice.Max[int]())
	seed := func(s *solve.Solver) error {
		for v := range 20 {
			edge.Insert(s, v, (v+1)%20)
		}
		return nil
	}
	start := rule.When(edge.At(x, y)).Then(count.At(x, x), best.At(x, x))
	next := rule.Add(n, rule.Const(1))
	for name, test := range map[string]struct {
		endless *rule.Rule
		budget  solve.Option
	}{
		"updates within a shard": {rule.When(best.At(x, n)).Then(best.At(x, next)), solve.MaxUpdates(500)},
		"updates across shards":  {rule.When(best.At(x, n), edge.At(x, y)).Then(best.At(y, next)), solve.MaxUpdates(500)},
		"facts within a shard":   {rule.When(count.At(x, n)).Then(count.At(x, next)), solve.MaxFacts(500)},
		"facts across shards":    {rule.When(count.At(x, n)).Then(count.At(next, x)), solve.MaxFacts(500)},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, solve.MustCompile(rule.Set{start, test.endless}))
			err := l.loaded(seed).Solve(ctx, test.budget)
			if wantError(t, err, solve.ErrLimit, "still growing", "500 "+strings.Fields(name)[0]); strings.Contains(err.Error(), "again") {
				t.Errorf("another Solve would get no further, but the error says: %v", err)
			}
			wantNoRetry(t, l)
		})
	}
}

func TestBudgetsThatSufficeAreNoError(t *testing.T) {
	insert := graph(100, 150)
	s := local(t, closure, insert)
	for _, broadcast := range []int64{0, 1000} {
		l := newLab(t, closure, cluster.Broadcast(broadcast))
		l.faults = 30
		run := l.loaded(insert)
		wantError(t, run.Solve(ctx, solve.MaxUpdates(path.Len(s)-1)), solve.ErrLimit)
		wantError(t, run.Solve(ctx, solve.MaxFacts(150+path.Len(s)-1)), solve.ErrLimit)
		must(t, run.Solve(ctx, solve.MaxUpdates(path.Len(s)), solve.MaxFacts(150+path.Len(s))))
		agree(t, run, s, path)
	}
}

func TestSolveKeepsFinishedStrata(t *testing.T) {
	p := solve.MustCompile(append(slices.Clone(paths), rule.When(path.At(x, y), rule.Not(path.At(y, x))).Then(oneWay.At(x, y))))
	l, insert := newLab(t, p), graph(50, 60)
	l.before = func(t flow.Task) error {
		if t.Stratum == 1 {
			return errors.New("out of memory")
		}
		return nil
	}
	run := l.loaded(insert)
	if err := run.Solve(ctx); err == nil || !strings.Contains(err.Error(), "of oneWay failed 30 times") || !strings.Contains(err.Error(), "out of memory") {
		t.Fatalf("a step that always fails gave: %v", err)
	}
	l.before, l.tasks = nil, nil
	must(t, run.Solve(ctx))
	s := local(t, p, insert)
	agree(t, run, s, path, oneWay)
	if slices.ContainsFunc(l.tasks, func(t flow.Task) bool { return t.Stratum == 0 }) {
		t.Error("the first stratum was solved again")
	}
	if got, want := stats(t, run).Facts, int64(60+path.Len(s)+oneWay.Len(s)); got != want {
		t.Errorf("the run holds %d facts, want %d", got, want)
	}
}

func shifted(by int, order lattice.Poset[int], name string, f func(int) int) *solve.Program {
	a, b := rule.NewVar[int](name), rule.NewVar[int]("b")
	return solve.MustCompile(rule.Set{
		rule.When(edge.At(a, b)).Then(rel.New2("out", number, order).At(rule.Call1(f, a), rule.Add(b, rule.Const(by)))),
	})
}

func double(n int) int { return 2 * n }
func triple(n int) int { return 3 * n }

func TestOtherRulesAreRefused(t *testing.T) {
	least := lattice.Min[int]()
	for name, other := range map[string]*solve.Program{
		"constant": shifted(2, least, "a", double), "lattice": shifted(1, lattice.Max[int](), "a", double),
		"function": shifted(1, least, "a", triple), "rules": closure,
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, shifted(1, least, "a", double))
			l.newWorker = l.join(other).NewWorker
			wantError(t, l.loaded(graph(9, 9)).Solve(ctx), cluster.ErrMismatch, "the worker on", "other rules")
			stranger := l.join(other).Run("run")
			wantError(t, stranger.Solve(ctx), cluster.ErrMismatch, "other rules")
			wantError(t, stranger.Load(ctx, "load", graph(9, 9)), cluster.ErrMismatch, "other rules")

			// The names of variables make no difference.
			l.workers, l.newWorker = nil, l.join(shifted(1, least, "renamed", double)).NewWorker
			must(t, l.Run("run").Solve(ctx))
			_, err := stranger.Len(ctx, edge)
			wantError(t, err, cluster.ErrMismatch, "other rules")
		})
	}
}

func TestOtherBucketIsRefused(t *testing.T) {
	l := newLab(t, closure)
	elsewhere, err := cluster.New(l, "queue", memblob.OpenBucket(nil), closure)
	must(t, err)
	l.newWorker = elsewhere.NewWorker
	wantError(t, l.loaded(graph(9, 9)).Solve(ctx), cluster.ErrMismatch, "in its bucket")
}

func TestLoadsAgreeOnShards(t *testing.T) {
	l := newLab(t, closure)
	must(t, l.join(closure, cluster.Shards(3)).Run("three").Load(ctx, "a", graph(20, 20)))
	must(t, l.Run("three").Solve(ctx))
	agree(t, l.Run("three"), local(t, closure, graph(20, 20)), path)
}

func TestLoadThatDiffersIsRefused(t *testing.T) {
	for word, join := range map[string]func(*lab) *cluster.Cluster{
		"shards": func(l *lab) *cluster.Cluster { return l.join(closure, cluster.Shards(3)) },
		"rules":  func(l *lab) *cluster.Cluster { return l.join(components) },
	} {
		l := newLab(t, closure)
		run := l.loaded(graph(9, 9))
		wantError(t, join(l).Run("run").Load(ctx, "odd", graph(20, 20)), cluster.ErrMismatch, word, `"load"`, `"odd"`)
		must(t, run.Solve(ctx))
		agree(t, run, local(t, closure, graph(9, 9)), path)

		// Neither of two loads at once can see the other.
		must(t, l.Run("both").Load(ctx, "load", func(*solve.Solver) error { return join(l).Run("both").Load(ctx, "odd", graph(9, 9)) }))
		wantError(t, l.Run("both").Solve(ctx), cluster.ErrMismatch, word, `"load"`, `"odd"`)
	}
}

func TestRefusedSolveLeavesTheRunOpen(t *testing.T) {
	l := newLab(t, closure)
	run := l.Run("run")
	wantError(t, run.Solve(ctx), solve.ErrInvalid, "no finished load")
	must(t, run.Load(ctx, "nothing", func(*solve.Solver) error { return nil }))
	wantError(t, l.join(components).Run("run").Solve(ctx), cluster.ErrMismatch, "other rules")
	agree(t, l.solved(graph(9, 9)), local(t, closure, graph(9, 9)), path)
}

func TestSolverOfALoadIsOnlyLent(t *testing.T) {
	var kept *solve.Solver
	err := newLab(t, closure).Run("run").Load(ctx, "load", func(s *solve.Solver) error {
		kept = s
		return s.Solve(ctx)
	})
	wantError(t, err, solve.ErrInvalid, "only call Insert")
	defer func() {
		err, _ := recover().(error)
		wantError(t, err, solve.ErrInvalid, "lent to")
	}()
	edge.Insert(kept, 1, 2)
}

// TestDamageIsFound spoils, in each way, each blob that is there when some round begins or when all have ended.
func TestDamageIsFound(t *testing.T) {
	insert := graph(12, 12)
	want := sorted(pairs(label, local(t, components, insert)))
	for name, spoil := range map[string]func(data, other []byte) []byte{
		"missing":   func(_, _ []byte) []byte { return nil },
		"empty":     func(_, _ []byte) []byte { return []byte{} },
		"short":     func(data, _ []byte) []byte { return data[:len(data)-1] },
		"first bit": func(data, _ []byte) []byte { data[0] ^= 1; return data },
		"last bit":  func(data, _ []byte) []byte { data[len(data)-1] ^= 1; return data },
		"another's": func(_, other []byte) []byte { return other },
	} {
		t.Run(name, func(t *testing.T) {
			found := 0
			for _, round := range []int{2, math.MaxInt} {
				for victim, blobs := 0, 1; victim < blobs; victim++ {
					// With no cache, every step reads all that came before.
					l, spoiled := newLab(t, components, cluster.Shards(2), cluster.Broadcast(0), cluster.Cache(0)), ""
					damage := sync.OnceFunc(func() {
						keys := l.keys()
						blobs, spoiled = len(keys), keys[min(victim, len(keys)-1)]
						data, _ := l.bucket.ReadAll(ctx, spoiled)
						other, _ := l.bucket.ReadAll(ctx, keys[(slices.Index(keys, spoiled)+1)%len(keys)])
						if data = spoil(data, other); data == nil {
							_ = l.bucket.Delete(ctx, spoiled)
						} else {
							_ = l.bucket.WriteAll(ctx, spoiled, data, nil)
						}
					})
					l.before = func(t flow.Task) error {
						if t.Number >= round {
							damage()
						}
						return nil
					}
					run := l.loaded(insert)
					var got []pair
					err := run.Solve(ctx)
					if damage(); err == nil {
						got, err = read(run, label, x, y)
					}
					switch {
					case err == nil && !slices.Equal(got, want):
						t.Fatalf("with %s spoiled, label = %v, want %v", spoiled, got, want)
					case name == "missing" && strings.HasSuffix(spoiled, "done.json"):
						wantError(t, err, solve.ErrInvalid, "not solved")
					case name == "missing" && strings.HasSuffix(spoiled, "closed.json") && err != nil:
						wantError(t, err, cluster.ErrMismatch, "bucket")
					case err != nil:
						wantError(t, err, cluster.ErrDamaged, spoiled)
						wantNoRetry(t, l)
						found++
					}
				}
			}
			if found < 8 {
				t.Errorf("only %d blobs were found to be damaged", found)
			}
		})
	}
}

type secret struct{ n int }

func TestValueThatCannotBeSent(t *testing.T) {
	secrets, v := rel.New2("secrets", number, lattice.Discrete[secret]()), rule.NewVar[secret]("v")
	hide := func(n int) secret { return secret{n + 1} }

	l := newLab(t, solve.MustCompile(rule.Set{rule.When(edge.At(x, y)).Then(secrets.At(x, rule.Call1(hide, y)))}))
	wantError(t, l.loaded(graph(9, 9)).Solve(ctx), solve.ErrInvalid, "relation secrets", "column 2", "unexported")
	wantNoRetry(t, l)

	run, inserted := newLab(t, solve.MustCompile(rule.Set{rule.When(secrets.At(x, v)).Then(edge.At(x, x))})).Run("run"), 0
	err := run.Load(ctx, "load", func(s *solve.Solver) error {
		for ; inserted < 1e6; inserted++ {
			secrets.Insert(s, inserted, hide(inserted))
		}
		return nil
	})
	if wantError(t, err, solve.ErrInvalid, "relation secrets", "column 2", "unexported"); inserted == 1e6 {
		t.Error("the load went on to its end")
	}
}

func TestNaNIsAnError(t *testing.T) {
	f := rule.NewVar[float64]("f")
	for _, order := range []lattice.Poset[float64]{lattice.Discrete[float64](), lattice.Min[float64]()} {
		weight := rel.New2("weight", number, order)
		l := newLab(t, solve.MustCompile(rule.Set{rule.When(weight.At(x, f)).Then(edge.At(x, x))}))
		insert := func(w float64) func(*solve.Solver) error {
			return func(s *solve.Solver) error {
				weight.Insert(s, 1, w)
				return nil
			}
		}
		wantError(t, l.Run("run").Load(ctx, "load", insert(math.NaN())), solve.ErrNaN, "weight")
		if n, err := l.solved(insert(1)).Len(ctx, edge); n != 1 || err != nil {
			t.Errorf("after a good load, Len = %d, %v; want 1", n, err)
		}
	}
}

func TestBadArguments(t *testing.T) {
	l := newLab(t, closure)
	made := func(_ *cluster.Cluster, err error) error { return err }
	with := func(option cluster.Option) error { return made(cluster.New(l, "queue", l.bucket, closure, option)) }
	counted := func(_ int64, err error) error { return err }
	nothing := func(*solve.Solver) error { return nil }
	run := l.Run("run")
	for word, err := range map[string]error{
		"client":      made(cluster.New(nil, "queue", l.bucket, closure)),
		"task queue":  made(cluster.New(l, "", l.bucket, closure)),
		"bucket":      made(cluster.New(l, "queue", nil, closure)),
		"Program":     made(cluster.New(l, "queue", l.bucket, new(solve.Program))),
		"Shards":      with(cluster.Shards(1025)),
		"Slots":       with(cluster.Slots(0)),
		"Broadcast":   with(cluster.Broadcast(-1)),
		"Cache":       with(cluster.Cache(-1)),
		"Timeout":     with(cluster.Timeout(time.Millisecond)),
		"of the run":  l.Run(strings.Repeat("x", 73)).Solve(ctx),
		"of the load": run.Load(ctx, "", nothing),
		"function":    run.Load(ctx, "load", nil),
		"context":     run.Solve(nil), //nolint:staticcheck // the mistake under test
		"Explain":     run.Solve(ctx, solve.Explain()),
		"zero Atom":   run.Read(ctx, rule.Atom{}, nothing),
		"no finished": run.Read(ctx, path.At(x, y), nothing),
		"label":       counted(run.Len(ctx, label)),
		"relation is": counted(run.Len(ctx, nil)),
	} {
		wantError(t, err, solve.ErrInvalid, word)
	}
	if keys := l.keys(); keys != nil {
		t.Errorf("refused calls wrote %q", keys)
	}
}
