package solve_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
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

// large is a problem over the relation arc that is just large enough to be split.
type large struct {
	rules rule.Set
	arcs  [][2]int
	// sum stands for the result.
	sum func(*solve.Solver) digest
}

// digest counts facts, and mixes them in a way that does not depend on their order.
type digest struct{ facts, mixed int }

func (d *digest) add(columns ...int) {
	mixed := 1
	for _, column := range columns {
		mixed = (mixed*31 + column) % 1_000_003
	}
	d.facts, d.mixed = d.facts+1, d.mixed+mixed*(mixed%7)
}

func pairDigest(facts iter.Seq2[int, int]) (d digest) {
	for a, b := range facts {
		d.add(a, b)
	}
	return d
}

func ofPairs(r *rel.Rel2[int, int]) func(*solve.Solver) digest {
	return func(s *solve.Solver) digest { return pairDigest(r.All(s)) }
}

func ofTriples(r *rel.Rel3[int, int, int]) func(*solve.Solver) digest {
	return func(s *solve.Solver) (d digest) {
		for row := range r.All(s) {
			d.add(row.A, row.B, row.C)
		}
		return d
	}
}

var arc, ancestor = kit.Binary("arc"), kit.Binary("ancestor")

func randomArcs(n, nodes int) (arcs [][2]int) {
	for random := rand.New(rand.NewPCG(1, 1)); len(arcs) < n; {
		arcs = append(arcs, [2]int{random.IntN(nodes), random.IntN(nodes)})
	}
	return arcs
}

// ancestors is the closure of a random tree. Any further premises join the recursive rule.
func ancestors(nodes int, more ...rule.Premise) large {
	p := large{sum: ofPairs(ancestor), rules: rule.Set{
		rule.Named("parent").When(arc.At(x, y)).Then(ancestor.At(x, y)),
		rule.Named("further").When(append([]rule.Premise{arc.At(x, y), ancestor.At(y, z)}, more...)...).Then(ancestor.At(x, z)),
	}}
	for v, random := 1, rand.New(rand.NewPCG(1, 1)); v < nodes; v++ {
		p.arcs = append(p.arcs, [2]int{v, random.IntN(v)})
	}
	return p
}

func (p large) solver(options ...solve.Option) *solve.Solver {
	s := solve.MustCompile(p.rules).New(options...)
	kit.InsertPairs(s, arc, p.arcs)
	return s
}

func (p large) want(t *testing.T) digest {
	t.Helper()
	s := p.solver(solve.Workers(1))
	kit.Solve(t, s)
	return p.sum(s)
}

func splitProblems() map[string]large {
	one, w := rule.Const(1), kit.Var("w")
	hops := rel.New3("hops", kit.Int, kit.Int, lattice.Min[int]())
	front := rel.New3("front", kit.Int, kit.Int, lattice.OrderOnly(lattice.Min[int]()))
	fromEach := func(r *rel.Rel3[int, int, int], nodes int) large {
		return large{rule.Set{
			rule.When(arc.At(x, y), rule.Lt(x, rule.Const(nodes/4))).Then(r.At(x, y, one)),
			rule.When(r.At(x, y, n), arc.At(y, z)).Then(r.At(x, z, rule.Add(n, one))),
		}, randomArcs(4*nodes, nodes), ofTriples(r)}
	}
	// Facts are only copied between shards in a far larger problem, or where a function is slow.
	slowly := rule.If1(func(v int) bool {
		if v%100 == 0 {
			time.Sleep(6 * time.Millisecond)
		}
		return true
	}, x)
	corner, points, common := kit.Ternary("corner"), kit.Binary("points"), kit.Binary("common")
	return map[string]large{
		"split by exchange: ancestor by [0]; sent by further": ancestors(40_000),
		"split by pivot: hops by [0]":                         fromEach(hops, 500),
		"split by pivot: front by [0]":                        fromEach(front, 300),
		"split by pivot: corner by [0]": {rule.Set{
			rule.When(arc.At(x, y), arc.At(y, z), rule.Not(arc.At(z, x))).Then(corner.At(x, y, z)),
		}, randomArcs(30_000, 3000), ofTriples(corner)},
		"split by pivot: common by [0]": {rule.Set{
			rule.When(arc.At(x, rule.Any[int]()), rule.Count(n, arc.At(x, y), arc.At(y, z), arc.At(z, w))).Then(common.At(x, n)),
		}, randomArcs(16_000, 2000), ofPairs(common)},
		"also points by [1]": {rule.Set{
			rule.When(arc.At(x, y), slowly).Then(points.At(x, y)),
			rule.When(points.At(x, y), points.At(y, z)).Then(points.At(x, z)),
		}, randomArcs(800, 500), ofPairs(points)},
		"arc&points by [0]": {rule.Set{
			rule.When(arc.At(x, y), slowly).Then(points.At(x, y)),
			rule.When(arc.At(x, y), points.At(x, w), points.At(y, z)).Then(points.At(w, z)),
		}, randomArcs(800, 500), ofPairs(points)},
	}
}

