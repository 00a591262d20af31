package plan

import (
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/compile/lower"
)

// A guarded item may only see bindings that satisfy the premises before it. This file has the
// ways in which one runs, or is solved for an argument, before those have been joined.

// inTurn reports whether nothing stands before an item but other terms of its own premise.
func (b *builder) inTurn(it *lower.Item) bool {
	if b.detached && b.speculates(it) {
		return false
	}
	return all(b.todo[:slices.Index(b.todo, it)], func(earlier *lower.Item) bool { return sibling(earlier, it) })
}

func sibling(term, it *lower.Item) bool {
	return term.Kind == lower.Compute && it.Kind == lower.Compute && term.Source == it.Source
}

// speculates reports whether an item is built-in arithmetic that may run out of turn.
func (b *builder) speculates(it *lower.Item) bool {
	return it.Kind == lower.Compute && it.Term != nil && !it.Calls && !b.cautious && !slices.Contains(b.last, it)
}

// speculate computes out of turn. A binding for which that fails can conclude nothing. It goes
// through the items that were skipped, and is an error only if it satisfies those.
func (b *builder) speculate(it *lower.Item) {
	skipped := b.todo
	if b.detached {
		skipped = b.rule.Body
	}
	skipped = skipped[:slices.Index(skipped, it)+1]
	op := Op{Kind: Speculate, In: b.values(it.Args), Item: it}
	// The check is seldom planned, and until then must not hold a binding for every variable of a large rule.
	known := map[lower.Var]binding{}
	for _, v := range mentioned(skipped) {
		at, in := b.vars[v], binding{bound: true, id: none, value: none, set: none}
		switch {
		case !at.bound || b.constant(v):
			continue
		case at.set != none:
			in.set, in.size, op.In = at.set, at.size, append(op.In, at.set)
		case b.sure(v):
			in.id, op.In = at.id, append(op.In, at.id)
		default:
			in.value, op.In = at.value, append(op.In, at.value)
		}
		known[v] = in
	}
	check := builder{Planner: Planner{Program: b.Program, Shapes: b.Shapes, Sizes: Typical{}}, rule: b.rule, todo: skipped, cautious: true, rows: 1, tasks: 1}
	check.plan = &Plan{Entry: b.plan.Entry, Types: slices.Clip(b.plan.Types)}
	op.Check = sync.OnceValue(func() *Plan {
		check.forget(nil)
		for v, at := range known {
			check.vars[v] = at
		}
		origin := check.result(Op{Kind: Enter}, idType)
		check.scope()
		check.emit(Op{Kind: Leave, In: []Slot{origin}})
		check.plan.Ops, _ = prune(check.ops)
		return check.plan
	})
	b.done(it)
	b.spend(1, 1)
	b.bindValue(it.Out, b.result(op, b.rule.Vars[it.Out].Type))
}

// mentioned returns the variables that some items read or bind, each once.
func mentioned(items []*lower.Item) (vars []lower.Var) {
	for _, it := range items {
		vars = append(append(append(vars, it.Args...), it.Keys...), it.Outputs()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// definition returns the computation still to be done that gives v its value, or nil.
func (b *builder) definition(v lower.Var) *lower.Item {
	for _, it := range b.todo {
		if it.Kind == lower.Compute && it.Out == v {
			return it
		}
	}
	return nil
}

// equated returns the sides of an equation of which one is bound and the other has yet to be computed.
func (b *builder) equated(it *lower.Item) (known, result lower.Var, ok bool) {
	for i := 0; it.Kind == lower.Same && it.Order == nil && i < 2; i++ {
		if known, result = it.Args[i], it.Args[1-i]; b.bound(known) && b.definition(result) != nil {
			return known, result, true
		}
	}
	return 0, 0, false
}

// invert solves some equation for a column of an atom, and reports whether there was one. The
// equation is still checked in its turn. Values that would overflow are then never met, so it
// is only done where starting from the other side is not an option.
func (b *builder) invert() bool {
	if b.Samples == nil || b.plan.Start == Whole && b.outermost {
		return false
	}
	for _, it := range b.todo {
		if known, result, ok := b.equated(it); ok && b.solvable(result) {
			b.solve(result, b.value(known))
			b.implied = append(slices.Clip(b.implied), it)
			return true
		}
	}
	return false
}

// unknown returns the integer sum or difference that defines v, and its one argument that is not bound.
func (b *builder) unknown(v lower.Var) (it *lower.Item, arg int) {
	if it = b.definition(v); it == nil || it.Term == nil || it.Term.Undo[0] == nil || b.bound(it.Args[0]) == b.bound(it.Args[1]) {
		return nil, 0
	}
	if b.bound(it.Args[0]) {
		arg = 1
	}
	return it, arg
}

func (b *builder) solvable(v lower.Var) bool {
	if it, arg := b.unknown(v); it != nil {
		return b.solvable(it.Args[arg])
	}
	return !b.bound(v) && slices.ContainsFunc(b.todo, func(it *lower.Item) bool { return slices.Contains(it.Keys, v) })
}

// solve binds the column that a solvable variable is computed from, given the variable's value.
func (b *builder) solve(v lower.Var, value Slot) {
	it, arg := b.unknown(v)
	if it == nil {
		b.bindValue(v, value)
		return
	}
	b.spend(1, 1)
	b.solve(it.Args[arg], b.result(Op{Kind: Undo, Column: arg, In: []Slot{value, b.value(it.Args[1-arg])}, Item: it}, b.rule.Vars[v].Type))
}

// probe runs a guarded item ahead of the atoms before it, once it has seen that each has a
// match. That is enough if they have no open variable in common. It reports whether it could.
func (b *builder) probe() bool {
	if b.Samples == nil {
		return false
	}
	at := slices.IndexFunc(b.todo, func(it *lower.Item) bool { return it.Guarded && all(it.Args, b.bound) })
	if at < 0 || b.todo[at].Kind == lower.Each || slices.Contains(b.last, b.todo[at]) {
		return false
	}
	guarded := b.todo[at]
	before := slices.DeleteFunc(slices.Clone(b.todo[:at]), func(it *lower.Item) bool { return sibling(it, guarded) })
	if !b.independent(before) {
		return false
	}
	b.inhabited(before)
	b.item(guarded)
	return true
}

// independent reports whether some items have a solution as soon as each of their atoms has a match.
func (b *builder) independent(items []*lower.Item) bool {
	var open []lower.Var
	for _, it := range items {
		readsValue := it.Binds && it.Order != nil && !b.bound(it.Args[0])
		if !readsValue && (it.Kind != lower.Atom || len(it.Keys) == b.boundColumns(it).Len()) {
			return false
		}
		open = append(open, slices.DeleteFunc(slices.Clone(it.Outputs()), b.bound)...)
	}
	return all(open, func(v lower.Var) bool { return lower.Count(open, v) == 1 })
}

// inhabited tests that each atom among some items has a match.
func (b *builder) inhabited(items []*lower.Item) {
	for _, atom := range lower.Atoms(items) {
		if g := (grouping{atom, b.boundColumns(atom)}); !slices.Contains(b.probed, g) {
			b.probed = append(slices.Clip(b.probed), g)
			b.exists(atom, g.columns)
		}
	}
}
