package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

func (b *builder) boundColumns(atom *lower.Item) (mask store.Mask) {
	for c, v := range atom.Keys {
		if b.bound(v) {
			mask |= 1 << c
		}
	}
	return mask
}

// join plans an atom by what is bound.
func (b *builder) join(atom *lower.Item) {
	mask, shape := b.boundColumns(atom), b.Shapes[atom.Rel]
	prefix, rest := cut(atom.Keys, mask)
	fanout := b.fanout(atom, mask)
	b.spend(fanout)
	b.done(atom)
	if shape.Kind == store.Plain && b.joinSet(atom, mask, rest) {
		return
	}
	if len(rest) == 0 && shape.Kind == store.Plain {
		b.emit(Op{Kind: Member, Rel: atom.Rel, Mask: mask, In: b.ids(prefix), Item: atom})
	} else if found := b.lookup(atom, mask); len(rest) == 0 {
		b.readRows(atom, found)
	} else {
		b.entries(atom, rest, found, fanout)
	}
	for _, v := range prefix {
		b.vars[v].unsure = false
	}
}

func (b *builder) lookup(atom *lower.Item, mask store.Mask) Slot {
	prefix, _ := cut(atom.Keys, mask)
	b.needIndex(atom.Rel, mask)
	return b.result(Op{Kind: Lookup, Rel: atom.Rel, Mask: mask, In: b.ids(prefix), Item: atom}, idType)
}

// joinSet joins an atom with a set as a whole, if that is possible.
func (b *builder) joinSet(atom *lower.Item, mask store.Mask, rest []lower.Var) bool {
	at := -1 // the column of the set that was found last
	for c, v := range atom.Keys {
		if set := b.vars[v].set; set != none && count(atom.Keys, v) == 1 && (at < 0 || set > b.vars[atom.Keys[at]].set) {
			at = c
		}
	}
	if at < 0 {
		return false
	}
	v := atom.Keys[at]
	held := b.vars[v]
	others, _ := cut(atom.Keys, mask&^(1<<at))
	switch {
	case len(rest) == 0 && (!held.fed && !b.editsDerived(atom.Rel) || b.indexed(atom.Rel, mask&^(1<<at))):
		// A fed set is work that was due anyway, and not worth a new index.
		found := b.lookup(atom, mask&^(1<<at))
		b.bindSet(v, b.result(Op{Kind: Intersect, In: []Slot{held.set, found}, Item: atom}, idType), held.size)
		b.vars[v].fed = held.fed
	case len(rest) == 1 && !b.exact && !b.needed(v) && b.needed(rest[0]):
		column := (mask & store.All(at)).Len()
		b.needIndex(atom.Rel, mask)
		op := Op{Kind: Image, Rel: atom.Rel, Mask: mask, Column: column, In: slices.Insert(b.ids(others), column, held.set), Item: atom}
		b.bindSet(rest[0], b.result(op, idType), held.size*b.fanout(atom, mask))
	default:
		return false
	}
	return true
}

// entries binds the rest of an atom from a set of index entries, and reports
// whether it could keep the set whole.
func (b *builder) entries(atom *lower.Item, rest []lower.Var, set Slot, size float64) (whole bool) {
	plain := b.Shapes[atom.Rel].Kind == store.Plain
	if plain && len(rest) == 1 && !b.bound(rest[0]) {
		b.bindSet(rest[0], set, size)
		return true
	}
	matters := func(v lower.Var) bool { return b.bound(v) || b.needed(v) || count(rest, v) > 1 }
	if !b.exact && !slices.ContainsFunc(slices.Concat(rest, atom.Values), matters) {
		return false
	}
	out := b.idSlots(len(rest) + 1)
	if plain {
		out = out[:len(rest)]
	}
	b.decodeEarly()
	b.emit(Op{Kind: Expand, In: []Slot{set}, Out: out})
	if b.unify(rest, out); !plain {
		b.readRows(atom, out[len(rest)])
	}
	return false
}

// readRows binds an atom's values from the number of its key.
func (b *builder) readRows(atom *lower.Item, number Slot) {
	if !b.Shapes[atom.Rel].Chained() {
		b.read(atom, number)
	} else if b.exact || slices.ContainsFunc(atom.Values, b.needed) {
		b.read(atom, b.result(Op{Kind: Rows, Rel: atom.Rel, In: []Slot{number}}, idType))
	}
}

func (b *builder) read(atom *lower.Item, row Slot) {
	for c, v := range atom.Values {
		b.bindValue(v, b.result(Op{Kind: Read, Rel: atom.Rel, Column: c, In: []Slot{row}}, b.rule.Vars[v].Type))
	}
}