func TestShardsGiveWhatOneWorkerDoesAlsoAfterEdits(t *testing.T) {
	for plan, p := range splitProblems() {
		t.Run(plan, func(t *testing.T) {
			edit := func(s *solve.Solver) {
				for _, a := range p.arcs[:3] {
					arc.Retract(s, a[0], a[1])
				}
				arc.Insert(s, 7, 2)
				kit.Solve(t, s)
			}
			alone := p.solver(solve.Workers(1))
			kit.Solve(t, alone)
			first := p.sum(alone)
			edit(alone)
			for _, workers := range []int{2, 3, 16} {
				s := p.solver(solve.Workers(workers))
				kit.Solve(t, s)
				// Two workers gain nothing by an exchange in which each fact is as little work as here.
				if kit.Mentions(t, s.Plan(), plan); workers > 2 || !strings.Contains(plan, "ancestor") {
					kit.Mentions(t, s.Plan(), fmt.Sprintf("(solved in %d shards)", workers))
				}
				kit.Equal(t, "the result", p.sum(s), first)
				kit.Equal(t, "a clone's", p.sum(s.Clone()), first)
				edit(s)
				kit.Equal(t, "the result after an edit", p.sum(s), p.sum(alone))
			}
		})
	}
}

func updates(s *solve.Solver) (byRule, byRelation int) {
	for _, r := range s.Stats().Rules {
		byRule += r.Updates
	}
	for _, r := range s.Stats().Relations {
		byRelation += r.Updates
	}
	return byRule, byRelation
}

func TestStatsCountTheWorkOfAllShards(t *testing.T) {
	p := ancestors(40_000)
	s := p.solver(solve.Workers(3))
	kit.Solve(t, s)
	byRule, byRelation := updates(s)
	kit.Equal(t, "updates by rule", byRule, ancestor.Len(s))
	kit.Equal(t, "updates by relation", byRelation, ancestor.Len(s))
	kit.Equal(t, "a step has scanned every arc", slices.ContainsFunc(s.Stats().Steps, func(step solve.StepStats) bool {
		return step.Rule == "parent" && step.Rows == len(p.arcs)
	}), true)
}

// expiring is a context that ends once it has been looked at so many times.
type expiring struct {
	context.Context //nolint:containedctx // it is one
	left            atomic.Int64
}

func expiringAfter(looks int64) *expiring {
	c := &expiring{Context: context.Background()}
	c.left.Store(looks)
	return c
}

