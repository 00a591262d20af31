package magic

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// transitive returns the factoring of a pattern whose only recursive rule joins two paths into
// one, or nil. The far path need only range over what the other rules give, so each answer is a context.
func (a *Analysis) transitive(p Pattern) *factoring {
	recursive := slices.DeleteFunc(slices.Clone(a.home[p.Relation].Rules), func(r *lower.Rule) bool { return a.calls(r) == nil })
	if len(recursive) != 1 || p.Bound.Len() != 1 {
		return nil
	}
	r := recursive[0]
	atoms, head := r.Atoms(), r.Head
	if len(atoms) != 2 || len(head.Keys) != 2 || atoms[0].Rel != head.Rel || atoms[1].Rel != head.Rel {
		return nil
	}
	f := &factoring{patterns: []Pattern{p}, chain: Chain}
	if !slices.Equal(pick(atoms[0].Keys, p.Bound), pick(head.Keys, p.Bound)) {
		f.chain |= Reversed
	}
	if atoms[0].Keys[0] != head.Keys[0] {
		slices.Reverse(atoms)
	}
	from, via, to := head.Keys[0], atoms[0].Keys[1], head.Keys[1]
	if atoms[0].Keys[0] != from || !slices.Equal(atoms[1].Keys, []lower.Var{via, to}) || from == via || via == to || from == to ||
		slices.ContainsFunc([]lower.Var{from, via, to}, newBound(r).constant) || !a.onlyAdds(r, atoms, f) {
		return nil
	}
	return f
}

// onlyAdds reports whether a rule does nothing but join two atoms and add their values, if they have any.
func (a *Analysis) onlyAdds(r *lower.Rule, atoms []*lower.Item, f *factoring) bool {
	used := slices.Clone(atoms)
	for _, atom := range atoms {
		if len(atom.Values) == 0 {
			continue
		}
		way, ok := route(r, atom.Values[0], r.Head.Values[0])
		sums := slices.DeleteFunc(slices.Clone(way), func(it *lower.Item) bool { return it.Binds })
		if !ok || !summable(a.Relations[atom.Rel]) || len(sums) != 1 || sums[0].Shifts != 2 {
			return false
		}
		used, f.sum = append(used, way...), sums[0]
	}
	return len(without(slices.Concat(r.Body, r.Finish), used...)) == 0
}

// chain makes each answer a context, in place of the transitive rule.
func (w *rewriter) chain(transitive *lower.Rule, kind Kind) {
	r, bound := w.copying(w.form.Answers, w.form.Relation), w.form.Bound
	r.Source, r.Head.Keys = transitive.Source, slices.Concat(pick(r.Head.Keys, bound), pick(r.Head.Keys, ^bound))
	w.conclude(clause{r, kind}, r.Body, w.relation(context, w.form.Pattern))
}
