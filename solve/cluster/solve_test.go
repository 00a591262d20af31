package cluster_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
)

func wantPlan(t *testing.T, run *cluster.Run, phrases ...string) {
	t.Helper()
	plan, err := run.Plan(ctx)
	must(t, err)
	for _, phrase := range phrases {
		if !strings.Contains(plan, phrase) {
			t.Errorf("the plan lacks %q:\n%s", phrase, plan)
		}
	}
}

func TestPivotNeedsOneRound(t *testing.T) {
	l, insert := newLab(t, closure), graph(400, 800)
	run := l.loaded(insert)
	wantPlan(t, run, "4 shards", "pivot", "edge on every shard")
	must(t, run.Solve(ctx))
	s := local(t, closure, insert)
	agree(t, run, s, path, edge)
	got := stats(t, run)
	want := cluster.Stats{Finished: 1, Strata: 1, Rounds: 1, Steps: 4, Updates: int64(path.Len(s)), Facts: int64(800 + path.Len(s)), Bytes: got.Bytes}
	if got != want {
		t.Errorf("stats = %+v, want %+v", got, want)
	}
	if got.Bytes > got.Updates {
		t.Errorf("%d bytes for %d dense facts, which should be written as bitmaps", got.Bytes, got.Updates)
	}
}

func TestLargeRelationsAreSplit(t *testing.T) {
	insert := graph(300, 400)
	run := newLab(t, components, cluster.Broadcast(399)).loaded(insert)
	if plan, _ := run.Plan(ctx); !strings.Contains(plan, "exchange") || strings.Contains(plan, "every shard") {
		t.Errorf("the plan should split edge:\n%s", plan)
	}
	must(t, run.Solve(ctx))
	agree(t, run, local(t, components, insert), label)
	if got := stats(t, run); got.Rebuilds > got.Steps/4 {
		t.Errorf("with no faults, shards should stay where they are: %+v", got)
	}
}

func TestShardsSolveAsFarAsTheyCanAlone(t *testing.T) {
	chain := func(s *solve.Solver) error {
		for v := range 100 {
			edge.Insert(s, v, v+1)
		}
		return nil
	}
	for shards, most := range map[int]int{1: 3, 2: 70} {
		run := newLab(t, components, cluster.Shards(shards)).solved(chain)
		agree(t, run, local(t, components, chain), label)
		if rounds := stats(t, run).Rounds; rounds > most {
			t.Errorf("%d shards took %d rounds over 100 edges, want at most %d", shards, rounds, most)
		}
	}
}

func TestColumnWithFewValuesDoesNotDivide(t *testing.T) {
	kinds, copies := rel.New2("kinds", number, number), rel.New2("copies", number, number)
	p := solve.MustCompile(rule.Set{rule.When(kinds.At(x, y)).Then(copies.At(x, y))})
	l := newLab(t, p)
	l.solved(func(s *solve.Solver) error {
		for v := range 1000 {
			kinds.Insert(s, 7, v)
		}
		return nil
	})
	if slices.ContainsFunc(l.replies, func(r flow.Reply) bool { return r.Facts > 300 }) {
		t.Errorf("one of four shards has most of the facts: %+v", l.replies)
	}
}

func TestNegationAndAggregates(t *testing.T) {
	oneWay, reach, size := rel.New2("oneWay", number, number), rel.New2("reach", number, number), rel.New2("size", number, number)
	p := solve.MustCompile(slices.Concat(paths, labels, rule.Set{
		rule.When(path.At(x, y), rule.Not(path.At(y, x))).Then(oneWay.At(x, y)),
		rule.When(label.At(y, z), rule.Count(n, path.At(x, y))).Then(reach.At(y, n)),
		rule.When(label.At(y, z), rule.Count(n, label.At(x, z))).Then(size.At(z, n)),
	}))
	insert := graph(120, 130)
	for _, broadcast := range []int64{0, 1 << 20} {
		l := newLab(t, p, cluster.Broadcast(broadcast))
		agree(t, l.solved(insert), local(t, p, insert), path, label, oneWay, reach, size)
	}
}

func TestWhatCannotBeSplitIsOneShard(t *testing.T) {
	same, joined := rel.NewEquivalence[int]("same"), rel.New2("joined", number, number)
	p := solve.MustCompile(rule.Set{
		rule.When(edge.At(x, y)).Then(same.At(x, y)),
		rule.When(edge.At(x, n), same.At(x, y)).Then(joined.At(x, y)),
	})
	l, insert := newLab(t, p, cluster.Broadcast(0)), graph(100, 60)
	wantPlan(t, l.Run("run"), "(same): one shard, as one fact can change a whole block")
	run, s := l.solved(insert), local(t, p, insert)
	agree(t, run, s, joined)
	if slices.ContainsFunc(l.tasks, func(t flow.Task) bool { return t.Stratum == 0 && t.Shard > 0 }) {
		t.Error("the equivalence ran in several shards")
	}
	blocks := 0
	must(t, run.Read(ctx, same.At(x, y), func(s *solve.Solver) error {
		blocks += len(slices.Collect(same.Blocks(s)))
		return nil
	}))
	if want := len(slices.Collect(same.Blocks(s))); blocks != want {
		t.Errorf("%d blocks, want %d", blocks, want)
	}
}

