package vet

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
)

// products reports premises that no variables connect. The rules of a partition have two
// such sides by design, and never list their pairs.
func (c *checker) products() {
	if slices.ContainsFunc(c.Heads, func(head *ir.Premise) bool { return head.Relation.Kind != ir.Partition }) {
		c.product(c.Body, nil)
	}
}

// A group is premises that shared variables connect.
type group struct {
	vars ir.Vars
	// many is the first of them that can hold in more than one way.
	many *ir.Premise
}

// product looks at one conjunction. What mentions the given variables is connected through those.
func (c *checker) product(body []*ir.Premise, given ir.Vars) {
	body = ir.Conjuncts(body...)
	visible, groups := given.With(ir.Bound(body...)...), []group{{vars: given}}
	for i, p := range body {
		joined := group{vars: ir.Mentioned(p).Within(visible)}
		if multiplies(p) {
			joined.many = p
		}
		var apart []group
		for _, g := range slices.Backward(groups) {
			if len(g.vars.Within(joined.vars)) == 0 {
				apart = append(apart, g)
			} else if joined.vars = joined.vars.With(g.vars...); g.many != nil {
				joined.many = g.many
			}
		}
		groups = slices.Concat(apart, []group{joined})
		if p.Kind == ir.Or {
			for _, branch := range p.Branches() {
				c.product(branch, given.With(ir.Bound(ir.Replace(body, i)...)...))
			}
		} else if encloses(p) && p.Kind != ir.ForAll {
			c.product(p.Body, visible)
		}
	}
	groups = slices.DeleteFunc(groups, func(g group) bool {
		return g.many == nil || !slices.ContainsFunc(g.vars, func(v *ir.Term) bool { return !ignored(v) })
	})
	slices.SortFunc(groups, func(a, b group) int { return slices.Index(body, a.many) - slices.Index(body, b.many) })
	for i := 1; i < len(groups); i++ {
		c.report("no variable connects %s with %s, so every match of one is paired with every match of the other; "+
			"use one variable where they should agree or, if this is meant, begin the names of one side's variables with _", groups[0].many, groups[i].many)
	}
}

// multiplies reports whether p can give its variables more than one set of values.
func multiplies(p *ir.Premise) bool {
	switch p.Kind {
	case ir.Atom:
		open := p.Relation.Front()
		for c, t := range p.Args {
			open = open || p.Relation.Columns[c].IsKey() && (t.Kind == ir.Variable || t.Kind == ir.Wildcard)
		}
		return open && len(ir.Bound(p)) > 0
	case ir.Or:
		return len(ir.Bound(p)) > 0
	default:
		return p.Kind == ir.Each
	}
}
