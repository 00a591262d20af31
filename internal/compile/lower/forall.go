package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
)

// forAll lowers "every over holds". Where it can, it keeps the matches of over
// that hold in a hidden relation and compares two bucket sizes, so a new fact
// costs constant time however large its group. Otherwise it searches the group
// for a counterexample.
func (s *scope) forAll(over, holds *ir.Premise) {
	over = withoutWildcards(over)
	if met := s.witnesses(over, holds); met != nil {
		s.rule(s.Source, []*ir.Premise{over, holds}, met, nil)
		inner := s.inner([]*ir.Premise{over})
		inner.atom(over, inner.keys(over))
		inner.atom(met, inner.keys(met))
		s.close(inner, &Item{Kind: Covers})
		return
	}
	inner := s.inner([]*ir.Premise{over})
	inner.atom(over, inner.keys(over))
	inner.not(holds)
	s.close(inner, &Item{Kind: Absent})
}

// withoutWildcards names the wildcards in the key columns of an atom.
func withoutWildcards(p *ir.Premise) *ir.Premise {
	named := *p
	named.Args = slices.Clone(p.Args)
	for c, t := range p.Args {
		if t.Kind == ir.Wildcard && p.Relation.Columns[c].IsKey() {
			named.Args[c] = &ir.Term{Kind: ir.Variable, Name: "_", Type: t.Type}
		}
	}
	return &named
}

// witnesses returns an atom of a new relation for the matches of over that
// hold, or nil if counting them would not decide the ForAll.
func (s *scope) witnesses(over, holds *ir.Premise) *ir.Premise {
	var columns hiddenColumns
	locals := 0
	for c, t := range over.Args {
		_, outer := s.find(t)
		switch column := over.Relation.Columns[c]; {
		case t.Kind == ir.Wildcard, column.IsKey() && t.Kind == ir.Constant:
		case !column.IsKey(), t.Kind != ir.Variable, !outer && slices.Contains(columns.terms, t):
			return nil
		default:
			if columns.add(t, column); !outer {
				locals++
			}
		}
	}
	for c, t := range holds.Args {
		_, outer := s.find(t)
		switch column := holds.Relation.Columns[c]; {
		case t.Kind == ir.Wildcard, unwrapped(t).Kind == ir.Constant, slices.Contains(columns.terms, unwrapped(t)):
		case !column.IsKey() || !outer:
			return nil
		default:
			columns.add(t, column)
		}
	}
	if locals == 0 || over.Relation.Kind != ir.Ordinary {
		return nil
	}
	return columns.atom(over.Relation.Name + "&" + holds.Relation.Name)
}

// hiddenColumns collects the columns of a relation that the compiler makes.
type hiddenColumns struct {
	terms   []*ir.Term
	columns []ir.Column
}

// add gives a variable a column like the one it stands in, unless it has one.
func (h *hiddenColumns) add(t *ir.Term, like ir.Column) {
	if !slices.Contains(h.terms, t) {
		h.terms, h.columns = append(h.terms, t), append(h.columns, like)
	}
}

func (h *hiddenColumns) atom(name string) *ir.Premise {
	r := ir.NewRelation(name, h.columns...)
	r.Hidden = true
	return &ir.Premise{Kind: ir.Atom, Relation: r, Args: h.terms}
}
