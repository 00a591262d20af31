package ir

import "slices"

// Vars is a set of variables, in the order in which they were met. Its methods
// leave it unchanged.
type Vars []*Term

// Has reports whether v is in the set.
func (vs Vars) Has(v *Term) bool { return slices.Contains(vs, v) }

// With adds those of the terms that are variables.
func (vs Vars) With(terms ...*Term) Vars {
	vs = slices.Clip(vs)
	for _, t := range terms {
		if t.Kind == Variable && !vs.Has(t) {
			vs = append(vs, t)
		}
	}
	return vs
}

// Within is the intersection.
func (vs Vars) Within(other Vars) Vars {
	return slices.DeleteFunc(slices.Clone(vs), func(v *Term) bool { return !other.Has(v) })
}

// Without is the difference.
func (vs Vars) Without(other Vars) Vars { return slices.DeleteFunc(slices.Clone(vs), other.Has) }

// VarsOf returns the variables in the terms, at any depth.
func VarsOf(terms ...*Term) Vars {
	var all []*Term
	for _, t := range terms {
		t.Walk(func(t *Term) { all = append(all, t) })
	}
	return Vars{}.With(all...)
}

// Mentioned returns the variables in the premises, at any depth.
func Mentioned(body ...*Premise) Vars {
	var all []*Term
	for _, p := range body {
		p.WalkTerms(func(t *Term) { all = append(all, t) })
	}
	return Vars{}.With(all...)
}

// Binders returns those of p's own Args that it binds if they are variables.
func (p *Premise) Binders() []*Term {
	switch p.Kind {
	case Atom, Stored, Union:
		return p.Args
	case Let, Each, Aggregate:
		return p.Args[:1]
	case Unpack:
		return p.Args[1:]
	default:
		return nil
	}
}

// Bound returns the variables that the premises bind whichever branches hold.
func Bound(body ...*Premise) (bound Vars) {
	for _, p := range body {
		switch {
		case p.Kind == And:
			bound = bound.With(Bound(p.Body...)...)
		case p.Kind == Or && len(p.Body) > 0:
			common := Bound(p.Body[0])
			for _, branch := range p.Body[1:] {
				common = common.Within(Bound(branch))
			}
			bound = bound.With(common...)
		default:
			bound = bound.With(p.Binders()...)
		}
	}
	return bound
}

// Bindable returns the variables that the premises bind in some branch.
func Bindable(body ...*Premise) (bound Vars) {
	for _, p := range Leaves(body...) {
		bound = bound.With(p.Binders()...)
	}
	return bound
}

// Leaves returns the premises with each And and Or replaced by what is in it.
func Leaves(body ...*Premise) (leaves []*Premise) {
	for _, p := range body {
		if p.Kind == And || p.Kind == Or {
			leaves = append(leaves, Leaves(p.Body...)...)
		} else {
			leaves = append(leaves, p)
		}
	}
	return leaves
}

// Conjuncts returns the premises with each And, and each Or of one branch, replaced
// by what is in it.
func Conjuncts(body ...*Premise) (parts []*Premise) {
	for _, p := range body {
		if p.Kind == And || p.Kind == Or && len(p.Body) == 1 {
			parts = append(parts, Conjuncts(p.Body...)...)
		} else {
			parts = append(parts, p)
		}
	}
	return parts
}

// Branches returns the conjuncts of each branch of an Or. A branch that is an Or
// itself gives its own.
func (p *Premise) Branches() (branches [][]*Premise) {
	for _, branch := range p.Body {
		if parts := Conjuncts(branch); len(parts) == 1 && parts[0].Kind == Or {
			branches = append(branches, parts[0].Branches()...)
		} else {
			branches = append(branches, parts)
		}
	}
	return branches
}

// Replace returns body with the given premises in place of body[i].
func Replace(body []*Premise, i int, with ...*Premise) []*Premise {
	return slices.Concat(body[:i], with, body[i+1:])
}

// KeyColumn returns a discrete column that v stands in, at any depth.
func KeyColumn(v *Term, body ...*Premise) (column Column, found bool) {
	for _, top := range body {
		top.Walk(func(p *Premise) {
			for c, arg := range p.Args {
				if !found && arg == v && p.Relation != nil && p.Relation.Columns[c].IsKey() {
					column, found = p.Relation.Columns[c], true
				}
			}
		})
	}
	return column, found
}

// HiddenColumns collects the columns of a relation that the compiler makes, and
// a term for each.
type HiddenColumns struct {
	Terms   []*Term
	Columns []Column
}

// Add appends a column for t.
func (h *HiddenColumns) Add(t *Term, column Column) {
	h.Terms, h.Columns = append(h.Terms, t), append(h.Columns, column)
}

// Atom declares the relation, and applies it to the terms.
func (h *HiddenColumns) Atom(name string) *Premise {
	r := NewRelation(name, h.Columns...)
	r.Hidden = true
	return &Premise{Kind: Atom, Relation: r, Args: h.Terms}
}
