package editable

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
)

// keepElements replaces a set that the rule only takes apart by a relation of its elements,
// which changes by as much as the set does.
func (w *rewriter) keepElements(r *lower.Rule) *lower.Rule {
	for _, each := range r.Body {
		if each.Kind != lower.Each || !each.Source.User.IsSetAll() || r.Ordered() {
			continue
		}
		flow := dataflow.Of(r)
		stored, atom := flow.Origin(each.Args[0])
		if atom == nil || atom.Kind != lower.Atom || !slices.Equal(atom.Values, []lower.Var{stored}) || len(atom.Keys) >= mostKeys ||
			plan.NewShape(w.Relations[atom.Rel].Relation).Chained() || w.recurs([]*lower.Item{atom}) {
			continue
		}
		named, element := flow.OnlyReader(stored), flow.OnlyReader(each.Out)
		if named == nil || !named.Binds || flow.OnlyReader(named.Args[0]) != each || element == nil || !element.Binds || r.Vars[element.Args[0]].Dict == lower.NoDict {
			continue
		}
		elements := w.atom(r, w.Relations[atom.Rel].Name+"&elements", each.Source, append(slices.Clone(atom.Keys), element.Args[0]), nil, nil)
		listing := helper(elements)
		listing.Elements, elements.Position = &Elements{atom.Rel, each.Spread}, atom.Position
		w.helpers = append(w.helpers, listing)
		body := slices.Clone(r.Body)
		body[slices.Index(body, atom)] = elements
		return w.keepElements(with(r, slices.DeleteFunc(body, func(it *lower.Item) bool { return it == named || it == each || it == element }), r.Head))
	}
	return r
}
