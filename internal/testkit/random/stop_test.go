package random

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// impatient is a context that is cancelled after some looks at it.
type impatient struct {
	context.Context
	looks atomic.Int64
}

func (c *impatient) Err() error {
	if c.looks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// limit is a way to end a Solve early.
type limit struct {
	by string
	n  int
}

func (m *machine) totals() (updates, facts int) {
	for _, r := range m.s.Stats().Relations {
		updates, facts = updates+r.Updates, facts+r.Facts
	}
	return updates, facts
}

// within calls solve under a limit, checks that it was kept, and reports whether solve finished.
func (m *machine) within(l limit, call func(context.Context) error) (finished bool) {
	ctx := &impatient{Context: context.Background()}
	switch ctx.looks.Store(1 << 40); l.by {
	case "updates":
		m.s.Configure(solve.MaxUpdates(l.n))
	case "facts":
		m.s.Configure(solve.MaxFacts(l.n))
	default:
		ctx.looks.Store(int64(l.n))
	}
	updates, facts := m.totals()
	err := call(ctx)
	if err != nil && !errors.Is(err, solve.ErrLimit) && !errors.Is(err, context.Canceled) {
		m.Fatal(err)
	}
	moreUpdates, moreFacts := m.totals()
	// What was inserted into a front comes back when the fact that dominated it goes.
	refilled := slices.ContainsFunc(m.Relations, func(r *naive.Relation) bool { return !r.Merges() })
	if l.by == "updates" && moreUpdates-updates > l.n || l.by == "facts" && moreFacts > max(l.n, facts) && moreUpdates > updates && !refilled {
		m.Fatalf("a budget of %d %s let through %d updates, from %d facts to %d", l.n, l.by, moreUpdates-updates, facts, moreFacts)
	}
	m.s.Configure(solve.MaxUpdates(-1), solve.MaxFacts(-1))
	return err == nil
}

// stop calls Solve in a way that may end it early.
func (m *machine) stop() {
	want, l := m.reference(), limit{pick(m.generator, "updates", "facts", "cancel"), m.below(30)}
	if _, facts := m.totals(); l.by == "facts" {
		l.n += max(0, facts-5)
	}
	if m.Log("solve, stopped by", l); l.by == "facts" {
		m.answered = nil
	}
	if m.within(l, m.s.Solve) {
		m.check(want)
	} else {
		m.checkStopped(want)
	}
}

// creep reaches the fixed point in the smallest steps.
func (m *machine) creep() {
	want, l := m.reference(), limit{pick(m.generator, "updates", "cancel"), 1 + m.below(5)}
	m.Log("solve in steps of", l)
	for calls := 1; !m.within(l, m.s.Solve); calls++ {
		if calls > 1<<17 {
			m.Fatal("it makes no progress")
		} else if calls&(calls-1) == 0 && calls < 32 {
			m.checkStopped(want)
		}
	}
	m.check(want)
}

// solveUntil stops at a fact, or at the value of a key.
func (m *machine) solveUntil() {
	r := pick(m.generator, m.writable()...)
	want, goal := m.reference(), m.fact(r)
	if held := sorted(want[r]); len(held) > 0 && m.chance(50) {
		goal = pick(m.generator, held...)
	}
	atom, holds, open := m.ground(r, goal), implies(r, want, goal), r.Closure == naive.None && m.chance(50)
	final, pattern := maps.Clone(want[r]), terms{}
	if open {
		maps.DeleteFunc(final, func(t tuple, _ bool) bool { return r.Key(t) != r.Key(goal) })
		for c, order := range r.Columns {
			if pattern = append(pattern, rule.Const(goal[c])); order != nil {
				pattern[c] = rule.Any[int]()
			}
		}
		atom, holds = m.relations[r].at(pattern), len(final) > 0
	}
	m.Log("solve until", atom)
	if found, err := m.s.SolveUntil(context.Background(), atom); err != nil || found != holds {
		m.Fatalf("SolveUntil gave %v, %v; want %v", found, err, holds)
	}
	// Random comparators and functions do not keep to what the solver has to take on trust.
	if open && !slices.ContainsFunc(hide.Open(m.s).Program.Strata, func(s *program.Stratum) bool { return s.Finality != nil && s.Finality.Assumed }) {
		m.same("the goal", r, m.relations[r].match(m.s, pattern), final)
	}
	if m.s.Solved() {
		m.check(want)
	} else {
		m.checkStopped(want)
	}
}

// checkStopped reads everything after a Solve that did not finish.
func (m *machine) checkStopped(want naive.Facts) {
	m.attempts = append(slices.Clip(m.attempts), want)
	m.checkInserted()
	now := naive.Facts{}
	for _, r := range m.Relations {
		now[r] = map[tuple]bool{}
		for _, t := range m.relations[r].all(m.s) {
			now[r][t] = true
		}
	}
	for _, r := range m.Relations {
		for t := range m.inserted[r] {
			if !m.relations[r].has(m.s, t) {
				m.Fatalf("the inserted %s%v is missing", r.Name, t)
			}
		}
		if r.Closure != naive.None {
			continue
		}
		m.checkTrue(r, now[r], want)
		m.checkQueries(r, m.fact(r), now[r])
		m.checkChanges(r)
	}
	for _, r := range m.Relations {
		if facts := sorted(now[r]); m.explains && len(facts) > 0 {
			t := pick(m.generator, facts...)
			if _, err := m.s.Why(m.ground(r, t)); !errors.Is(err, solve.ErrInvalid) {
				m.checkWhy(r, t, m.citable(now, want))
			}
		}
	}
}

// checkTrue requires each key to follow from the facts that some Solve was given, from the last
// one that finished on, and each value too if there is only one such.
func (m *machine) checkTrue(r *naive.Relation, facts map[tuple]bool, want naive.Facts) {
	keys := map[tuple]bool{}
	for _, result := range append([]naive.Facts{m.solved, m.offered}, m.attempts...) {
		for t := range result[r] {
			keys[r.Key(t)] = true
		}
	}
	for t := range facts {
		if !keys[r.Key(t)] || len(m.solved)+len(m.attempts) == 1 && !m.retracted && !implies(r, want, t) {
			m.Fatalf("%s%v was never true", r.Name, t)
		}
	}
}
