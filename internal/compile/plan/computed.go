package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// computedKey is an equation between a bound variable and the result of a part.
type computedKey struct {
	part
	known, result lower.Var
	test          *lower.Item
	// matches estimates the solutions that share a key.
	matches float64
}

// open reports whether a variable is yet to be bound, or to be picked from a set that the feed supplied.
func (b *builder) open(v lower.Var) bool {
	return !b.bound(v) || b.vars[v].set != none && b.vars[v].fed && !b.vars[v].made
}

// computedKey returns an equation that would otherwise be tried on many solutions of the items
// before it, or nil. Of several on the same atoms it takes the last, whose part has the others.
func (b *builder) computedKey() (key *computedKey) {
	const least = 8
	for i := 0; b.repeated() && i < len(b.todo) && (key == nil || b.todo[i].Kind != lower.Atom); i++ {
		known, result, ok := b.equated(b.todo[i])
		if !ok || b.constant(known) {
			continue
		}
		items := b.arithmeticOn(result)
		if items == nil {
			items = slices.Clone(b.todo[:slices.Index(b.todo, b.definition(result))+1])
		}
		if p, size := b.keyedPart(items, known); size >= least {
			key = &computedKey{p, known, result, b.todo[i], 2}
			if b.vars[known].from != nil {
				key.matches = max(2, min(size/4, size/b.distinct(known)))
			}
		}
	}
	return key
}

// arithmeticOn returns the built-in arithmetic that gives v, after an atom that has all its
// open arguments. It returns nil if there is more to it.
func (b *builder) arithmeticOn(v lower.Var) (items []*lower.Item) {
	var leaves []lower.Var
	for open := []lower.Var{v}; len(open) > 0; open = open[1:] {
		switch it := b.definition(open[0]); {
		case it != nil && (!b.speculates(it) || !b.outermost):
			return nil
		case it != nil:
			items, open = append(items, it), append(open, it.Args...)
		case !b.bound(open[0]):
			leaves = append(leaves, open[0])
		}
	}
	for _, atom := range lower.Atoms(b.todo) {
		if len(leaves) > 0 && all(leaves, func(v lower.Var) bool { return slices.Contains(atom.Keys, v) }) {
			slices.Reverse(items)
			return slices.Insert(items, 0, atom)
		}
	}
	return nil
}

// keyedPart is given every item up to a function, so that it sees just what it would have.
// It returns about how many solutions a binding would go through, or 0 if a memo is of no use.
func (b *builder) keyedPart(items []*lower.Item, known lower.Var) (p part, size float64) {
	inAtoms := func(v lower.Var) bool {
		return slices.ContainsFunc(items, func(it *lower.Item) bool { return slices.Contains(it.Keys, v) })
	}
	open := func(v lower.Var) bool { return !b.bound(v) || b.open(v) && !inAtoms(v) }
	around := b.connected(items[len(items)-1], items, open)
	p.beside = slices.DeleteFunc(slices.Clone(items), func(it *lower.Item) bool { return slices.Contains(around, it) })
	items = slices.DeleteFunc(items, func(it *lower.Item) bool { return !slices.Contains(around, it) })
	if p.items = items; !b.independent(p.beside) {
		return p, 0
	}
	for _, atom := range lower.Atoms(items) {
		size = max(size, b.fanout(atom, b.boundColumns(atom)))
	}
	for _, v := range mentioned(items) {
		inAtom := inAtoms(v)
		joins := inAtom || all(items, func(it *lower.Item) bool { return it.Kind == lower.Same || !slices.Contains(it.Args, v) })
		switch at := b.vars[v]; {
		case b.constant(v), !at.bound && !inAtom:
		case !at.bound:
			p.entry = append(p.entry, v)
		case open(v) && b.rows >= 4*b.fedRows:
			p.group, p.entry, size = append(p.group, v), append(p.entry, v), max(size, at.size)
		case open(v), v == known, !joins, !b.sure(v):
			return p, 0
		default:
			p.group = append(p.group, v)
		}
	}
	return p, size * float64(min(1, len(p.entry)))
}

// joinByKey binds the candidates that have the key. Their atoms are checked at once, as
// an id that is out of date may have no value.
func (b *builder) joinByKey(key *computedKey) {
	b.inhabited(key.beside)
	for _, v := range key.group {
		if !slices.Contains(key.entry, v) {
			b.expand(v)
		}
	}
	known := b.value(key.known)
	op, _ := b.memo(&key.part, key.result)
	op.In, op.Item = append(op.In, known), key.test
	op.Memo.Keyed, op.Memo.Dict = true, b.rule.Vars[key.known].Dict
	b.spend(2, 1)
	set := b.result(op, idType)
	b.spend(key.matches, key.matches)
	out := b.idSlots(len(key.entry))
	b.emit(Op{Kind: Expand, In: []Slot{set}, Out: out})
	for i, v := range key.entry {
		b.bindID(v, out[i])
	}
	rows := b.rows
	for _, atom := range lower.Atoms(key.items) {
		b.join(atom)
	}
	b.rows, b.implied = rows, append(slices.Clip(b.implied), append(key.items, key.test)...)
}
