package vet

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
)

// relationNames has the relations of each name, with the first rule that mentions each.
type relationNames map[string][]mention

type mention struct {
	relation *ir.Relation
	rule     *ir.Rule
}

func (names relationNames) check(c *checker) {
	for _, top := range slices.Concat(c.Body, c.Heads) {
		top.Walk(func(p *ir.Premise) {
			for r := p.Relation; r != nil; r = r.Universe {
				known := names[r.Name]
				if slices.ContainsFunc(known, func(m mention) bool { return m.relation == r }) {
					continue
				}
				if names[r.Name] = append(known, mention{r, c.Rule}); len(known) > 0 {
					suspect := c.Blame(fault.New(fault.ErrSuspect, "two relations are called %s, one here and one in rule %s, and they share no facts; "+
						"declare it once and use that, or give each its own name", r.Name, known[0].rule.Label()))
					suspect.Relation = r.Name
					c.suspects.Add(suspect)
				}
			}
		})
	}
}

// ignored reports whether a variable's name says that it does not matter.
func ignored(v *ir.Term) bool { return strings.HasPrefix(v.Name, "_") }

func (c *checker) namesakes() {
	seen := map[string]bool{}
	for _, v := range ir.Mentioned(slices.Concat(c.Body, c.Heads)...) {
		if seen[v.Name] && !ignored(v) {
			c.report("two variables are called %s, and nothing joins them, as each call of NewVar makes another; declare it once, or give each its own name", v)
		}
		seen[v.Name] = true
	}
}

// singletons reports the variables of one scope that are used once. Those in outer are
// not its own, or have a use elsewhere; after are the heads, or an aggregate's term.
func (c *checker) singletons(body, after []*ir.Premise, outer ir.Vars) {
	uses := map[*ir.Term]int{}
	for _, p := range slices.Concat(body, after) {
		p.WalkTerms(func(t *ir.Term) { uses[t]++ })
	}
	leaves := ir.Leaves(body...)
	for _, p := range leaves {
		for _, v := range ir.Bound(p).Without(outer) {
			if uses[v] > 1 || ignored(v) {
				continue
			}
			if p.Kind == ir.Atom || p.Kind == ir.Unpack {
				c.report("%s is used only once, in %s, so it joins nothing; write the variable that was meant, or rule.Any", v, p)
			} else {
				c.report("%s is used only once, in %s, so its value is lost; use it, or begin its name with _", v, p)
			}
		}
	}
	visible := outer.With(ir.Bindable(body...)...)
	for _, p := range slices.DeleteFunc(leaves, func(p *ir.Premise) bool { return !encloses(p) }) {
		c.singletons(p.Body, []*ir.Premise{{Args: p.Args}}, visible)
	}
}
