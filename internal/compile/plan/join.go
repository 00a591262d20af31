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
	mask, plain := b.boundColumns(atom), b.Shapes[atom.Rel].Kind == store.Plain
	prefix, rest := cut(atom.Keys, mask)
	fanout, hits := b.fanout(atom, mask), b.hits(atom, mask)
	b.plan.Product = b.plan.Product || mask == b.constants(atom) && len(rest) > 0 && len(b.ops) > 1
	defer b.attribute(atom.Keys, atom)
	if r := b.rangeOf(atom, mask, fanout); r != nil {
		b.joinRange(atom, mask, r)
		return
	}
	if b.done(atom); plain && b.joinSet(atom, mask, rest, hits) {
		return
	}
	b.expand(prefix...)
	b.spend(1, hits*min(1, fanout))
	switch {
	case len(rest) == 0 && plain:
		b.emit(Op{Kind: Member, Rel: atom.Rel, Mask: mask, In: b.ids(prefix), Item: atom})
	case len(rest) == 0:
		b.readRows(atom, b.lookup(atom, mask))
	case !b.exact && !b.matters(atom, rest):
		b.exists(atom, mask)
	default:
		b.entries(atom, rest, b.lookup(atom, mask), max(1, fanout))
	}
	for _, v := range prefix {
		b.vars[v].unsure = false
	}
}

// attribute notes an atom as where its variables come from, unless they had fewer values already.
func (b *builder) attribute(vars []lower.Var, atom *lower.Item) {
	for _, v := range vars {
		if b.Samples == nil || atom == nil || b.constant(v) || !b.bound(v) {
			continue
		}
		if s, ok := b.spread(atom, 1<<slices.Index(atom.Keys, v)); b.vars[v].from == nil || ok && s.groups*b.growth(atom.Rel) < b.distinct(v) {
			b.vars[v].from = atom
		}
	}
}

// exists tests that an atom has a match.
func (b *builder) exists(atom *lower.Item, mask store.Mask) {
	if mask == 0 {
		b.result(Op{Kind: Lookup, Rel: atom.Rel, Item: atom}, idType) // which takes no index
	} else {
		b.lookup(atom, mask)
	}
}

func (b *builder) lookup(atom *lower.Item, mask store.Mask) Slot {
	prefix, _ := cut(atom.Keys, mask)
	b.needIndex(atom.Rel, mask)
	return b.result(Op{Kind: Lookup, Rel: atom.Rel, Mask: mask, In: b.ids(prefix), Only: b.only(atom), Item: atom}, idType)
}

// only returns the constants of a wide atom by column. An index copies the other columns of
// each fact, so there it pays to leave out the facts that the atom cannot match.
func (b *builder) only(atom *lower.Item) []*lower.Variable {
	const wide = 5
	if len(atom.Keys) < wide || b.constants(atom) == 0 {
		return nil
	}
	constants := make([]*lower.Variable, len(atom.Keys))
	for c, v := range atom.Keys {
		if b.constant(v) {
			constants[c] = &b.rule.Vars[v]
		}
	}
	return constants
}

// joinSet joins an atom with a set as a whole, if that is possible.
func (b *builder) joinSet(atom *lower.Item, mask store.Mask, rest []lower.Var, hits float64) bool {
	at := -1 // the column of the set that was found last
	for c, v := range atom.Keys {
		if set := b.vars[v].set; set != none && lower.Count(atom.Keys, v) == 1 && (at < 0 || set > b.vars[atom.Keys[at]].set) {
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
		size := min(held.size, b.fanout(atom, mask&^(1<<at)))
		left := min(size, held.size*hits)
		b.spend(2+size/8, min(1, left))
		b.bindSet(v, b.result(Op{Kind: Intersect, In: []Slot{held.set, found}, Item: atom}, idType), max(1, left))
		b.vars[v].made = true
		b.vars[v].fed = held.fed
	case len(rest) == 1 && !b.exact && !b.needed(v) && b.needed(rest[0]):
		column := (mask & store.All(at)).Len()
		b.needIndex(atom.Rel, mask)
		b.expand(others...)
		size := held.size * hits * b.fanout(atom, mask)
		b.spend(held.size+size/4, min(1, size))
		op := Op{Kind: Image, Rel: atom.Rel, Mask: mask, Column: column, In: slices.Insert(b.ids(others), column, held.set), Item: atom}
		b.bindSet(rest[0], b.result(op, idType), max(1, min(size, float64(b.Sizes.Values(b.rule.Vars[rest[0]].Dict)))))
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
	if !b.exact && !b.matters(atom, rest) {
		return false
	}
	width := len(rest)
	if !plain {
		width++
	}
	out := b.expandEntries(set, width, size)
	if b.unify(rest, out); !plain {
		b.readRows(atom, out[len(rest)])
	}
	return false
}

// matters reports whether it makes a difference which entry an atom matches.
func (b *builder) matters(atom *lower.Item, rest []lower.Var) bool {
	return slices.ContainsFunc(slices.Concat(rest, atom.Values), func(v lower.Var) bool { return b.bound(v) || b.needed(v) || lower.Count(rest, v) > 1 })
}

func (b *builder) expandEntries(set Slot, width int, size float64) []Slot {
	out := b.idSlots(width)
	b.decodeEarly()
	b.spend(size, size)
	b.emit(Op{Kind: Expand, In: []Slot{set}, Out: out})
	return out
}

// readRows binds an atom's values from the number of its key.
func (b *builder) readRows(atom *lower.Item, number Slot) {
	if !b.Shapes[atom.Rel].Chained() {
		b.readValues(atom, number)
	} else if b.exact || slices.ContainsFunc(atom.Values, b.needed) {
		b.readValues(atom, b.result(Op{Kind: Rows, Rel: atom.Rel, In: []Slot{number}}, idType))
	}
}

func (b *builder) readValues(atom *lower.Item, row Slot) {
	for c, v := range atom.Values {
		b.bindValue(v, b.result(Op{Kind: Read, Rel: atom.Rel, Column: c, In: []Slot{row}}, b.rule.Vars[v].Type))
	}
}
