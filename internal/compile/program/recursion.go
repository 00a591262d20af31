package program

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// shifts reports whether a rule does nothing with the values of its recursion but
// add integers to them on their way to its head. If all rules are like that, a value
// that improved on itself would do so for ever, so in a fixed point none has.
func (p *Program) shifts(s *Stratum, r *Rule) bool {
	steps, head := slices.Concat(r.Body, r.Finish), p.Relations[r.Head.Rel]
	return !slices.ContainsFunc(r.Uses, func(use *Use) bool {
		if use.Read >= s.Own {
			return false
		}
		from := p.Relations[use.Atom.Rel]
		if use.Atom != use.Within || len(from.Orders) != 1 || len(head.Orders) != 1 {
			return true
		}
		if a, b := from.Orders[0].Traits(), head.Orders[0].Traits(); !a.Trusted || !b.Trusted || a.Name != b.Name {
			return true
		}
		return !shifted(use.Atom.Values[0], r.Head.Values[0], steps)
	})
}

// shifted reports whether the only use of v is to become to, by way of additions.
func shifted(v, to lower.Var, steps []*lower.Item) bool {
	var uses []*lower.Item
	for _, it := range steps {
		for _, input := range it.Inputs() {
			if input == v {
				uses = append(uses, it)
			}
		}
	}
	if v == to || len(uses) != 1 {
		return v == to && len(uses) == 0
	}
	next := uses[0]
	rest := slices.DeleteFunc(slices.Clone(steps), func(it *lower.Item) bool { return it == next })
	if !next.Binds && slices.Index(next.Args, v) >= next.Shifts {
		return false
	}
	out := next.Outputs()[0]
	return !slices.ContainsFunc(rest, func(it *lower.Item) bool { return slices.Contains(it.Outputs(), out) }) && shifted(out, to, rest)
}

func (s *Stratum) ownUses(r *Rule) []*Use {
	return slices.DeleteFunc(slices.Clone(r.Uses), func(use *Use) bool { return use.Read >= s.Own })
}
