package random

import (
	"context"
	"maps"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/rule"
)

// goal is a fact, of which some columns are given.
type goal struct {
	r     *naive.Relation
	fact  tuple
	given []bool
}

func (g goal) terms() (pattern terms) {
	for c, given := range g.given {
		if pattern = append(pattern, rule.Any[int]()); given {
			pattern[c] = rule.Const(g.fact[c])
		}
	}
	return pattern
}

func (g goal) matches(t tuple) bool {
	least := t
	for c, given := range g.given {
		if given {
			least[c] = g.fact[c]
		}
	}
	if g.r.Closure != naive.None {
		return least == t
	}
	return g.r.Leq(least, t)
}

// goals draws some, often the last ones again or others like them.
func (m *machine) goals(want naive.Facts) (goals []goal, atoms []rule.Atom) {
	if m.chance(35) {
		goals = slices.Clone(m.asked)
	}
	for range pick(m.generator, 1, 1, 1, 2, 3) - min(1, len(goals)) {
		g := goal{r: pick(m.generator, m.Rules...).Heads[0].Relation}
		if m.chance(10) {
			g.r = pick(m.generator, m.Relations...)
		}
		for range g.r.Columns {
			g.given = append(g.given, m.chance(55))
		}
		if len(m.asked) > 0 && m.chance(40) {
			g = m.asked[0]
		}
		if g.fact = m.fact(g.r); len(want[g.r]) > 0 && m.chance(70) {
			g.fact = pick(m.generator, sorted(want[g.r])...)
		}
		goals = append(goals, g)
	}
	for _, g := range goals {
		atoms = append(atoms, m.relations[g.r].at(g.terms()))
	}
	m.asked = goals
	return goals, atoms
}

// solveFor asks for goals: at once, under a limit, or in the smallest steps.
func (m *machine) solveFor() {
	want := m.reference()
	goals, atoms := m.goals(want)
	call := func(ctx context.Context) error { return m.s.SolveFor(ctx, atoms...) }
	l, calls := limit{"cancel", 1 << 30}, 1
	switch m.spread(5) {
	case 0:
		l = limit{pick(m.generator, "updates", "facts", "cancel"), m.below(20)}
		if _, facts := m.totals(); l.by == "facts" {
			l.n += facts
		}
	case 1:
		l, calls = limit{pick(m.generator, "updates", "cancel"), 1 + m.below(5)}, 1<<20
	}
	m.Log("solve for", atoms, "within", l, "in", calls)
	finished := false
	for i := 0; i < calls && !finished; i++ {
		finished = m.within(l, call)
	}
	switch {
	case finished:
		m.answered = append(slices.Clip(m.answered), goals...)
	case calls > 1:
		m.Fatal("it makes no progress")
	default:
		m.answered = nil
	}
	m.checkAnswers(want)
	m.checkStopped(want)
}

// checkAnswers requires each goal since the last write to read as after a Solve.
func (m *machine) checkAnswers(want naive.Facts) {
	for _, g := range m.answered {
		d, within := m.relations[g.r], maps.Clone(want[g.r])
		maps.DeleteFunc(within, func(t tuple, _ bool) bool { return !g.matches(t) })
		m.same("All within a goal", g.r, slices.DeleteFunc(d.all(m.s), func(t tuple) bool { return !g.matches(t) }), within)
		if g.r.Closure == naive.None {
			m.same("Match of a goal", g.r, d.match(m.s, g.terms()), within)
		}
		if got := d.has(m.s, g.fact); got != implies(g.r, want, g.fact) {
			m.Fatalf("%s.Has%v = %v", g.r.Name, g.fact, got)
		}
		if m.explains && len(within) > 0 {
			m.checkWhy(g.r, pick(m.generator, sorted(within)...), want)
		}
	}
}

// citable adds to the facts that are shown those that goals may have derived on their way.
func (m *machine) citable(shown, want naive.Facts) naive.Facts {
	if m.asked == nil {
		return shown
	}
	both := naive.Facts{}
	for _, r := range m.Relations {
		both[r] = maps.Clone(shown[r])
		maps.Copy(both[r], want[r])
	}
	return both
}

func askAndEdit(c *compiled) {
	m, spare := c.machine(), c.machine()
	m.insert(c.spread(6 * c.size))
	ask, insert, retract := func() { m.solveFor() }, func() { m.insert(1 + c.below(3)) }, func() { m.retract() }
	actions := []func(){
		ask, ask, ask, ask, ask, ask, ask, ask, insert, insert, insert, retract, retract, retract,
		func() { pick(c.generator, m.solve, m.stop, m.solveUntil, func() { m.merge(spare) })() },
		func() { spare = m.clone(); spare.checkAnswers(m.reference()) },
		func() { c.Log("swap"); m, spare = spare, m },
	}
	m.solveFor()
	for range c.spread(20) {
		pick(c.generator, actions...)()
	}
	m.solve()
	spare.solve()
}

func TestGoals(t *testing.T) { forPrograms(t, 3, exactOrders, askAndEdit) }
