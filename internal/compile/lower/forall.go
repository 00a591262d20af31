package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/branches"
	"github.com/fpop/fpop/internal/compile/ir"
)

// forAll lowers "every over holds". Where it can, it keeps the matches of over
// that hold in a hidden relation and compares two bucket sizes, so a new fact
// costs constant time however large its group. Otherwise it searches the group
// for a counterexample.
func (s *scope) forAll(over, holds *ir.Premise) {
	over = withoutWildcards(over)
	if met := s.witnesses(over, holds); met != nil {
		s.clause(s.Source, branches.Clause{Body: []*ir.Premise{over, holds}, Head: met}, nil)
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
	var columns ir.HiddenColumns
	add := func(v *ir.Term, like ir.Column) {
		if !slices.Contains(columns.Terms, v) {
			columns.Add(v, like)
		}
	}
	locals := 0
	for c, t := range over.Args {
		_, outer := s.find(t)
		switch column := over.Relation.Columns[c]; {
		case t.Kind == ir.Wildcard, column.IsKey() && t.Kind == ir.Constant:
		case !column.IsKey(), t.Kind != ir.Variable, !outer && slices.Contains(columns.Terms, t):
			return nil
		default:
			if add(t, column); !outer {
				locals++
			}
		}
	}
	for c, t := range holds.Args {
		_, outer := s.find(t)
		switch column := holds.Relation.Columns[c]; {
		case t.Kind == ir.Wildcard, t.Unwrapped().Kind == ir.Constant, slices.Contains(columns.Terms, t.Unwrapped()):
		case !column.IsKey() || !outer:
			return nil
		default:
			add(t, column)
		}
	}
	if locals == 0 || over.Relation.Kind != ir.Ordinary {
		return nil
	}
	return columns.Atom(over.Relation.Name + "&" + holds.Relation.Name)
}