func TestWideningRunsAsLocally(t *testing.T) {
	bounds := rel.New2("bounds", number, lattice.Intervals[int]())
	i := rule.NewVar[lattice.Interval[int]]("i")
	grow := func(i lattice.Interval[int]) lattice.Interval[int] { return i.Add(lattice.Between(0, 1)) }
	p := solve.MustCompile(rule.Set{rule.When(bounds.At(x, i)).Then(bounds.At(x, rule.Call1(grow, i)))})
	insert := func(s *solve.Solver) error {
		bounds.Insert(s, 1, lattice.Between(0, 0))
		return nil
	}
	run := newLab(t, p).solved(insert)
	wantPlan(t, run, "one shard, as a widening")
	want, _ := bounds.Get(local(t, p, insert), 1)
	var got lattice.Interval[int]
	must(t, run.Read(ctx, bounds.At(x, i), func(s *solve.Solver) error {
		got, _ = bounds.Get(s, 1)
		return nil
	}))
	if got != want {
		t.Errorf("bounds = %v, want %v", got, want)
	}
}

func TestFaultsChangeNoResult(t *testing.T) {
	insert := graph(300, 330)
	for name, spoil := range map[string]func(*lab){
		"workers die, replies are lost and steps run twice": func(l *lab) { l.faults = 40 },
		"no worker has room for a shard":                    func(l *lab) { l.newWorker = l.join(components, cluster.Cache(0)).NewWorker },
		"the history is short":                              func(l *lab) { l.restless, l.faults = true, 10 },
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, components, cluster.Broadcast(0))
			spoil(l)
			run := l.solved(insert)
			agree(t, run, local(t, components, insert), label)
			if got := stats(t, run); got.Rebuilds == 0 || l.restless && l.continued < got.Rounds {
				t.Errorf("nothing went wrong: %+v, continued %d times", got, l.continued)
			}
		})
	}
}

func TestPayloadsDoNotGrowWithFacts(t *testing.T) {
	l := newLab(t, components, cluster.Broadcast(0))
	l.solved(graph(20_000, 100_000))
	for i, task := range l.tasks {
		if payload, _ := json.Marshal([]any{task, l.replies[i]}); len(payload) > 1000 {
			t.Fatalf("a task and a reply take %d bytes: %s", len(payload), payload)
		}
	}
}

func TestSolvedRunIsNotSolvedAgain(t *testing.T) {
	l := newLab(t, closure)
	l.solved(graph(20, 20))
	l.before = func(flow.Task) error { panic("a step ran") }
	again := l.join(closure).Run("run")
	must(t, again.Load(ctx, "load", func(*solve.Solver) error { return errors.New("the load ran again") }))
	must(t, again.Solve(ctx))
	agree(t, again, local(t, closure, graph(20, 20)), path)
}

func TestManyBlobsInAFolder(t *testing.T) {
	l := newLab(t, closure)
	l.inFolder(t, closure)
	run := l.Run("run")
	var loads errgroup.Group
	loads.SetLimit(8)
	for v := range 1100 {
		loads.Go(func() error {
			err := run.Load(ctx, strconv.Itoa(v), func(s *solve.Solver) error {
				edge.Insert(s, v, -1)
				return nil
			})
			if err == nil && v%200 == 0 {
				_, err = run.Plan(ctx)
			}
			return err
		})
	}
	must(t, loads.Wait())
	must(t, run.Solve(ctx))
	if size, err := run.Len(ctx, path); size != 1100 || err != nil {
		t.Errorf("Len = %d, %v; want 1100", size, err)
	}
	if must(t, run.Remove(ctx)); l.keys() != nil {
		t.Errorf("%d blobs are left", len(l.keys()))
	}
}

func TestRemoveLeavesOtherRuns(t *testing.T) {
	l := newLab(t, closure)
	names := []string{"a", "a/b", "..", "a.b", "å b"}
	for _, name := range names {
		must(t, l.Run(name).Load(ctx, name, graph(20, 20)))
		must(t, l.Run(name).Solve(ctx))
	}
	for _, name := range names {
		agree(t, l.Run(name), local(t, closure, graph(20, 20)), path)
		must(t, l.Run(name).Remove(ctx))
	}
	if keys := l.keys(); keys != nil {
		t.Errorf("left in the bucket: %q", keys)
	}
	run := l.Run("a")
	must(t, run.Load(ctx, "a", graph(30, 40)))
	must(t, run.Solve(ctx))
	agree(t, run, local(t, closure, graph(30, 40)), path)
}
