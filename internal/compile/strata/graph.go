// Package strata finds which relations are solved together, and in what order,
// and refuses the recursions that have no least fixed point.
package strata

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
)

// Use is one atom of a rule, at any depth, and how the rule depends on it.
type Use struct {
	Atom *lower.Item
	// Within is the item of the rule's own body that is or contains the atom.
	Within *lower.Item
	// A new fact can add conclusions if Positive, and remove some if Negative.
	Positive, Negative bool
	// Through is the user's premise that holds the atom, looking past any Or.
	Through *ir.Premise
	// Strict says that the relation must be finished before the rule runs.
	Strict bool
}

// Uses returns the atoms of a rule.
func Uses(r *lower.Rule) (uses []Use) {
	var visit func(it *lower.Item, use Use)
	visit = func(it *lower.Item, use Use) {
		if use.Through == nil || use.Through.Kind == ir.Union || use.Through.Kind == ir.Branch {
			use.Through = it.Source
		}
		// Two negations cancel out, but a None is stratified whatever is in it.
		use.Strict = use.Strict || it.Source.Kind == ir.None
		if it.Kind == lower.Atom {
			use.Atom, use.Strict = it, use.Strict || use.Negative
			uses = append(uses, use)
		}
		for i, inner := range it.Body {
			nested := use
			if it.Kind == lower.Reduce {
				nested.Positive, nested.Negative = true, true
			} else if it.Kind != lower.Covers || i == 0 {
				nested.Positive, nested.Negative = use.Negative, use.Positive
			}
			visit(inner, nested)
		}
	}
	for _, it := range r.Body {
		visit(it, Use{Within: it, Positive: true})
	}
	return uses
}

// Edge says that relation To is concluded from relation From.
type Edge struct {
	From, To int
	// Rule is nil for the universe of a partition.
	Rule *ir.Rule
	// Through is the premise, and is nil for what a partition is made from.
	Through *ir.Premise
	// Strict says that From must be finished before To is begun.
	Strict bool
}

// Edges returns the edges that lead to each relation.
func Edges(p *lower.Program) [][]Edge {
	into := make([][]Edge, len(p.Relations))
	// The branches of an Or repeat the premises around it, and a chain of them would multiply the paths.
	seen := map[Edge]bool{}
	for _, r := range p.Rules {
		for _, use := range Uses(r) {
			if e := (Edge{use.Atom.Rel, r.Head.Rel, r.Source, use.Through, use.Strict}); !seen[e] {
				seen[e], into[e.To] = true, append(into[e.To], e)
			}
		}
	}
	for n, r := range p.Relations {
		for _, split := range r.Splits {
			for _, side := range split.Sides {
				into[n] = append(into[n], Edge{From: side, To: n, Rule: split.Source, Strict: true})
			}
		}
		if r.Kind == ir.Partition {
			into[n] = append(into[n], Edge{From: p.Numbers[r.Universe], To: n, Strict: true})
		}
	}
	return into
}

// components returns the strongly connected components, each after those that
// lead to it, by Tarjan's algorithm.
func components(into [][]Edge) (found [][]int) {
	done, reached := len(into)+1, make([]int, len(into))
	var stack []int
	var visit func(n int)
	visit = func(n int) {
		stack = append(stack, n)
		depth := len(stack)
		reached[n] = depth
		for _, e := range into[n] {
			if reached[e.From] == 0 {
				visit(e.From)
			}
			reached[n] = min(reached[n], reached[e.From])
		}
		if reached[n] == depth {
			found, stack = append(found, slices.Sorted(slices.Values(stack[depth-1:]))), stack[:depth-1]
			for _, member := range found[len(found)-1] {
				reached[member] = done
			}
		}
	}
	for n := range into {
		if reached[n] == 0 {
			visit(n)
		}
	}
	return found
}

// path returns the edges of a shortest way from one relation to another, which
// must exist.
func path(into [][]Edge, from, to int) (edges []Edge) {
	onward := map[int]Edge{to: {}}
	for queue := []int{to}; len(queue) > 0; queue = queue[1:] {
		for _, e := range into[queue[0]] {
			if _, seen := onward[e.From]; !seen {
				onward[e.From], queue = e, append(queue, e.From)
			}
		}
	}
	for ; from != to; from = onward[from].To {
		edges = append(edges, onward[from])
	}
	return edges
}
