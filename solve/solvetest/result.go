package solvetest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/solve"
)

// A fact has been copied out of its solver.
type fact = engine.Derivation

// inserted is sorted, so that a seed gives the same case in every run.
func inserted(s *solve.Solver) (facts []*fact) {
	for _, r := range hide.Open(s).Relations() {
		for f := range r.Inserted {
			facts = append(facts, r.Copy(f))
		}
	}
	slices.SortStableFunc(facts, func(a, b *fact) int { return strings.Compare(a.String(), b.String()) })
	return facts
}

func list(facts []*fact) string {
	var text strings.Builder
	for _, f := range facts {
		fmt.Fprintf(&text, "\t%v\n", f)
	}
	return text.String()
}

// A result is all that a solver holds. A key has several facts only in a Pareto front,
// and a block of a partition or an equivalence is a key with none.
type result map[key][]*fact

type key struct {
	relation *ir.Relation
	discrete [8]any
	block    lattice.Set[any]
}

func resultOf(s *solve.Solver) result {
	all := result{}
	for _, r := range hide.Open(s).Relations() {
		if r.Decl.Blocks() {
			all.addBlocks(r)
		} else {
			all.addFacts(r)
		}
	}
	return all
}

func (all result) addFacts(r *engine.Relation) {
	for stored := range r.All {
		f, k := r.Copy(stored), key{relation: r.Decl}
		for c, column := range r.Decl.Columns {
			if column.IsKey() {
				k.discrete[c] = f.Values[c].Box(0)
			}
		}
		all[k] = append(all[k], f)
	}
}

// addBlocks goes by members, since which of them leads a block does depend on order.
func (all result) addBlocks(r *engine.Relation) {
	blocks := map[uint32][]any{}
	for stored := range r.All {
		leader := r.Table.Leader(stored.Key[0])
		blocks[leader] = append(blocks[leader], r.Copy(stored).Values[0].Box(0))
	}
	for _, members := range blocks {
		all[key{relation: r.Decl, block: lattice.SetOf(members...)}] = nil
	}
}

// difference prints what only one of two results has, or nothing if they are equal.
func (all result) difference(second result) string {
	lines := map[string][]string{}
	all.addSurplus(lines, second, "first")
	second.addSurplus(lines, all, "second")
	var relations []string
	for _, name := range slices.Sorted(maps.Keys(lines)) {
		slices.Sort(lines[name])
		relations = append(relations, fmt.Sprintf("relation %s differs:\n%s", name, strings.Join(lines[name], "\n")))
	}
	return strings.Join(relations, "\n")
}

// addSurplus adds, by the name of its relation, a line for each thing that other lacks.
func (all result) addSurplus(lines map[string][]string, other result, time string) {
	for k, facts := range all {
		add := func(what string) {
			lines[k.relation.Name] = append(lines[k.relation.Name], fmt.Sprintf("\tonly the %s time: %s", time, what))
		}
		others, shared := other[k]
		if k.relation.Blocks() && !shared {
			add("the block " + k.block.String())
		}
		for _, f := range facts {
			if !slices.ContainsFunc(others, func(g *fact) bool { return sameValues(f, g) }) {
				add(f.String())
			}
		}
	}
}

// sameValues compares by each column's order, as its values need not work with ==.
func sameValues(a, b *fact) bool {
	for c, column := range a.Relation.Columns {
		if !column.IsKey() && !poset.Equal(column.Order, a.Values[c], 0, b.Values[c], 0) {
			return false
		}
	}
	return true
}
