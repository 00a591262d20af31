package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/sorted"
)

// scope plans what is left to do: whatever is ready, and else the best join.
func (b *builder) scope() {
	for len(b.todo) > 0 {
		if it := b.next(); it != nil {
			b.perform(it)
		} else if b.invert() {
			continue
		} else if atoms := lower.Atoms(b.todo); len(atoms) > 0 {
			b.advance(atoms)
		} else {
			// Only a plan that defers facts gets here, leaving the item for later.
			b.todo = b.todo[1:]
		}
	}
}

// next returns the first item that is ready, of those that take the fewest sets apart, or nil.
func (b *builder) next() (best *lower.Item) {
	least := 0.0
	for _, it := range b.todo {
		if !b.ready(it) {
			continue
		}
		growth := 1.0
		for _, v := range it.Args {
			if b.vars[v].set != none {
				growth *= 1 + b.vars[v].size
			}
		}
		if growth == 1 {
			return it
		}
		if best == nil || growth < least {
			best, least = it, growth
		}
	}
	return best
}

// perform plans an item that is ready.
func (b *builder) perform(it *lower.Item) {
	if it.Kind == lower.Compute && slices.ContainsFunc(it.Args, b.open) {
		if key := b.computedKey(); key != nil && slices.Contains(key.items, it) {
			b.joinByKey(key)
			return
		}
	}
	if it.Guarded && !b.inTurn(it) {
		b.speculate(it)
	} else {
		b.item(it)
	}
}

func (b *builder) done(it *lower.Item) {
	b.todo = slices.DeleteFunc(slices.Clone(b.todo), func(other *lower.Item) bool { return other == it })
}

func (b *builder) ready(it *lower.Item) bool {
	switch {
	case it.Kind == lower.Atom, it.Guarded && !b.speculates(it) && !b.inTurn(it):
		return false
	case it.Kind == lower.Same:
		free := func(v lower.Var) bool { return b.bound(v) || !b.rule.Vars[v].Output }
		return slices.ContainsFunc(it.Args, b.bound) && all(it.Args, free)
	default:
		return all(it.Args, b.bound)
	}
}

func (b *builder) item(it *lower.Item) {
	if it.Kind == lower.Absent && b.subtract(it) {
		return
	}
	b.expand(it.Args...)
	b.done(it)
	b.spend(b.price(it))
	switch it.Kind {
	case lower.Compute:
		b.bindValue(it.Out, b.result(Op{Kind: Compute, In: b.values(it.Args), Item: it}, b.rule.Vars[it.Out].Type))
	case lower.Each:
		b.bindValue(it.Out, b.result(Op{Kind: Each, In: b.values(it.Args), Item: it, Once: b.counting}, b.rule.Vars[it.Out].Type))
	case lower.Test:
		b.emit(Op{Kind: Test, In: b.values(it.Args), Item: it})
	case lower.Same, lower.Differ:
		b.compare(it)
	case lower.Absent:
		b.absent(it)
	case lower.Reduce:
		b.reduce(it)
	case lower.Covers:
		sizes := make([]Slot, len(it.Body))
		for i, atom := range it.Body {
			mask := b.boundColumns(atom)
			prefix, _ := cut(atom.Keys, mask)
			sizes[i] = b.result(Op{Kind: Size, Rel: atom.Rel, Mask: mask, In: b.ids(prefix), Item: atom}, idType)
		}
		b.emit(Op{Kind: SameID, In: sizes, Item: it})
	case lower.Atom:
	}
}

// price returns the cost of an item for each binding, and the share that passes.
func (b *builder) price(it *lower.Item) (cost, yield float64) {
	const call = 4
	if cost, yield = 1, 1; it.Calls {
		cost = call
	}
	switch {
	case slices.Contains(b.implied, it):
	case it.Kind == lower.Same && all(it.Args, b.bound):
		yield = passingEqual
	case it.Kind == lower.Test, it.Kind == lower.Absent, it.Kind == lower.Covers:
		yield = passing
	}
	return cost, yield
}

