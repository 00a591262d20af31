package naive

import (
	"maps"
	"slices"
)

// Solve returns the least fixed point over the inserted facts, or false if that
// takes looking at more than fuel tuples.
func (p *Program) Solve(inserted Facts, fuel int) (Facts, bool) {
	m := &model{facts: Facts{}, fuel: fuel}
	top := 0
	for _, r := range p.Relations {
		m.facts[r], top = map[Tuple]bool{}, max(top, r.Level)
		for t := range inserted[r] {
			m.add(r, t)
		}
	}
	for level := 0; level <= top; level++ {
		for changed := true; changed && m.fuel > 0; {
			changed = false
			for _, r := range p.Rules {
				if r.Heads[0].Relation.Level == level && m.apply(r) {
					changed = true
				}
			}
		}
	}
	return m.facts, m.fuel > 0
}

type model struct {
	facts Facts
	fuel  int
}

func (m *model) apply(r Rule) (changed bool) {
	for _, b := range m.solutions(r.Body, binding{}) {
		for _, head := range r.Heads {
			var t Tuple
			for c, arg := range head.Args {
				t[c] = b.value(arg)
			}
			changed = m.add(head.Relation, t) || changed
		}
	}
	return changed
}

// Leq reports whether a and b have one key, and b's values are at least a's.
func (r *Relation) Leq(a, b Tuple) bool {
	for c, order := range r.Columns {
		if order == nil && a[c] != b[c] || order != nil && !order.Leq(a[c], b[c]) {
			return false
		}
	}
	return true
}

// Merges reports whether facts with one key become one fact.
func (r *Relation) Merges() bool {
	return !slices.ContainsFunc(r.Columns, func(o *Order) bool { return o != nil && o.Join == nil })
}

// Key returns t without its ordered columns.
func (r *Relation) Key(t Tuple) Tuple {
	for c, order := range r.Columns {
		if order != nil {
			t[c] = 0
		}
	}
	return t
}

func (m *model) add(r *Relation, t Tuple) (changed bool) {
	facts := m.facts[r]
	if facts[t] {
		return false
	}
	if slices.ContainsFunc(r.Columns, func(o *Order) bool { return o != nil }) {
		m.fuel -= len(facts)
		for held := range facts {
			if r.Leq(t, held) {
				return false
			}
			for c, order := range r.Columns {
				if order != nil && r.Merges() && r.Key(held) == r.Key(t) {
					t[c] = order.Join(t[c], held[c])
				}
			}
		}
		maps.DeleteFunc(facts, func(held Tuple, _ bool) bool { return r.Leq(held, t) })
	}
	facts[t] = true
	if r.Closure != None {
		m.add(r, Tuple{t[1], t[0]})
	}
	if r.Closure == Equivalence {
		m.fuel -= len(facts)
		for held := range facts {
			if held[0] == t[1] {
				m.add(r, Tuple{t[0], held[1]})
			}
		}
	}
	return true
}
