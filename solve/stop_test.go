package solve_test

import (
	"context"
	"errors"
	"iter"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The sets of a batch are the head's own, and grow while the batch is stored.
func TestBudgetsHoldForSetsThatGrowOnTheWay(t *testing.T) {
	copies, points := kit.Binary("copies"), kit.Binary("points")
	p := solve.MustCompile(rule.Set{rule.When(copies.At(x, y), points.At(y, z)).Then(points.At(x, z))})
	for budget, want := range map[*solve.Option]int{new(solve.MaxUpdates(1100)): 1100, new(solve.MaxFacts(2200)): 1140} {
		s := p.New()
		for i := range 1000 {
			points.Insert(s, 0, i)
			points.Insert(s, 1+i%30, 0)
		}
		kit.Solve(t, s)
		for i := range 30 {
			copies.Insert(s, i+1, i)
		}
		s.Configure(*budget)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit)
		kit.Equal(t, "facts added", points.Len(s)-1030, want)
	}
}

func TestMaxFactsHoldsForBlocks(t *testing.T) {
	same, apart := rel.NewEquivalence[int]("same"), rel.NewPartition("apart", nat)
	for _, r := range []*rule.Rule{
		rule.When(link.At(x, y)).Then(same.At(x, y)),
		rule.When(link.At(x, kit.Any), nat.At(y), rule.Not(link.At(y, kit.Any))).Then(apart.At(x, y)),
	} {
		s := solve.MustCompile(rule.Set{r}).New(solve.MaxFacts(4))
		link.Insert(s, 0, 1)
		kit.InsertRange(s, nat, 2)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit, "MaxFacts")
		kit.Equal(t, "blocks", kit.Count(same.Blocks(s))+kit.Count(apart.Blocks(s)), 0)
		s.Configure(solve.MaxFacts(-1))
		kit.Solve(t, s)
	}
}

func TestAStoppedRebuildLeavesTheOldFactsAndTheirFeed(t *testing.T) {
	s := solve.MustCompile(rule.Set{spread}).New()
	reach.Insert(s, 0)
	kit.InsertPairs(s, link, kit.Chain(999))
	kit.Solve(t, s)
	link.Retract(s, 10, 11)
	s.Configure(solve.MaxUpdates(3))
	kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit)
	reach.Insert(s, -1)
	kit.Equal(t, "inserted facts", reach.Has(s, 0) && reach.Has(s, -1), true)
	kit.Equal(t, "added", kit.Count(reach.Added(s)), 1000)
	s.Configure(solve.MaxUpdates(-1))
	kit.Solve(t, s)
	kit.Want(t, reach.Added(s), "-1")
	kit.Equal(t, "removed", kit.Count(reach.Removed(s)), 989)
}

func TestWhyRefusesWhileAnEquivalenceIsRebuilt(t *testing.T) {
	ask, yes, same := kit.Binary("ask"), kit.Binary("yes"), rel.NewEquivalence[int]("same")
	s := solve.MustCompile(rule.Set{
		rule.When(link.At(x, y)).Then(same.At(x, y)),
		rule.When(ask.At(x, y), same.At(x, y)).Then(yes.At(x, y)),
	}).New(solve.Explain())
	kit.InsertPairs(s, link, [][2]int{{1, 2}, {3, 4}})
	ask.Insert(s, 1, 2)
	kit.Solve(t, s)
	link.Retract(s, 3, 4)
	s.Configure(solve.MaxUpdates(0))
	kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit)
	_, err := s.Why(yes.At(one, rule.Const(2)))
	kit.WantError(t, err, solve.ErrInvalid, "call Solve")
}

func TestCancellingARemovalLosesNoWork(t *testing.T) {
	var wire tripwire
	s := solve.MustCompile(rule.Set{rule.When(reach.At(x), link.At(x, y), rule.If2(wire.pass, x, y)).Then(reach.At(y))}).New()
	reach.Insert(s, 0)
	kit.InsertPairs(s, link, kit.Chain(20_000))
	kit.Solve(t, s)
	link.Retract(s, 19_900, 19_901)
	kit.WantError(t, s.Solve(wire.arm(t, 50)), context.Canceled)
	kit.Equal(t, "firings", kit.Work(t, s), 0)
	kit.AtMost(t, "calls", int(wire.calls.Load()), 3*100)
	kit.Equal(t, "facts", reach.Len(s), 19_901)
}

