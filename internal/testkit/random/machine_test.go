package random

import (
	"context"
	"maps"
	"slices"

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
	// solved and earlier are the results of the last two calls of Solve that finished, and
	// attempts those that the calls since were making for.
	solved, earlier naive.Facts
	attempts        []naive.Facts
	// offered is all that was ever inserted, and retracted says that some has been taken back.
	offered   naive.Facts
	retracted bool
	// asked is the goals of the last SolveFor, and answered those of all since the last write.
	asked, answered []goal
}

func (c *compiled) machine() *machine {
	m := &machine{compiled: c, explains: c.chance(20), inserted: naive.Facts{}, offered: naive.Facts{}}
	options := []solve.Option{solve.Workers(pick(c.generator, 1, 2, 3, 16)), solve.WidenAfter(c.below(3))}
	if m.explains {
		options = append(options, solve.Explain())
	}
	m.s = c.New(options...)
	// Left alone, problems this small would never be split, surveyed, renumbered, ranked or given their editable form.
	eager := !c.chance(15)
	hide.Open(m.s).Configure(func(o *engine.Options) { o.Eager = eager })
	for _, r := range c.Relations {
		m.inserted[r], m.offered[r] = map[tuple]bool{}, map[tuple]bool{}
	}
	c.Log("new solver, explaining:", m.explains, "eager:", eager)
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
		m.inserted[r][t], m.offered[r][t], m.answered = true, true, nil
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
	m.retracted, m.answered = true, nil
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
	m.answered = nil
	if err := m.s.Merge(other.s); err != nil {
		m.Fatal(err)
	}
	for r, facts := range other.inserted {
		maps.Copy(m.inserted[r], facts)
		maps.Copy(m.offered[r], facts)
	}
}
