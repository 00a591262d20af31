package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/branches"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/vec"
)

// traced returns a variable for v as a [branches.Traced]. The rule's body is complete.
func (s *scope) traced(v Var, like vec.Vec) Var {
	args, sources := []Var{v}, []branches.Source{}
	if len(s.problems) == 0 {
		for _, from := range s.origins(v, map[Var][]origin{}) {
			args, sources = append(args, from.v), append(sources, from.Source)
		}
	}
	return s.add(&Item{Kind: Compute, Args: args, Out: s.output(like), Func: branches.Trace(sources)}).Out
}

type origin struct {
	v Var
	branches.Source
}

// origins returns the nearest variables that determine v and can be compared.
func (s *scope) origins(v Var, known map[Var][]origin) (found []origin) {
	if found, ok := known[v]; ok || s.Vars[v].Const != nil {
		return found
	}
	switch it := s.Body[slices.IndexFunc(s.Body, func(it *Item) bool { return slices.Contains(it.Outputs(), v) })]; {
	case it.Kind == Compute, it.Kind == Same:
		for _, input := range it.Inputs() {
			for _, from := range s.origins(input, known) {
				if !slices.ContainsFunc(found, func(old origin) bool { return old.v == from.v }) {
					found = append(found, from)
				}
			}
		}
		if branches.ComparesByValue(s.Vars[v].Type) && !slices.ContainsFunc(found, func(from origin) bool { return from.Rises }) {
			found = []origin{{v: v}}
		}
	case slices.Contains(it.Values, v):
		r := s.Relations[it.Rel]
		column := r.Columns[slices.IndexFunc(r.Columns, func(c ir.Column) bool { return !c.IsKey() && it.Values[c.Place] == v })]
		found = []origin{{v, branches.Source{Order: column.Order, Rises: s.rises(r.Relation, column)}}}
	default:
		found = []origin{{v: v}}
	}
	known[v] = found
	return found
}
