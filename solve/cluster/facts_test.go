package cluster_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

func TestLoadsRunSideBySideAndMayRepeat(t *testing.T) {
	l := newLab(t, closure)
	var loads sync.WaitGroup
	for i := range 5 {
		loads.Go(func() {
			if err := l.join(closure).Run("run").Load(ctx, strconv.Itoa(i), graph(60, 20*i)); err != nil {
				t.Error(err)
			}
		})
	}
	loads.Wait()
	run := l.Run("run")
	must(t, run.Solve(ctx))
	agree(t, run, local(t, closure, graph(60, 80)), edge, path)
	wantError(t, run.Load(ctx, "late", graph(9, 9)), solve.ErrInvalid, `"late"`, "Solve was called")
}

func TestLoadThatSolveOvertakesIsRefused(t *testing.T) {
	run := newLab(t, closure).loaded(graph(20, 20))
	for range 2 {
		err := run.Load(ctx, "slow", func(s *solve.Solver) error {
			edge.Insert(s, 100, 101)
			return run.Solve(ctx)
		})
		wantError(t, err, solve.ErrInvalid, `"slow"`)
	}
	agree(t, run, local(t, closure, graph(20, 20)), path)
}

func TestFailedLoadAddsNothing(t *testing.T) {
	run, mine := newLab(t, closure).Run("run"), errors.New("mine")
	ended, cancel := context.WithCancel(ctx)
	defer cancel()
	var kept *solve.Solver
	for _, test := range []struct {
		then func(*solve.Solver) error
		kind error
		word string
	}{
		{func(s *solve.Solver) error { kept = s; return mine }, mine, "mine"},
		{func(*solve.Solver) error { panic("oops") }, solve.ErrPanic, "oops"},
		{func(*solve.Solver) error { edge.Insert(kept, 1, 2); return nil }, solve.ErrInvalid, "was kept"},
		{func(s *solve.Solver) error { edge.Retract(s, 1, 2); return nil }, solve.ErrInvalid, "only call Insert"},
		{func(s *solve.Solver) error { label.Insert(s, 1, 2); return nil }, solve.ErrInvalid, "relation label"},
		{func(s *solve.Solver) error { edge.Len(s); return nil }, solve.ErrInvalid, "only call Insert"},
		{func(s *solve.Solver) error { return s.Solve(ctx) }, solve.ErrInvalid, "only call Insert"},
		{func(s *solve.Solver) error { return s.Merge(local(t, closure, graph(9, 9))) }, solve.ErrInvalid, "only call Insert"},
		{func(s *solve.Solver) error { cancel(); return graph(9, math.MaxInt)(s) }, context.Canceled, ""},
	} {
		err := run.Load(ended, "load", func(s *solve.Solver) error { return errors.Join(graph(1000, 5000)(s), test.then(s)) })
		wantError(t, err, test.kind, test.word)
	}
	must(t, run.Load(ctx, "load", graph(20, 20)))
	must(t, run.Solve(ctx))
	agree(t, run, local(t, closure, graph(20, 20)), edge, path)
}

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

func TestLoadAndReadHoldLittle(t *testing.T) {
	text := lattice.Discrete[string]()
	in, out, v := rel.New2("in", number, text), rel.New2("out", number, text), rule.NewVar[string]("v")
	p := solve.MustCompile(rule.Set{rule.When(in.At(x, v)).Then(out.At(x, v))})
	l := newLab(t, p)
	l.inFolder(t, p, cluster.Broadcast(0))
	const facts, size, most = 1 << 20, 100, 40 << 20
	before, peak, padding := liveHeap(), int64(0), strings.Repeat(" ", size)
	run := l.solved(func(s *solve.Solver) error {
		for i := range facts {
			if in.Insert(s, i, padding); i%(facts/8) == facts/16 {
				peak = max(peak, liveHeap()-before)
			}
		}
		return nil
	})
	seen := 0
	must(t, run.Read(ctx, out.At(x, v), func(s *solve.Solver) error {
		seen, peak = seen+out.Len(s), max(peak, liveHeap()-before)
		return nil
	}))
	if seen != facts || peak > most {
		t.Errorf("read %d facts of %d, which take %d MB, holding %d MB", seen, facts, facts*size>>20, peak>>20)
	}
}