func (c *expiring) Err() error {
	if c.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestStoppedShardsGoOnWhereTheyWere(t *testing.T) {
	p := ancestors(40_000)
	s, stops := p.solver(solve.Workers(3)), 0
	for ; errors.Is(s.Solve(expiringAfter(2)), context.DeadlineExceeded); stops++ {
	}
	kit.AtMost(t, "a hundred stops", 100, stops)
	kit.Equal(t, "the result", p.sum(s), p.want(t))
	kit.Mentions(t, s.Plan(), "(solved in 3 shards)")
	kit.AtMost(t, "firings", s.Stats().Rules[1].Firings, ancestor.Len(s)*11/10)
}

func TestWhatStoppedShardsHaveDerivedCanBeReadAndEdited(t *testing.T) {
	p := ancestors(40_000)
	want := p.want(t)
	for name, use := range map[string]func(*solve.Solver){
		"readers": func(s *solve.Solver) {
			var readers sync.WaitGroup
			for range 3 {
				readers.Go(func() { kit.AtMost(t, "the arcs", len(p.arcs), ancestor.Len(s)) })
			}
			readers.Wait()
		},
		"Retract": func(s *solve.Solver) { arc.Retract(s, 1, 0); arc.Insert(s, 1, 0) },
		"Insert":  func(s *solve.Solver) { ancestor.Insert(s, 1, 0) },
		"Clone": func(s *solve.Solver) {
			clone := s.Clone()
			kit.Solve(t, clone)
			kit.Equal(t, "the clone's result", p.sum(clone), want)
		},
		"SolveFor": func(s *solve.Solver) { kit.Equal(t, "SolveFor", s.SolveFor(t.Context(), ancestor.At(one, y)), nil) },
		"SolveUntil": func(s *solve.Solver) {
			found, err := s.SolveUntil(t.Context(), ancestor.At(rule.Const(len(p.arcs)), rule.Const(0)))
			kit.Equal(t, "found", found && err == nil, true)
		},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			s := p.solver(solve.Workers(3), solve.OnProgress(0, func(progress solve.Progress) {
				if progress.Updates > 2*len(p.arcs) {
					cancel()
				}
			}))
			kit.WantError(t, s.Solve(ctx), context.Canceled, "rule further")
			use(s)
			kit.Mentions(t, s.Plan(), "(begun in 3 shards)")
			kit.Solve(t, s)
			kit.Equal(t, "the result", p.sum(s), want)
		})
	}
}

func TestShardsPassNoBudget(t *testing.T) {
	const budget = 600_000
	p := ancestors(70_000)
	want := p.want(t)
	for _, option := range []solve.Option{solve.MaxUpdates(budget), solve.MaxFacts(budget + len(p.arcs))} {
		s := p.solver(solve.Workers(3), option)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit, "rule further", "ancestor")
		kit.Equal(t, "facts", ancestor.Len(s), budget)
		kit.Mentions(t, s.Plan(), "(begun in 3 shards)")
		s.Configure(solve.MaxUpdates(-1), solve.MaxFacts(-1))
		kit.Solve(t, s)
		kit.Equal(t, "the result", p.sum(s), want)
	}
}

func TestProgressCoversAllShardsOnTheCallersGoroutine(t *testing.T) {
	var last solve.Progress
	p := ancestors(40_000)
	s := p.solver(solve.Workers(3), solve.OnProgress(0, func(progress solve.Progress) {
		if progress.Updates < last.Updates || progress.Facts != progress.Updates+len(p.arcs) || onWorker() {
			t.Errorf("%+v after %+v, on a worker: %v", progress, last, onWorker())
		}
		last = progress
	}))
	kit.Solve(t, s)
	kit.AtMost(t, "two thirds of the updates", ancestor.Len(s)*2/3, last.Updates)
}

func TestAnErrorInAShardNamesItsRuleAndLosesNothing(t *testing.T) {
	const bad = 39_999
	p, before := ancestors(40_000, rule.Lt(rule.Add(x, rule.Const(math.MaxInt-bad+1)), rule.Const(math.MaxInt))), runtime.NumGoroutine()
	s := p.solver(solve.Workers(3))
	kit.Equal(t, "the relation", kit.WantError(t, s.Solve(t.Context()), solve.ErrOverflow, "rule further").Relation, "ancestor")
	kit.Mentions(t, s.Plan(), "(begun in 3 shards)")
	wantNoMoreGoroutines(t, before)
	arc.Retract(s, bad, p.arcs[bad-1][1])
	kit.Solve(t, s)
	p.arcs = p.arcs[:bad-1]
	kit.Equal(t, "the result", p.sum(s), p.want(t))
}

func TestShardsThatOnlyTakeTurnsGiveWayToOneWorker(t *testing.T) {
	const wide, long = 200_000, 100_000
	reached := kit.Unary("reached")
	s := solve.MustCompile(rule.Set{
		rule.When(arc.At(x, y), rule.If1(func(v int) bool { return v < 0 }, x)).Then(reached.At(y)),
		rule.When(reached.At(x), arc.At(x, y)).Then(reached.At(y)),
	}).New(solve.Workers(3))
	for v := range wide {
		arc.Insert(s, -1-v, -wide*min(v, 1)-v)
	}
	kit.InsertPairs(s, arc, kit.Chain(long))
	kit.Solve(t, s)
	kit.Equal(t, "reached", reached.Len(s), arc.Len(s))
	kit.Mentions(t, s.Plan(), "(begun in 3 shards)")
}