func (b *builder) compare(it *lower.Item) {
	v, w := it.Args[0], it.Args[1]
	if !b.bound(w) {
		v, w = w, v
	}
	shared := b.rule.Vars[v].Dict != lower.NoDict && b.rule.Vars[v].Dict == b.rule.Vars[w].Dict
	switch {
	case !b.bound(v) && shared && b.sure(w):
		b.vars[v] = b.vars[w]
		b.vars[v].from = nil
	case !b.bound(v):
		b.bindValue(v, b.value(w))
		if it.Test != nil {
			// Eq is false of NaN, even where it only passes a value on.
			b.emit(Op{Kind: Test, In: b.values([]lower.Var{v, v}), Item: it})
		}
	case shared && b.sure(v) && b.sure(w):
		b.emit(Op{Kind: SameID, In: b.ids(it.Args), Negate: it.Kind == lower.Differ, Item: it})
	default:
		b.emit(Op{Kind: Test, In: b.values(it.Args), Item: it})
	}
}

// subtract negates an atom for a set as a whole, if there is an index for that.
func (b *builder) subtract(it *lower.Item) bool {
	atom := it.Body[0]
	if len(it.Body) > 1 || b.Samples == nil || b.Shapes[atom.Rel].Kind != store.Plain || !all(atom.Keys, b.bound) {
		return false
	}
	for c, v := range atom.Keys {
		held, mask := b.vars[v], store.All(len(atom.Keys))&^(1<<c)
		if held.set == none || held.size < 4 || lower.Count(atom.Keys, v) > 1 || !b.indexed(atom.Rel, mask) {
			continue
		}
		others, _ := cut(atom.Keys, mask)
		op := Op{Kind: Subtract, Rel: atom.Rel, Mask: mask, In: append(b.ids(others), held.set), Item: atom}
		b.done(it)
		b.spend(2+held.size/8, 1)
		b.bindSet(v, b.result(op, idType), held.size*passing)
		b.vars[v].fed, b.vars[v].made = held.fed, true
		return true
	}
	return false
}

func (b *builder) absent(it *lower.Item) {
	atom := it.Body[0]
	mask := b.boundColumns(atom)
	prefix, rest := cut(atom.Keys, mask)
	repeats := slices.ContainsFunc(rest, func(v lower.Var) bool { return lower.Count(rest, v) > 1 })
	if len(it.Body) > 1 || repeats {
		b.emit(Op{Kind: Absent, Item: it, Body: b.inner(it, nil)})
		return
	}
	op := Op{Kind: Lookup, Rel: atom.Rel, Mask: mask, In: b.ids(prefix), Negate: true, Item: atom}
	if len(rest) == 0 && b.Shapes[atom.Rel].Kind == store.Plain {
		op.Kind = Member
	}
	b.emit(op)
}

func (b *builder) reduce(it *lower.Item) {
	// A key of the head is about to get an id anyway.
	identified := func(v lower.Var) bool { return b.sure(v) || slices.Contains(b.rule.Head.Keys, v) }
	op := Op{Kind: Reduce, Item: it, Once: all(it.Args, identified)}
	if op.Once {
		op.In = b.each(it.Args, b.intern)
	}
	op.Body = b.inner(it, []lower.Var{it.Value})
	b.bindValue(it.Out, b.result(op, b.rule.Vars[it.Out].Type))
}

// inner plans the body of an item, which yields the values of results.
func (b *builder) inner(it *lower.Item, results []lower.Var) []Op {
	in := *b
	in.ops, in.vars, in.todo, in.goals, in.exact = nil, slices.Clone(b.vars), it.Body, results, it.Kind == lower.Reduce
	in.counting, in.outermost, in.memoized, in.detached, in.extreme = in.exact, false, false, false, sorted.Every
	if name := it.Source.Name; in.exact && (name == "Min" || name == "Max") {
		in.extreme = furthest(name == "Max")
	}
	origin := in.result(Op{Kind: Enter}, idType)
	in.scope()
	for v := range in.vars {
		if in.exact && !b.vars[v].bound {
			in.expand(lower.Var(v))
		}
	}
	in.emit(Op{Kind: Leave, In: append([]Slot{origin}, in.values(results)...)})
	return in.ops
}
