package split

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
)

// link returns a finished atom that leads from an atom without the anchor to the anchor, or nil.
// The two can be joined first, and the result sent to the shards that need it and not to all.
func (pl *placement) link(r *lower.Rule, atom *lower.Item, anchor lower.Var) *lower.Item {
	const mostKeys = 8
	if anchor == noAnchor || r.Vars[anchor].Const != nil || r.Ordered() || r.Join != nil || !slices.Contains(r.Body, atom) || !stored(r, atom) {
		return nil
	}
	for _, other := range r.Atoms() {
		joins := slices.ContainsFunc(other.Keys, func(v lower.Var) bool { return r.Vars[v].Const == nil && slices.Contains(atom.Keys, v) })
		if joins && slices.Contains(other.Keys, anchor) && len(other.Values) == 0 && len(atom.Keys)+len(other.Keys) <= mostKeys &&
			!pl.own(other.Rel) && !pl.program.Relations[other.Rel].Blocks() && stored(r, other) {
			return other
		}
	}
	return nil
}

// stored reports whether none of an atom's keys is computed, so that it can be joined apart from the rule.
func stored(r *lower.Rule, atom *lower.Item) bool {
	return !slices.ContainsFunc(r.Body, func(it *lower.Item) bool {
		return it.Kind != lower.Atom && slices.ContainsFunc(it.Outputs(), func(v lower.Var) bool { return slices.Contains(atom.Keys, v) })
	})
}

// linked returns the items that are to be joined first, and the atom of a new part that takes their place.
func (w *rewriter) linked(r *lower.Rule, atom, link *lower.Item, anchor lower.Var) (first []*lower.Item, both *lower.Item) {
	first = []*lower.Item{link, atom}
	if slices.Index(r.Body, atom) < slices.Index(r.Body, link) {
		slices.Reverse(first)
	}
	both = &lower.Item{Kind: lower.Atom, Keys: []lower.Var{anchor}, Values: atom.Values, Source: atom.Source, Position: first[0].Position}
	flow, keys := dataflow.Of(r), slices.Concat(link.Keys, atom.Keys)
	for _, v := range keys {
		// Without all its keys, values would be joined that the rule takes one by one.
		needed := flow.Mentions(v) > lower.Count(keys, v) || len(atom.Values) > 0 && slices.Contains(atom.Keys, v)
		if needed && r.Vars[v].Const == nil && !slices.Contains(both.Keys, v) {
			both.Keys = append(both.Keys, v)
		}
	}
	var columns []ir.Column
	var dicts []int
	for _, v := range both.Keys {
		columns, dicts = append(columns, ir.Column{Type: r.Vars[v].Type, NewDict: w.Dicts[r.Vars[v].Dict]}), append(dicts, r.Vars[v].Dict)
	}
	from := w.program.Relations[atom.Rel]
	for _, column := range from.Columns {
		if !column.IsKey() {
			columns = append(columns, column)
		}
	}
	declared := ir.NewRelation(w.program.Relations[link.Rel].Name+"&"+from.Name, columns...)
	declared.Hidden = true
	both.Rel = w.declare(Part{Linked, r.Head.Rel, 0}, &lower.Relation{Relation: declared, Dicts: dicts, Derived: true})
	return first, both
}
