package vet

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
)

// futility reports a rule that can never fire, or never conclude anything new.
func (c *checker) futility() {
	if cause := c.contradiction(nil, c.Body); cause != "" {
		c.report("it can never fire, as %s; correct a premise, or drop the rule", cause)
		return
	}
	body := ir.Conjuncts(c.Body...)
	known := comparisonsOf(body)
	if !slices.ContainsFunc(c.Heads, func(head *ir.Premise) bool {
		return !slices.ContainsFunc(body, func(p *ir.Premise) bool {
			return p.Relation == head.Relation && slices.EqualFunc(p.Args, head.Args, known.equal)
		})
	}) {
		c.report("it can never add a fact, as %s is one of its own premises; correct the head, or drop the rule", c.Heads[0])
	}
}

// contradiction says why body cannot hold together with what is given, if it can tell.
func (c *checker) contradiction(given, body []*ir.Premise) string {
	body = ir.Conjuncts(body...)
	all := slices.Concat(given, body)
	known := comparisonsOf(all)
	if p := known.impossible(); p != nil {
		return fmt.Sprintf("%s cannot hold", p) + besides(p, all)
	}
	for _, p := range all {
		switch {
		case p.Kind == ir.Atom && p.Relation.Kind == ir.Partition && known.equal(p.Args[0], p.Args[1]):
			return fmt.Sprintf("%s parts a member from itself", p)
		case p.Kind == ir.Atom && p.Relation.Kind == ir.Partition && !c.program.Relations[c.program.Numbers[p.Relation]].Derived:
			return fmt.Sprintf("no rule of the program refines the partition in %s", p)
		case (p.Kind == ir.Not || p.Kind == ir.None) && known.satisfy(all, ir.Conjuncts(p.Body...)):
			return fmt.Sprintf("%s cannot hold beside the other premises", p)
		}
	}
	for _, p := range body {
		if p.Kind == ir.Or && !slices.ContainsFunc(p.Body, func(branch *ir.Premise) bool { return c.contradiction(all, []*ir.Premise{branch}) == "" }) {
			return fmt.Sprintf("no branch of %s can hold", p)
		}
	}
	return ""
}

func besides(p *ir.Premise, all []*ir.Premise) string {
	if len(all) == 1 || comparisonsOf([]*ir.Premise{p}).impossible() != nil {
		return ""
	}
	return " beside the other premises"
}

// satisfy reports whether each of the wanted premises is an atom that one in body implies.
func (k *comparisons) satisfy(body, wanted []*ir.Premise) bool {
	// A variable of the negation's own is as good as Any if it stands in one place.
	bound, uses, readings := ir.Bindable(body...), map[*ir.Term]int{}, map[*ir.Term]int{}
	for _, p := range wanted {
		p.WalkTerms(func(t *ir.Term) { uses[t]++ })
	}
	for _, p := range ir.Leaves(body...) {
		for c, t := range p.Args {
			if p.Relation != nil && !p.Relation.Columns[c].IsKey() {
				readings[t]++
			}
		}
	}
	implies := func(p, w *ir.Premise) bool {
		for c, t := range w.Args {
			open := t.Kind == ir.Wildcard || t.Kind == ir.Variable && !bound.Has(t) && uses[t] == 1
			// In an ordered column only a variable says what the value is, and not if it is a meet.
			same := p.Args[c]
			if !open && (!k.equal(same, t) || !w.Relation.Columns[c].IsKey() && (same.Kind == ir.Variable) != (t.Kind == ir.Variable) ||
				same.Kind == ir.Variable && readings[same] > 1) {
				return false
			}
		}
		return true
	}
	return !slices.ContainsFunc(wanted, func(w *ir.Premise) bool {
		return w.Kind != ir.Atom || !slices.ContainsFunc(body, func(p *ir.Premise) bool { return p.Relation == w.Relation && implies(p, w) })
	})
}
