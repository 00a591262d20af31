package magic

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// bound is the variables of a rule that have values at some point.
type bound struct {
	rule *lower.Rule
	vars []bool
}

func newBound(r *lower.Rule, vars ...lower.Var) bound {
	b := bound{r, make([]bool, len(r.Vars))}
	b.add(vars)
	return b
}

func (b bound) clone() bound { return bound{b.rule, slices.Clone(b.vars)} }

func (b bound) add(vars []lower.Var) {
	for _, v := range vars {
		b.vars[v] = true
	}
}

func (b bound) constant(v lower.Var) bool { return b.rule.Vars[v].Const != nil }

func (b bound) has(v lower.Var) bool { return b.vars[v] || b.constant(v) }

func (b bound) hasAll(vars []lower.Var) bool {
	return !slices.ContainsFunc(vars, func(v lower.Var) bool { return !b.has(v) })
}

// connected reports whether some key of an atom is bound, and not just by being a constant.
func (b bound) connected(atom *lower.Item) bool {
	return slices.ContainsFunc(atom.Keys, func(v lower.Var) bool { return b.vars[v] && !b.constant(v) })
}

func (b bound) columns(atom *lower.Item) (mask store.Mask) {
	for c, v := range atom.Keys {
		if b.has(v) {
			mask |= 1 << c
		}
	}
	return mask
}

// pick returns the keys in the given columns.
func pick(keys []lower.Var, columns store.Mask) (picked []lower.Var) {
	for c, v := range keys {
		if columns.Has(c) {
			picked = append(picked, v)
		}
	}
	return picked
}

// step is an item of a rule, and what is bound when it is reached.
type step struct {
	*lower.Item
	before bound
}

// sideways orders a body so that the given variables bind as much of each atom as they can. A
// guarded item follows all that were written before it, so every prefix shows users' functions
// only what the rule does. It leaves out what nothing binds the inputs of.
func (a *Analysis) sideways(r *lower.Rule, body []*lower.Item, given []lower.Var) (steps []step, known bound) {
	known = newBound(r, given...)
	ready := func(it *lower.Item) bool {
		if it.Kind == lower.Atom {
			return !a.Relations[it.Rel].Derived && known.hasAll(it.Keys)
		}
		return (!it.Guarded || it == body[0]) && known.hasAll(it.Inputs()) || aliases(r, it) && slices.ContainsFunc(it.Args, known.has)
	}
	preferences := []func(*lower.Item) bool{
		ready, known.connected,
		func(it *lower.Item) bool { return known.columns(it) != 0 },
		func(it *lower.Item) bool { return it.Kind == lower.Atom && !a.Relations[it.Rel].Derived },
		func(it *lower.Item) bool { return it.Kind == lower.Atom },
	}
	for body = slices.Clone(body); len(body) > 0; {
		i := -1
		for p := 0; i < 0 && p < len(preferences); p++ {
			i = slices.IndexFunc(body, preferences[p])
		}
		if i < 0 {
			break
		}
		it := body[i]
		steps, body = append(steps, step{it, known.clone()}), slices.Delete(body, i, i+1)
		if known.add(it.Outputs()); aliases(r, it) {
			known.add(it.Args)
		}
	}
	return steps, known
}

// site is an atom at any depth of a step, with what binds its keys.
type site struct {
	atom  *lower.Item
	bound store.Mask
	// via are the atoms before it within the step that bind them, if the rule's own variables do not.
	via []*lower.Item
}

// sites returns the atoms of a step.
func (a *Analysis) sites(r *lower.Rule, s step) (found []site) {
	var visit func(items []*lower.Item, known bound, via []*lower.Item, chained bool)
	visit = func(items []*lower.Item, known bound, via []*lower.Item, chained bool) {
		for _, it := range items {
			switch {
			case it.Kind != lower.Atom:
				visit(it.Body, known.clone(), via, it.Kind != lower.Covers)
				continue
			case s.before.connected(it) || !known.connected(it):
				found = append(found, site{it, s.before.columns(it), nil})
			default:
				found = append(found, site{it, known.columns(it), via})
			}
			if chained && known.columns(it) != 0 && !a.own(r, it) {
				known.add(it.Keys)
				via = append(slices.Clip(via), it)
			}
		}
	}
	visit([]*lower.Item{s.Item}, s.before.clone(), nil, false)
	return found
}
