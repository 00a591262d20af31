package magic

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// adorning is the patterns by which a goal reaches the relations of its stratum, its own first.
type adorning struct {
	nodes    []*node
	obstacle string
}

// node is a pattern, and where each recursive atom of its rules leads.
type node struct {
	Pattern
	callees map[*lower.Item]*node
}

func (a *Analysis) adorn(goal Pattern) *adorning {
	found := &adorning{obstacle: a.home[goal.Relation].obstacle}
	reach := func(p Pattern) *node {
		// A pattern that binds less is at hand already, and spares a copy of the rules.
		if i := slices.IndexFunc(found.nodes, func(n *node) bool { return n.Relation == p.Relation && n.Bound&^p.Bound == 0 }); i >= 0 {
			return found.nodes[i]
		}
		n := &node{Pattern{p.Relation, a.usable(p)}, map[*lower.Item]*node{}}
		switch name := a.Relations[p.Relation].Name; {
		case found.obstacle != "":
		case p.Bound == 0 && found.nodes == nil:
			found.obstacle = "no key is given"
		case p.Bound == 0:
			found.obstacle = fmt.Sprintf("its recursion needs all of %s", name)
		case n.Bound == 0:
			found.obstacle = fmt.Sprintf("rules compute the given keys of %s", name)
		}
		n.Bound, found.nodes = a.widen(n.Pattern).Bound, append(found.nodes, n)
		return n
	}
	reach(goal)
	for i := 0; i < len(found.nodes) && found.obstacle == ""; i++ {
		n := found.nodes[i]
		for _, r := range a.rules[n.Relation] {
			steps, _ := a.sideways(r, r.Body, pick(r.Head.Keys, n.Bound))
			for _, s := range steps {
				for _, at := range a.sites(r, s) {
					if a.own(r, at.atom) {
						n.callees[at.atom] = reach(Pattern{at.atom.Rel, at.bound})
					}
				}
			}
		}
	}
	return found
}

// widen frees the columns that a rule at once asks again without, as a left-linear closure
// does with the far end.
func (a *Analysis) widen(p Pattern) Pattern {
	for _, r := range a.rules[p.Relation] {
		steps, _ := a.sideways(r, r.Body, pick(r.Head.Keys, p.Bound))
		if len(steps) == 0 || steps[0].Kind != lower.Atom || steps[0].Rel != p.Relation {
			continue
		}
		less := Pattern{p.Relation, steps[0].before.columns(steps[0].Item)}
		if less.Bound != 0 && less.Bound&^p.Bound == 0 && a.usable(less) == less.Bound &&
			slices.Equal(pick(steps[0].Keys, less.Bound), pick(r.Head.Keys, less.Bound)) {
			p = less
		}
	}
	return p
}
