package random

import (
	"maps"
	"slices"

	"github.com/google/go-cmp/cmp"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func implies(r *naive.Relation, facts naive.Facts, t tuple) bool {
	return slices.ContainsFunc(sorted(facts[r]), func(held tuple) bool { return r.Leq(t, held) })
}

func (m *machine) same(what string, r *naive.Relation, got []tuple, want map[tuple]bool) {
	if got, want := sort(got), sorted(want); !slices.Equal(got, want) {
		m.Fatalf("%s of %s (-want +got):\n%s", what, r.Name, cmp.Diff(want, got))
	}
}

// check compares everything that can be asked after a finished Solve.
func (m *machine) check(want naive.Facts) {
	m.solved, m.earlier, m.attempts = want, m.solved, nil
	for _, r := range m.Relations {
		m.same("All", r, m.relations[r].all(m.s), want[r])
	}
	for _, r := range m.Relations {
		d, probe := m.relations[r], m.fact(r)
		if got := d.has(m.s, probe); got != implies(r, want, probe) {
			m.Fatalf("%s.Has%v = %v", r.Name, probe, got)
		}
		if r.Closure == naive.None {
			m.checkQueries(r, probe, want[r])
			m.checkChanges(r)
		}
		if facts := sorted(want[r]); m.explains && len(facts) > 0 {
			m.checkWhy(r, pick(m.generator, facts...), want)
		}
	}
	if m.checkInserted(); m.s.Plan() == "" {
		m.Fatal("the plan is empty")
	}
}

func (m *machine) checkInserted() {
	for _, r := range m.writable() {
		m.same("Inserted", r, m.relations[r].inserted(m.s), m.inserted[r])
	}
}

func (m *machine) checkQueries(r *naive.Relation, probe tuple, want map[tuple]bool) {
	if got := m.relations[r].size(m.s); got != len(want) {
		m.Fatalf("%s.Len = %d, want %d", r.Name, got, len(want))
	}
	matching, pattern := maps.Clone(want), terms{}
	for c := range r.Columns {
		if pattern = append(pattern, rule.Any[int]()); m.chance(40) {
			pattern[c] = rule.Const(probe[c])
			maps.DeleteFunc(matching, func(t tuple, _ bool) bool {
				least := t
				least[c] = probe[c]
				return !r.Leq(least, t)
			})
		}
	}
	m.same("Match", r, m.relations[r].match(m.s, pattern), matching)
}

// checkChanges requires the feed to describe the last Solve that finished.
func (m *machine) checkChanges(r *naive.Relation) {
	now := m.solved[r]
	added, improved, removed := maps.Clone(now), map[tuple]bool{}, map[tuple]bool{}
	for t := range m.earlier[r] {
		if delete(added, t); !now[t] {
			removed[t] = true
		}
	}
	for old := range removed {
		for t := range added {
			if r.Merges() && r.Leq(old, t) {
				improved[t] = true
				delete(added, t)
				delete(removed, old)
			}
		}
	}
	m.same("Added", r, m.relations[r].added(m.s), added)
	m.same("Improved", r, m.relations[r].improved(m.s), improved)
	m.same("Removed", r, m.relations[r].removed(m.s), removed)
}

// checkWhy requires a derivation of facts that hold, whose leaves are inserted ones.
func (m *machine) checkWhy(r *naive.Relation, t tuple, want naive.Facts) {
	why, err := m.s.Why(m.ground(r, t))
	if got, ok := m.relations[r].fact(why); err != nil || !ok || got != t {
		m.Fatalf("Why %s%v: %v\n%s", r.Name, t, err, why)
	}
	for step := range why.All() {
		of, fact := m.identify(step)
		leaf := step.Rule() == "" && len(step.Premises()) == 0
		if of == nil || !implies(of, want, fact) || leaf && !m.inserted[of][fact] {
			m.Fatalf("Why %s%v rests on %s:\n%s", r.Name, t, step.Conclusion(), why)
		}
	}
}

func (m *machine) identify(step solve.Derivation) (*naive.Relation, tuple) {
	for r, d := range m.relations {
		if t, ok := d.fact(step); ok {
			return r, t
		}
	}
	return nil, tuple{}
}
