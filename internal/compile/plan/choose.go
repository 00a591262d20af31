package plan

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// option is a way to go on: an atom, or else a computed key. Its yield is about how much it multiplies the bindings.
type option struct {
	atom  *lower.Item
	key   *computedKey
	yield float64
}

// advance makes the next join. That is the one of least yield, unless the script says otherwise.
func (b *builder) advance(atoms []*lower.Item) {
	if b.rule.Join != nil {
		b.join(pinned(b.rule, atoms))
		return
	}
	options := make([]option, len(atoms), len(atoms)+1)
	for i, atom := range atoms {
		options[i] = option{atom: atom, yield: b.yield(atom)}
	}
	if key := b.computedKey(); key != nil {
		options = append(options, option{key: key, yield: key.matches})
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(a.yield, b.yield) })
	if options[0].yield > 2 && b.probe() {
		return
	}
	next := options[0]
	if b.outermost && b.Samples != nil {
		if at := len(b.plan.choices); at < len(b.script) {
			next = options[b.script[at]]
		}
		b.plan.choices = append(b.plan.choices, len(options))
	}
	if next.key != nil {
		b.joinByKey(next.key)
		return
	}
	if b.outermost && b.Samples != nil && (next.yield >= 2 || len(atoms) > 2) {
		b.skipRepeats(next.atom, b.fanout(next.atom, b.boundColumns(next.atom)))
	}
	if !b.joinOnce(next.atom) {
		b.join(next.atom)
	}
}

// yield counts, besides an atom's matches, the sets that it would have to take apart.
func (b *builder) yield(atom *lower.Item) float64 {
	mask := b.boundColumns(atom)
	yield := b.fanout(atom, mask)
	if r := b.rangeOf(atom, mask, yield); r != nil {
		yield = r.size
	} else if b.Samples != nil && !b.exact {
		yield = max(min(yield, 1), yield/b.repeats(atom, mask))
	}
	yield *= b.hits(atom, mask)
	for _, v := range atom.Keys {
		if b.vars[v].set != none {
			yield *= max(1, min(b.vars[v].size, 4))
		}
	}
	if slices.ContainsFunc(atom.Keys, func(v lower.Var) bool { return !b.bound(v) && b.origin(v) != v }) {
		yield *= 4 // it can be looked up once that key has been computed
	}
	if !b.indexed(atom.Rel, mask) {
		yield *= 2 // which decides between atoms that are otherwise alike
	}
	if mask == 0 && len(atom.Keys) > 0 && len(b.ops) > 1 {
		yield *= 16 // a product of what is small today may not stay small
	}
	return yield
}

// worthImproving reports whether a plan costs more than a few lookups a task, or in all than planning does.
func worthImproving(plan *Plan) bool {
	const perTask, planning = 32, 1 << 12
	if plan.Start != Whole {
		return plan.cost > perTask
	}
	return plan.cost > planning
}

// improve tries each other option at each step of a plan, with the least yields after it. It
// keeps one only if that cuts the cost to a quarter, as estimates are rough.
func (p Planner) improve(best *Plan, scan *lower.Item) *Plan {
	const mostSteps, mostOptions = 8, 4
	var script []int
	for at := 0; at < min(mostSteps, len(best.choices)); at++ {
		script = append(script, 0)
		chosen := 0
		for option := 1; option < min(mostOptions, best.choices[at]); option++ {
			script[at] = option
			if plan := p.build(best.Entry, scan, script); 4*plan.cost < best.cost {
				best, chosen = plan, option
			}
		}
		script[at] = chosen
	}
	return best
}

// pinned returns the atom that a Join directive puts first.
func pinned(r *lower.Rule, atoms []*lower.Item) *lower.Item {
	place := func(atom *lower.Item) int {
		if i := slices.Index(r.Join.Positions, atom.Position); i >= 0 {
			return i
		}
		return len(r.Join.Positions) + atom.Position
	}
	return slices.MinFunc(atoms, func(a, b *lower.Item) int { return cmp.Compare(place(a), place(b)) })
}

// adapts reports whether samples could change an entry's plan by more than the order of its atoms.
func adapts(e *Entry) bool {
	atoms, found := 0, false
	lower.Walk(e.Rule.Body, func(it *lower.Item) {
		if it.Kind == lower.Atom && it != e.Use.Atom {
			atoms++
		}
		found = found || it.Kind != lower.Atom && it.Order == nil ||
			slices.ContainsFunc(it.Keys, func(v lower.Var) bool { return uses(e.Rule, v) == 1 })
	})
	return (found || e.Start == Heads && len(e.Rule.Finish) > 0) && (atoms > 1 || atoms == 1 && e.Start != Whole)
}

// uses counts the places where a variable stands, outside any negation or aggregate but for its Args.
func uses(r *lower.Rule, v lower.Var) int {
	n := lower.Count(r.Head.Keys, v) + lower.Count(r.Head.Values, v)
	for _, items := range [...][]*lower.Item{r.Body, r.Finish} {
		for _, it := range items {
			n += lower.Count(it.Keys, v) + lower.Count(it.Args, v)
		}
	}
	return n
}
