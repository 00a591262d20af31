package branches

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
)

// needs returns those of the visible variables that must be bound before body can run.
func needs(body []*ir.Premise, visible ir.Vars) ir.Vars {
	bound := ir.Bound(body...)
	needed := ir.Mentioned(body...).Within(visible).Without(bound)
	inputs := inputsOf(body, visible.With(bound...))
	closure := func(known ir.Vars) ir.Vars {
		for before := -1; before != len(known); {
			before = len(known)
			for i, p := range body {
				if len(inputs[i].Without(known)) == 0 {
					known = known.With(ir.Bound(p)...)
				}
			}
		}
		return known
	}
	// Where premises wait for each other, it asks for the variable that frees the most.
	for {
		known := closure(needed)
		stuck := bound.Without(known).Within(visible)
		if len(stuck) == 0 {
			return needed
		}
		needed = needed.With(slices.MaxFunc(stuck, func(a, b *ir.Term) int { return len(closure(known.With(a))) - len(closure(known.With(b))) }))
	}
}

// inputsOf returns what each premise waits for. An atom waits for nothing, as it
// can match first and check its calculated terms later.
func inputsOf(body []*ir.Premise, visible ir.Vars) []ir.Vars {
	inputs := make([]ir.Vars, len(body))
	for i, p := range body {
		switch p.Kind {
		case ir.Atom, ir.Stored:
		case ir.Or:
			for _, branch := range p.Branches() {
				inputs[i] = inputs[i].With(needs(branch, visible)...)
			}
			inputs[i] = inputs[i].With(ir.Bindable(p).Without(ir.Bound(p)).Within(visible)...)
		case ir.Let, ir.Each, ir.Aggregate:
			inputs[i] = ir.VarsOf(p.Args[1]).With(ir.Mentioned(p.Body...)...).Within(visible)
		case ir.Unpack:
			inputs[i] = ir.VarsOf(p.Args[0]).Within(visible)
		default:
			inputs[i] = ir.Mentioned(p).Within(visible)
		}
	}
	return inputs
}

func atoms(body []*ir.Premise) []*ir.Premise {
	return slices.DeleteFunc(slices.Clone(body), func(p *ir.Premise) bool { return p.Relation == nil })
}

// arrange returns the premises as written, but with what binds a variable ahead of
// what waits for it.
func arrange(body []*ir.Premise, known ir.Vars) (arranged []*ir.Premise) {
	inputs := inputsOf(body, known.With(ir.Bound(body...)...))
	for waiting := slices.Clone(body); len(waiting) > 0; {
		missing := inputs[0].Without(known)
		i := slices.IndexFunc(waiting, func(p *ir.Premise) bool {
			return p.Relation != nil && !calculates(p) && len(missing.Within(p.Args)) > 0
		})
		if i < 0 {
			i = max(0, slices.IndexFunc(inputs, func(vs ir.Vars) bool { return len(vs.Without(known)) == 0 }))
		}
		arranged, known = append(arranged, waiting[i]), known.With(ir.Bound(waiting[i])...)
		waiting, inputs = slices.Delete(waiting, i, i+1), slices.Delete(inputs, i, i+1)
	}
	return arranged
}

// separate returns some premises of a body and the rest, each as written. It fails if one that
// calculates would lose the protection of a premise written before it.
func separate(body, some []*ir.Premise) (part, rest []*ir.Premise, ok bool) {
	some = slices.Clone(some)
	for _, p := range body {
		switch i := slices.Index(some, p); {
		case i < 0:
			rest = append(rest, p)
		case len(rest) > 0 && calculates(p):
			return nil, nil, false
		default:
			part, some = append(part, p), slices.Delete(some, i, i+1)
		}
	}
	return part, rest, true
}

// calculates reports whether something in p can fail or calls the user.
func calculates(p *ir.Premise) (found bool) {
	p.Walk(func(p *ir.Premise) { found = found || p.User != nil || p.Kind == ir.Aggregate })
	p.WalkTerms(func(t *ir.Term) { found = found || t.Kind == ir.Apply })
	return found
}

// standsAlone reports whether an Or can be solved without the premises around it: it
// needs none of their variables or protection, and does not list a product.
func standsAlone(or *ir.Premise, visible ir.Vars) bool {
	return !calculates(or) && len(needs([]*ir.Premise{or}, visible)) == 0 &&
		!slices.ContainsFunc(ir.Leaves(or), func(p *ir.Premise) bool { return p.Relation != nil && p.Relation.Blocks() }) &&
		!slices.ContainsFunc(or.Branches(), func(branch []*ir.Premise) bool { return !joined(branch) })
}

// joined reports whether shared variables connect all the premises that bind any.
func joined(body []*ir.Premise) bool {
	var reached ir.Vars
	for before := -1; before != len(reached); {
		before = len(reached)
		for _, p := range body {
			if bound := ir.Bindable(p); len(reached) == 0 || len(bound.Within(reached)) > 0 {
				reached = reached.With(bound...)
			}
		}
	}
	return len(ir.Bindable(body...).Without(reached)) == 0
}

// reading is a variable in an ordered column of an atom.
type reading struct {
	v        *ir.Term
	relation *ir.Relation
	column   ir.Column
}

// readings returns those of the body and its branches.
func readings(body ...*ir.Premise) (found []reading) {
	for _, p := range atoms(ir.Leaves(body...)) {
		for c, t := range p.Args {
			if column := p.Relation.Columns[c]; t.Kind == ir.Variable && !column.IsKey() {
				found = append(found, reading{t, p.Relation, column})
			}
		}
	}
	return found
}

// orderedVars returns the variables of the readings.
func orderedVars(body ...*ir.Premise) (vars ir.Vars) {
	for _, r := range readings(body...) {
		vars = vars.With(r.v)
	}
	return vars
}