func TestReadMatchesAsLocally(t *testing.T) {
	p, insert := solve.MustCompile(slices.Concat(paths, labels)), graph(40, 45)
	run, s := newLab(t, p).solved(insert), local(t, p, insert)
	terms := []rule.Term[int]{x, y, rule.Any[int](), rule.Const(3), rule.Const(-1), rule.Add(rule.Const(4), rule.Const(5))}
	for _, r := range []*rel.Rel2[int, int]{edge, path, label} {
		for _, a := range terms {
			for _, b := range terms {
				var want []pair
				for a, b := range r.Match(s, a, b) {
					want = append(want, pair{a, b})
				}
				if got, err := read(run, r, a, b); err != nil || !slices.Equal(got, sorted(want)) {
					t.Fatalf("%s = %v, %v; want %v", r.At(a, b), got, err, sorted(want))
				}
			}
		}
	}
	_, err := read(run, path, x, rule.Add(x, x))
	wantError(t, err, solve.ErrInvalid, "no pattern")
	mine := errors.New("mine")
	wantError(t, run.Read(ctx, path.At(x, y), func(*solve.Solver) error { return mine }), mine)
}

func TestReadOfOneKeyNeedsOneShard(t *testing.T) {
	l := newLab(t, components)
	run := l.solved(graph(40, 100))
	lost := 0
	for _, key := range l.keys() {
		// Only results are under a key that has the number of a relation after the attempt's.
		if name := key[strings.LastIndex(key, "/"):]; strings.Count(name, "-") == 3 && lost < 3 {
			must(t, l.bucket.Delete(ctx, key))
			lost++
		}
	}
	answered := 0
	for v := range 40 {
		if facts, err := read(run, label, rule.Const(v), y); err == nil {
			answered += len(facts)
		}
	}
	if lost != 3 || answered < 3 || answered > 20 {
		t.Errorf("without %d of 4 shards, %d of 40 keys were found", lost, answered)
	}
}

type city struct {
	Name string
	Zip  [2]uint8
}

func TestStructsSetsAndFlags(t *testing.T) {
	place := lattice.Discrete[city]()
	road, from, open := rel.New2("road", place, place), rel.New2("from", lattice.PowerSet[string](), place), rel.New0("open")
	a, b, set := rule.NewVar[city]("a"), rule.NewVar[city]("b"), rule.NewVar[lattice.Set[string]]("set")
	p := solve.MustCompile(rule.Set{rule.When(open.At(), from.At(set, a), road.At(a, b)).Then(from.At(set, b))})
	at := func(i int) city { return city{"\xff" + strconv.Itoa(i%30), [2]uint8{1, uint8(i % 30)}} }
	insert := func(s *solve.Solver) error {
		open.Insert(s)
		for i := range 30 {
			road.Insert(s, at(i), at(i*i+1))
			from.Insert(s, lattice.SetOf(strconv.Itoa(i)), at(i))
		}
		return nil
	}
	collect := func(into map[city]string, s *solve.Solver) map[city]string {
		for sources, c := range from.All(s) {
			into[c] += strings.Join(slices.Sorted(sources.All()), " ")
		}
		return into
	}
	got := map[city]string{}
	must(t, newLab(t, p, cluster.Broadcast(0)).solved(insert).Read(ctx, from.At(set, a), func(s *solve.Solver) error {
		collect(got, s)
		return nil
	}))
	if want := collect(map[city]string{}, local(t, p, insert)); !maps.Equal(got, want) {
		t.Errorf("from = %q\nwant %q", got, want)
	}
}

func TestRepeatedTextIsSentOnce(t *testing.T) {
	text := lattice.Discrete[string]()
	link, reach := rel.New2("link", text, text), rel.New2("reach", text, text)
	a, b, c := rule.NewVar[string]("a"), rule.NewVar[string]("b"), rule.NewVar[string]("c")
	p := solve.MustCompile(rule.Set{rule.When(link.At(a, b)).Then(reach.At(a, b)), rule.When(reach.At(a, b), reach.At(b, c)).Then(reach.At(a, c))})
	const length = 200
	name := func(v int) string { return strings.Repeat("x", length) + strconv.Itoa(v) }
	insert := func(s *solve.Solver) error {
		for v := range 150 {
			link.Insert(s, name(v), name((v*v+1)%150))
			link.Insert(s, name(v), name((3*v+7)%150))
		}
		return nil
	}
	run, want, found := newLab(t, p).solved(insert), local(t, p, insert), 0
	must(t, run.Read(ctx, reach.At(a, b), func(s *solve.Solver) error {
		for from, to := range reach.All(s) {
			if found++; !reach.Has(want, from, to) {
				t.Fatalf("%s does not reach %s", from, to)
			}
		}
		return nil
	}))
	if got := stats(t, run); found != reach.Len(want) || got.Bytes > got.Sent*length/2 {
		t.Errorf("found %d facts of %d, with %+v", found, reach.Len(want), got)
	}
}
