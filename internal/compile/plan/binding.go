package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

const none Slot = -1

// binding is the forms in which a variable is at hand. The others are made
// when first needed.
type binding struct {
	bound          bool
	id, value, set Slot
	// unsure says that id came from Find, and so may be vec.None.
	unsure bool
	// For a set: its estimated size, and whether the feed supplied it, or what it was made from.
	size      float64
	fed, made bool
	// from is the atom that bound it, if any.
	from *lower.Item
}

// forget unbinds every variable but the given ones and the constants.
func (b *builder) forget(keep []lower.Var) {
	old := b.vars
	b.vars = make([]binding, len(b.rule.Vars))
	for v, variable := range b.rule.Vars {
		b.vars[v] = binding{bound: variable.Const != nil, id: none, value: none, set: none}
	}
	for _, v := range keep {
		b.vars[v] = old[v]
	}
}

func (b *builder) bound(v lower.Var) bool { return b.vars[v].bound }

func (b *builder) constant(v lower.Var) bool { return b.rule.Vars[v].Const != nil }

func (b *builder) bindID(v lower.Var, id Slot) {
	b.vars[v] = binding{bound: true, id: id, value: none, set: none, from: b.vars[v].from}
}

func (b *builder) bindValue(v lower.Var, value Slot) {
	b.vars[v] = binding{bound: true, id: none, value: value, set: none}
}

func (b *builder) bindSet(v lower.Var, set Slot, size float64) {
	b.vars[v] = binding{bound: true, id: none, value: none, set: set, size: size, from: b.vars[v].from}
}

// unify binds variables to ids, or tests those that are bound already.
func (b *builder) unify(vars []lower.Var, ids []Slot) {
	for i, v := range vars {
		switch {
		case b.bound(v):
			b.spend(1, passing)
			b.emit(Op{Kind: SameID, In: []Slot{b.id(v), ids[i]}})
		case !b.rule.Vars[v].Output:
			b.bindID(v, ids[i])
		}
	}
}

// needed reports whether anything still to come reads v.
func (b *builder) needed(v lower.Var) bool { return b.neededBesides(v) }

func (b *builder) neededBesides(v lower.Var, items ...*lower.Item) bool {
	return b.isGoal(v) || b.read(v, items...)
}

// read reports whether an item still to come has v, besides the given ones.
func (b *builder) read(v lower.Var, besides ...*lower.Item) bool {
	return slices.ContainsFunc(b.todo, func(it *lower.Item) bool {
		return (slices.Contains(it.Args, v) || slices.Contains(it.Keys, v)) && !slices.Contains(besides, it)
	})
}

// expand turns those of the variables that are held as sets into elements.
func (b *builder) expand(vars ...lower.Var) {
	for _, v := range vars {
		if set := b.vars[v].set; set != none {
			b.decodeEarly()
			b.spend(b.vars[v].size, b.vars[v].size)
			b.bindID(v, b.result(Op{Kind: Expand, In: []Slot{set}, Var: &b.rule.Vars[v]}, idType))
		}
	}
}

// decodeEarly fetches the values that arithmetic will need before the bindings
// multiply.
func (b *builder) decodeEarly() {
	for _, it := range b.todo {
		for _, v := range it.Args {
			if it.Kind == lower.Compute && b.vars[v].id != none {
				b.value(v)
			}
		}
	}
}

func (b *builder) id(v lower.Var) Slot {
	b.expand(v)
	variable, at := &b.rule.Vars[v], &b.vars[v]
	if variable.Const != nil {
		return b.result(Op{Kind: FillID, Dict: variable.Dict, Const: variable.Const}, idType)
	}
	if at.id == none {
		at.id, at.unsure = b.result(Op{Kind: Find, Dict: variable.Dict, In: []Slot{at.value}}, idType), true
	}
	return at.id
}

// intern is id for a head, where a new value needs a new id.
func (b *builder) intern(v lower.Var) Slot {
	if at := b.vars[v]; at.id == none || at.unsure {
		if variable := b.rule.Vars[v]; variable.Const != nil {
			return b.result(Op{Kind: InternID, Rel: b.rule.Head.Rel, Dict: variable.Dict, Const: variable.Const}, idType)
		}
		id := b.result(Op{Kind: Intern, Rel: b.rule.Head.Rel, Dict: b.rule.Vars[v].Dict, In: []Slot{b.value(v)}}, idType)
		b.vars[v].id, b.vars[v].unsure = id, false
	}
	return b.vars[v].id
}

func (b *builder) value(v lower.Var) Slot {
	b.expand(v)
	variable, at := &b.rule.Vars[v], &b.vars[v]
	if variable.Const != nil {
		return b.result(Op{Kind: Fill, Const: variable.Const}, variable.Type)
	}
	if at.value == none {
		at.value = b.result(Op{Kind: Decode, Dict: variable.Dict, In: []Slot{at.id}}, variable.Type)
	}
	return at.value
}

func (b *builder) ids(vars []lower.Var) []Slot    { return b.each(vars, b.id) }
func (b *builder) values(vars []lower.Var) []Slot { return b.each(vars, b.value) }

func (b *builder) each(vars []lower.Var, form func(lower.Var) Slot) []Slot {
	b.expand(vars...)
	slots := make([]Slot, len(vars))
	for i, v := range vars {
		slots[i] = form(v)
	}
	return slots
}

// sure reports whether v is at hand as the id of a known value.
func (b *builder) sure(v lower.Var) bool {
	at := b.vars[v]
	return at.set != none || at.id != none && !at.unsure
}
