package random

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// machine is a solver beside a record of what was done to it.
type machine struct {
	*compiled
	s        *solve.Solver
	explains bool
	inserted naive.Facts
	// solved is the result of the last finished Solve, or nil if that is not known.
	solved naive.Facts
}

func (c *compiled) machine() *machine {
	m := &machine{compiled: c, explains: c.chance(20), inserted: naive.Facts{}, solved: naive.Facts{}}
	options := []solve.Option{solve.Workers(pick(c.generator, 1, 2, 4)), solve.WidenAfter(c.below(3))}
	if m.explains {
		options = append(options, solve.Explain())
	}
	m.s = c.New(options...)
	// Left alone, problems this small would never be shared out, surveyed or renumbered.
	hide.Open(m.s).Configure(func(o *engine.Options) { o.Eager = true })
	for _, r := range c.Relations {
		m.inserted[r] = map[tuple]bool{}
	}
	c.Log("new solver, explaining:", m.explains)
	return m
}

func (m *machine) insert(n int) {
	for range n {
		r := pick(m.generator, m.writable()...)
		t := m.fact(r)
		if !m.inserted[r][t] {
			m.Log("insert", r.Name, t)
		}
		m.relations[r].insert(m.s, t)
		m.inserted[r][t] = true
	}
}

func sorted(facts map[tuple]bool) []tuple { return sort(slices.Collect(maps.Keys(facts))) }

func sort(facts []tuple) []tuple {
	slices.SortFunc(facts, func(a, b tuple) int { return slices.Compare(a[:], b[:]) })
	return facts
}

func (m *machine) retract() {
	r := pick(m.generator, m.writable()...)
	t := m.fact(r)
	if among := sorted(pick(m.generator, m.inserted, m.inserted, m.inserted, m.solved)[r]); len(among) > 0 {
		t = pick(m.generator, among...)
	}
	m.Log("retract", r.Name, t)
	m.relations[r].retract(m.s, t)
	delete(m.inserted[r], t)
}

func (m *machine) solve() {
	m.Log("solve")
	want := m.reference()
	if err := m.s.Solve(context.Background()); err != nil {
		m.Fatal(err)
	}
	m.check(want)
}

func (m *machine) reference() naive.Facts {
	want, ok := m.Solve(m.inserted, 1<<19)
	if !ok {
		panic(tooLarge{})
	}
	return want
}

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

// stop calls Solve in a way that may end it early.
func (m *machine) stop() {
	want, ctx, n := m.reference(), &impatient{Context: context.Background()}, m.below(30)
	ctx.looks.Store(1 << 40)
	how := pick(m.generator, "updates", "facts", "cancel")
	m.Log("solve, stopped by", how, n)
	switch how {
	case "updates":
		m.s.Configure(solve.MaxUpdates(n))
	case "facts":
		m.s.Configure(solve.MaxFacts(n))
	default:
		ctx.looks.Store(int64(n))
	}
	if err := m.s.Solve(ctx); err == nil {
		m.check(want)
	} else if !errors.Is(err, solve.ErrLimit) && !errors.Is(err, context.Canceled) {
		m.Fatal(err)
	}
	if how != "cancel" {
		m.s.Configure(solve.MaxUpdates(-1), solve.MaxFacts(-1))
	}
}

// creep reaches the fixed point a few updates at a time.
func (m *machine) creep() {
	want, n := m.reference(), 1+m.below(5)
	m.Log("solve in steps of", n)
	m.s.Configure(solve.MaxUpdates(n))
	for calls := 0; ; calls++ {
		if err := m.s.Solve(context.Background()); err == nil {
			break
		} else if !errors.Is(err, solve.ErrLimit) || calls > 1<<20 {
			m.Fatal(err)
		}
	}
	m.s.Configure(solve.MaxUpdates(-1))
	m.check(want)
}

func (m *machine) solveUntil() {
	r := pick(m.generator, m.writable()...)
	want, goal := m.reference(), m.fact(r)
	m.Log("solve until", r.Name, goal)
	found, err := m.s.SolveUntil(context.Background(), m.ground(r, goal))
	if holds := implies(r, want, goal); err != nil || found != holds {
		m.Fatalf("SolveUntil gave %v, %v; want %v", found, err, holds)
	}
	m.solved = nil
}

func (m *machine) ground(r *naive.Relation, t tuple) rule.Atom {
	var args terms
	for c := range r.Columns {
		args = append(args, rule.Const(t[c]))
	}
	return m.relations[r].at(args)
}

func (m *machine) clone() *machine {
	m.Log("clone")
	c := *m
	c.s, c.inserted = m.s.Clone(), naive.Facts{}
	for r, facts := range m.inserted {
		c.inserted[r] = maps.Clone(facts)
	}
	return &c
}

func (m *machine) merge(other *machine) {
	m.Log("merge")
	if err := m.s.Merge(other.s); err != nil {
		m.Fatal(err)
	}
	for r, facts := range other.inserted {
		maps.Copy(m.inserted[r], facts)
	}
}
