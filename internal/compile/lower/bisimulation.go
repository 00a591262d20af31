package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
)

// tryUnmatched adds a rule of the shape [Unmatched], if that is what the ForAll and the
// rest of its body are, with the member s on the left and t on the right.
func (l *lowerer) tryUnmatched(r *ir.Rule, head, forAll *ir.Premise, rest []*ir.Premise, s, t *ir.Term) bool {
	over, outer := forAll.Body[0], ir.Bound(rest...)
	s2, t2 := forAll.Body[1].Args[0], forAll.Body[1].Args[1]
	if outer.Has(t2) {
		s2, t2 = t2, s2
	}
	given := ir.Mentioned(over).Within(outer)
	letters := given.Without(ir.Vars{t})
	h := halves{own: [2]ir.Vars{{s, s2}, {t}}}
	if shared, ok := h.cut(rest); !ok || len(shared) > 0 || !twoVariables(forAll.Body[1]) || !outer.Has(s2) || outer.Has(t2) ||
		len(given.With(t, t2).Without(ir.Bound(over))) > 0 || letters.Has(s) || letters.Has(s2) || len(letters.Without(ir.Bound(h.premises[0]...))) > 0 {
		return false
	}
	var left, right, domain ir.HiddenColumns
	for _, letter := range letters {
		like, found := ir.KeyColumn(letter, over)
		if !found {
			return false
		}
		left.Add(letter, like)
		right.Add(letter, like)
	}
	member := head.Relation.Columns[0]
	left.Add(s, member)
	left.Add(s2, member)
	right.Add(t, member)
	right.Add(t2, member)
	domain.Add(t, member)
	split := Split{
		Source: r, Kind: Unmatched,
		Sides:  [2]int{l.side(r, h.premises[0], left, s), l.side(r, []*ir.Premise{over}, right, t)},
		Domain: l.side(r, h.premises[1], domain, t),
	}
	l.addSplit(head.Relation, split, len(letters))
	l.addSplit(head.Relation, Split{Source: r, Kind: Domain, Sides: [2]int{split.Domain, split.Domain}}, 0)
	return true
}

// mentions reports whether r stands in some premise, at any depth.
func mentions(body []*ir.Premise, r *ir.Relation) bool {
	return slices.ContainsFunc(body, func(p *ir.Premise) bool { return p.Relation == r || mentions(p.Body, r) })
}
