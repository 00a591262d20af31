package split

import (
	"maps"
	"math"
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/strata"
)

// What a choice costs, roughly in how often it has each fact sent and stored. A pivot costs nothing.
const (
	sendCost      = 1
	copyCost      = 4
	linkCost      = 8
	avoidedCost   = 16
	broadcastCost = 64
)

// noAnchor is that of a rule whose atoms have no key. Every shard runs all of it.
const noAnchor lower.Var = -1

// placement is the column that each of a stratum's relations is owned by.
type placement struct {
	program *lower.Program
	stratum *strata.Stratum
	policy  Policy
	// rules has those that mention each own relation.
	rules map[int][]*lower.Rule
	// columns lacks the relations that have yet to be placed.
	columns map[int]int
}

// place tries each column of one relation, and lets the others follow from their neighbours.
func place(p *lower.Program, s *strata.Stratum, policy Policy) *placement {
	pl := &placement{program: p, stratum: s, policy: policy, rules: map[int][]*lower.Rule{}}
	for _, n := range s.Relations {
		pl.rules[n] = nil
	}
	for _, r := range s.Rules {
		for _, n := range pl.ownRelations(r) {
			pl.rules[n] = append(pl.rules[n], r)
		}
	}
	order := pl.breadthFirst()
	var best map[int]int
	least := math.MaxInt
	for _, column := range pl.choices(order[0]) {
		pl.columns = map[int]int{order[0]: column}
		for _, n := range slices.Concat(order[1:], order) {
			pl.improve(n)
		}
		if cost := pl.cost(s.Relations, s.Rules); cost < least {
			best, least = maps.Clone(pl.columns), cost
		}
	}
	pl.columns = best
	return pl
}

func (pl *placement) own(relation int) bool {
	_, own := pl.rules[relation]
	return own
}

// spread reports whether no shard should hold all of a relation.
func (pl *placement) spread(relation int) bool {
	return pl.own(relation) || pl.policy.Large != nil && !pl.program.Relations[relation].Blocks() && pl.policy.Large(relation)
}

func (pl *placement) ownRelations(r *lower.Rule) []int {
	relations := []int{r.Head.Rel}
	eachAtom(r, func(atom *lower.Item) {
		if pl.own(atom.Rel) && !slices.Contains(relations, atom.Rel) {
			relations = append(relations, atom.Rel)
		}
	})
	return relations
}

func eachAtom(r *lower.Rule, visit func(*lower.Item)) {
	lower.Walk(r.Body, func(it *lower.Item) {
		if it.Kind == lower.Atom {
			visit(it)
		}
	})
}

// breadthFirst orders the relations, from the widest on, so that each shares a rule with an earlier one.
func (pl *placement) breadthFirst() []int {
	keys := func(n int) int { return pl.program.Relations[n].Keys }
	order := []int{slices.MaxFunc(pl.stratum.Relations, func(a, b int) int { return keys(a) - keys(b) })}
	seen := map[int]bool{order[0]: true}
	for i := 0; i < len(order); i++ {
		for _, r := range pl.rules[order[i]] {
			for _, n := range pl.ownRelations(r) {
				if !seen[n] {
					seen[n], order = true, append(order, n)
				}
			}
		}
	}
	for _, n := range pl.stratum.Relations {
		if !seen[n] {
			order = append(order, n)
		}
	}
	return order
}

func (pl *placement) choices(relation int) (columns []int) {
	for c := range pl.program.Relations[relation].Keys {
		columns = append(columns, c)
	}
	if columns == nil {
		return []int{First}
	}
	return columns
}

// improve gives a relation the best column for those of the others, and keeps the one it has in a tie.
func (pl *placement) improve(relation int) {
	choices := pl.choices(relation)
	if column, placed := pl.columns[relation]; placed {
		choices = slices.Insert(choices, 0, column)
	}
	best, least := 0, math.MaxInt
	for _, pl.columns[relation] = range choices {
		if cost := pl.cost([]int{relation}, pl.rules[relation]); cost < least {
			best, least = pl.columns[relation], cost
		}
	}
	pl.columns[relation] = best
}

func (pl *placement) cost(relations []int, rules []*lower.Rule) (total int) {
	for _, n := range relations {
		if c := pl.columns[n]; c >= 0 && pl.policy.Avoid != nil && pl.policy.Avoid(n).Has(c) {
			total += avoidedCost
		}
	}
	for _, r := range rules {
		_, cost := pl.anchor(r)
		total += cost
	}
	return total
}

// anchor returns the cheapest anchor for a rule. It is a key of one of the rule's own atoms.
func (pl *placement) anchor(r *lower.Rule) (best lower.Var, least int) {
	best, least = noAnchor, math.MaxInt
	for _, atom := range r.Atoms() {
		for _, v := range atom.Keys {
			if cost := pl.anchorCost(r, v); cost < least && !pl.program.Relations[atom.Rel].Blocks() {
				best, least = v, cost
			}
		}
	}
	if best == noAnchor {
		least = pl.anchorCost(r, best)
	}
	return best, least
}

func (pl *placement) anchorCost(r *lower.Rule, v lower.Var) (cost int) {
	if !pl.owns(r.Head, v) {
		cost += sendCost
	}
	if v != noAnchor && r.Vars[v].Const != nil {
		cost += avoidedCost
	}
	eachAtom(r, func(atom *lower.Item) {
		switch has := slices.Contains(atom.Keys, v); {
		case !pl.spread(atom.Rel), has && pl.owns(atom, v):
		case has:
			cost += copyCost
		case pl.link(r, atom, v) != nil:
			cost += linkCost
		default:
			cost += broadcastCost
		}
	})
	return cost
}

// owns reports whether an atom's facts are on the shard of v, or could yet be placed so.
func (pl *placement) owns(atom *lower.Item, v lower.Var) bool {
	if c, placed := pl.columns[atom.Rel]; placed {
		return c >= 0 && atom.Keys[c] == v
	}
	return slices.Contains(atom.Keys, v)
}