// brief is a context that ends at the second look, which is the first after Solve has begun.
type brief struct {
	context.Context
	looks atomic.Int32
}

func (c *brief) Err() error {
	if c.looks.Add(1) > 1 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestTheShortestDeadlinesRepeatNothing(t *testing.T) {
	const size = 60
	calls, item, out := 0, kit.Unary("item"), kit.Unary("out")
	counted := rule.If2(func(int, int) bool { calls++; return true }, y, z)
	add := func(total, v int) int { calls++; return total + v }
	for name, test := range map[string]struct {
		body []rule.Premise
		want int
	}{
		"join":  {[]rule.Premise{item.At(y), item.At(z), counted, rule.Let(x, one)}, 1},
		"count": {[]rule.Premise{rule.Count(x, item.At(y), item.At(z), counted)}, size * size},
		"fold":  {[]rule.Premise{rule.Fold(x, 0, add, one, item.At(y), item.At(z))}, size * size},
		"sum":   {[]rule.Premise{rule.Sum(x, rule.Call2(add, rule.Sub(y, y), one), item.At(y), item.At(z))}, size * size},
	} {
		s := solve.MustCompile(rule.Set{rule.When(test.body...).Then(out.At(x))}).New(solve.Workers(1))
		kit.InsertRange(s, item, size)
		slices := 0
		for calls = 0; s.Solve(&brief{Context: t.Context()}) != nil && slices < size*size; slices++ {
			kit.Count(out.All(s))
		}
		kit.Equal(t, name, out.Has(s, test.want) && out.Len(s) == 1, true)
		kit.AtMost(t, name+": calls", calls, size*size)
		kit.AtMost(t, name+": calls in a slice", calls/slices, 8)
	}
}

func TestTheShortestDeadlinesGetThroughAnIterator(t *testing.T) {
	calls, out := 0, kit.Unary("out")
	upTo := func(n int) iter.Seq[int] {
		return func(yield func(int) bool) {
			for i := 0; i < n && yield(i); i++ {
				calls++
			}
		}
	}
	s := solve.MustCompile(rule.Set{rule.When(rule.Count(x, nat.At(y), rule.Each(z, y, upTo))).Then(out.At(x))}).New()
	kit.Insert(s, nat, 5000, 10)
	for errors.Is(s.Solve(&brief{Context: t.Context()}), context.DeadlineExceeded) {
		kit.AtMost(t, "elements", calls, 4*5000)
	}
	kit.Want(t, out.All(s), "5010")
}

func TestWhyCitesAllThatAForAllRestedOn(t *testing.T) {
	task, needs, done := kit.Unary("task"), rel.New3("needs", kit.Int, kit.Int, kit.Most), kit.Unary("done")
	for _, strength := range []rule.Term[int]{kit.Any, rule.Const(5), n, rule.Threshold(x)} {
		s := solve.MustCompile(rule.Set{rule.When(task.At(x), rule.ForAll(needs.At(x, y, strength), done.At(y))).Then(done.At(x))}).New(solve.Explain())
		cited := func(yield func(string) bool) {
			kit.Solve(t, s)
			why, _ := s.Why(done.At(rule.Const(3)))
			for _, premise := range why.Premises() {
				if !yield(premise.Conclusion()) {
					return
				}
			}
		}
		kit.Insert(s, task, 1, 2, 3)
		needs.Insert(s, 3, 1, 9)
		kit.Want(t, cited, "done(1); needs(3, 1, 9); task(3)")
		needs.Insert(s, 3, 2, 7)
		kit.Want(t, cited, "done(1); done(2); needs(3, 1, 9); needs(3, 2, 7); task(3)")
		needs.Retract(s, 3, 1, 9)
		kit.Want(t, cited, "done(2); needs(3, 2, 7); task(3)")
	}
}

// Readings of one clock that do not overlap cannot add up to more, however slow the machine.
func TestRuleTimesAddUpToNoMoreThanTheSolve(t *testing.T) {
	s := solve.MustCompile(rule.Set{rule.When(nat.At(x), rule.Lt(x, rule.Const(100_000))).Then(nat.At(rule.Add(x, one)))}).New(solve.Workers(1))
	nat.Insert(s, 0)
	start := time.Now()
	kit.Solve(t, s)
	if whole, part := time.Since(start), s.Stats().Rules[0].Time; part > whole || part == 0 {
		t.Errorf("the rule took %v of %v", part, whole)
	}
}