// Many chains keep every shard busy. They are far longer than it takes, since how often a
// shard returns to a set depends on how the shards interleave.
func TestShardsOnADeepGraphGiveWayToOneWorker(t *testing.T) {
	const chains, length = 100, 1500
	passed := kit.Binary("passed")
	s := solve.MustCompile(rule.Set{
		rule.When(arc.At(x, rule.Any[int]())).Then(passed.At(x, rule.Call1(func(v int) int { return v / chains }, x))),
		rule.When(passed.At(x, n), arc.At(x, y)).Then(passed.At(y, n)),
	}).New(solve.Workers(3))
	for _, v := range rand.New(rand.NewPCG(1, 1)).Perm(chains * length) {
		arc.Insert(s, v, v+chains)
	}
	kit.Solve(t, s)
	kit.Equal(t, "facts", passed.Len(s), chains*(length*(length+1)/2+length))
	kit.Mentions(t, s.Plan(), "(begun in 3 shards)")
}

func TestPlanSaysWhyAStratumIsNotSplit(t *testing.T) {
	same, ranges := rel.NewEquivalence[int]("same"), rel.New2("range", kit.Int, lattice.Intervals[int]())
	bounds, step := rule.NewVar[lattice.Interval[int]]("bounds"), rule.When(ancestor.At(x, y), arc.At(y, z)).Then(ancestor.At(x, z))
	for reason, p := range map[string]*solve.Program{
		"one fact can change a whole block":       solve.MustCompile(rule.Set{rule.When(arc.At(x, y)).Then(same.At(x, y))}),
		"a widening depends on the order of work": solve.MustCompile(rule.Set{rule.When(ranges.At(x, bounds), arc.At(x, y)).Then(ranges.At(y, bounds))}),
		"a directive sets the order of work":      solve.MustCompile(rule.Set{step}, order.LIFO(step)),
		"each shard would need all of a relation": solve.MustCompile(rule.Set{rule.When(nat.At(x), nat.At(y), arc.At(x, z), arc.At(y, n), arc.At(z, n)).Then(nat.At(z))}),
		"it only copies facts":                    solve.MustCompile(rule.Set{rule.When(arc.At(x, y)).Then(ancestor.At(y, x))}),
		"it makes new keys":                       solve.MustCompile(rule.Set{rule.When(nat.At(x), rule.Lt(x, one)).Then(nat.At(rule.Add(x, one)))}),
	} {
		kit.Mentions(t, p.New().Plan(), "not split, as "+reason)
	}
}

// Neither stratum can be split, so only one beside the other gives two calls at once.
func TestIndependentStrataAreSolvedSideBySide(t *testing.T) {
	const size = 50_000
	for _, failing := range []bool{false, true} {
		var inside atomic.Int32
		var overlapped atomic.Bool
		var rules rule.Set
		var relations []*rel.Rel1[int]
		for i := range 2 {
			r := kit.Unary(fmt.Sprint("counted", i))
			below := func(v int) bool {
				if inside.Add(1) > 1 {
					overlapped.Store(true)
				}
				defer inside.Add(-1)
				if runtime.Gosched(); failing && i == 1 && v == 100 {
					panic("no further")
				}
				return v < size
			}
			relations = append(relations, r)
			rules = append(rules, rule.Named("first").Then(r.At(one)), rule.Named(r.Name()).When(r.At(x), rule.If1(below, x)).Then(r.At(rule.Add(x, one))))
		}
		before, s := runtime.NumGoroutine(), solve.MustCompile(rules).New(solve.Workers(2))
		err := s.Solve(t.Context())
		wantNoMoreGoroutines(t, before)
		if kit.Equal(t, "the first", relations[0].Len(s), size); failing {
			kit.WantError(t, err, solve.ErrPanic, "rule counted1")
			continue
		}
		kit.Equal(t, "the error", err, nil)
		kit.Equal(t, "the second", relations[1].Len(s), size)
		kit.Equal(t, "two calls ran at once", overlapped.Load(), true)
		byRule, byRelation := updates(s)
		kit.Equal(t, "updates", [2]int{byRule, byRelation}, [2]int{2 * size, 2 * size})
		kit.Equal(t, "shards", strings.Contains(s.Plan(), "shards"), false)
	}
}
