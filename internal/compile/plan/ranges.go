package plan

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/sorted"
	"github.com/fpop/fpop/internal/value/kernel"
)

// Span is what a Range asks of a group's entries.
type Span struct {
	// Order lacks the values of its columns, which are those of Dicts.
	sorted.Order
	Dicts  [2]int
	Limits []Limit
	Take   sorted.Take
	// Tests are the inequalities that it stands for.
	Tests []*lower.Item
}

// Limit is a bound on the first column of a span, or on the second. It does not apply to a
// binding for which one of Unless is vec.None.
type Limit struct {
	Value                 Slot
	Unless                []Slot
	Lower, Strict, Second bool
}

// inequality is a test seen as a bound on an open variable. That is either one side of it, or
// argument arg of the sum or difference via.
type inequality struct {
	test, via *lower.Item
	arg       int
	other     lower.Var
	lower     bool
}

func (q *inequality) operand() lower.Var { return q.via.Args[1-q.arg] }

// inequalities returns the tests still to be done that bound v.
func (b *builder) inequalities(v lower.Var) (found []inequality) {
	for _, it := range b.todo {
		for side := 0; it.Kind == lower.Test && it.Source.Inequality != nil && side < 2; side++ {
			q := inequality{test: it, other: it.Args[1-side], lower: side != it.Source.Inequality.Lesser}
			if q.via, q.arg = b.unknown(b.origin(it.Args[side])); q.via != nil && q.via.Args[q.arg] == v {
				q.lower = q.lower == (q.arg < q.via.Shifts)
			} else if q.via = nil; it.Args[side] != v || q.other == v {
				continue
			}
			found = append(found, q)
		}
	}
	return found
}

// origin returns the computed variable that a Let is about to give to v, or else v.
func (b *builder) origin(v lower.Var) lower.Var {
	for _, it := range b.todo {
		if it.Binds && it.Order == nil && it.Args[0] == v && b.definition(it.Args[1]) != nil {
			return it.Args[1]
		}
	}
	return v
}

// valueRange is a way to join an atom through an ordered index.
type valueRange struct {
	// on is the variable that it is sorted by, and second another with one bound, if any.
	on, second   lower.Var
	bounds, also []inequality
	take         sorted.Take
	size         float64
}

// rangeOf returns nil unless inequalities spare the atom most of its matches.
func (b *builder) rangeOf(atom *lower.Item, mask store.Mask, fanout float64) (best *valueRange) {
	const leastForOne, least = 3, 8
	if b.Samples == nil || fanout < leastForOne || !slices.ContainsFunc(b.todo, func(it *lower.Item) bool { return it.Source.Inequality != nil }) {
		return nil
	}
	_, rest := cut(atom.Keys, mask)
	present := fanout / b.growth(atom.Rel) // if the groups do grow, there will be another plan
	for _, v := range rest {
		if r := b.rangeOn(v, atom, rest, fanout); r != nil && (present >= least || r.take != sorted.Every && present >= leastForOne) && (best == nil || r.size < best.size) {
			best = r
		}
	}
	return best
}

func (b *builder) rangeOn(v lower.Var, atom *lower.Item, rest []lower.Var, fanout float64) *valueRange {
	every := b.inequalities(v)
	// Some value passes a lone inequality just if the furthest does, whatever it is compared with.
	if len(every) == 1 && every[0].via == nil && !b.exact && !slices.Contains(rest, every[0].other) && b.onlyFor(every, atom, rest) &&
		!slices.ContainsFunc(rest, b.isGoal) {
		return &valueRange{on: v, take: furthest(every[0].lower), also: every, second: v, size: 1}
	}
	known := func(v lower.Var) []inequality {
		return slices.DeleteFunc(b.inequalities(v), func(q inequality) bool { return !b.bound(q.other) })
	}
	r := &valueRange{on: v, second: v, bounds: known(v), size: fanout / 3}
	if len(r.bounds) == 0 {
		return nil
	}
	narrow := slices.ContainsFunc(r.bounds, func(q inequality) bool { return q.lower != r.bounds[0].lower || b.clock(q, atom) >= 0 })
	for _, w := range rest {
		for _, q := range known(w) {
			if !narrow && w != v && q.lower != r.bounds[0].lower {
				r.second, r.also, narrow = w, []inequality{q}, true
			}
		}
	}
	if narrow {
		r.size = math.Sqrt(math.Sqrt(fanout)) * float64(1+len(r.also))
	}
	limits := slices.Concat(r.bounds, r.also)
	switch {
	case all(limits, func(q inequality) bool { return b.constant(q.other) && (q.via == nil || b.constant(q.operand())) }):
		return nil // one pass is cheaper than sorting
	case !b.onlyFor(limits, atom, rest):
	case !b.exact && !slices.ContainsFunc(rest, b.isGoal):
		r.take, r.size = sorted.Least, 1
	case b.extreme != sorted.Every && b.isGoal(v):
		r.take, r.size = b.extreme, 1
	}
	return r
}

func furthest(up bool) sorted.Take {
	if up {
		return sorted.Greatest
	}
	return sorted.Least
}

func (b *builder) isGoal(v lower.Var) bool { return slices.Contains(b.goals, v) }

// onlyFor reports whether no item but some plain inequalities reads what an atom binds.
func (b *builder) onlyFor(limits []inequality, atom *lower.Item, rest []lower.Var) bool {
	besides := []*lower.Item{atom}
	for _, q := range limits {
		if besides = append(besides, q.test); q.via != nil {
			return false
		}
	}
	return !slices.ContainsFunc(atom.Values, b.needed) && all(rest, func(v lower.Var) bool { return lower.Count(rest, v) == 1 && !b.read(v, besides...) })
}

// joinRange finds the entries of a group that lie in a range.
func (b *builder) joinRange(atom *lower.Item, mask store.Mask, r *valueRange) {
	_, rest := cut(atom.Keys, mask)
	span := &Span{Take: r.take, Dicts: [2]int{b.rule.Vars[r.on].Dict, b.rule.Vars[r.second].Dict}}
	limits := r.bounds
	first := slices.Concat(r.bounds, r.also)[0]
	span.First = sorted.Column{At: slices.Index(rest, r.on), Ordering: ordering(first)}
	if r.second != r.on {
		span.Second, span.Up = sorted.Column{At: slices.Index(rest, r.second), Ordering: ordering(r.also[0])}, r.also[0].lower
		limits = slices.Concat(limits, r.also)
	}
	for _, q := range limits {
		if b.expand(q.other); q.via != nil {
			b.expand(q.operand())
		}
	}
	b.spend(1, b.hits(atom, mask))
	cost := b.plan.cost
	group := b.lookup(atom, mask)
	if b.plan.Start == Whole && HasClock(b.rule) {
		b.plan.cost = cost // the first tick would have to wait for the index
	}
	for i, q := range limits {
		limit := b.limit(q, b.value)
		limit.Second, span.Tests = i >= len(r.bounds), append(span.Tests, q.test)
		span.Limits = append(span.Limits, limit)
		if column := b.clock(q, atom); column >= 0 && !limit.Second {
			span.Limits = append(span.Limits, b.sinceReplaced(q, column))
		}
	}
	op := Op{Kind: Range, Rel: atom.Rel, Mask: mask, In: []Slot{group}, Span: span, Item: atom}
	for _, limit := range span.Limits {
		op.In = append(append(op.In, limit.Value), limit.Unless...)
	}
	for _, q := range limits {
		if q.via == nil {
			b.done(q.test)
		}
	}
	const seek = 8
	b.done(atom)
	b.spend(seek+r.size/4, 1)
	b.entries(atom, rest, b.result(op, idType), r.size)
}

func ordering(q inequality) kernel.Ordering { return q.test.Source.Inequality.Ordering }

// limit returns the bound that an inequality sets, given the values of its bound variables.
// Where moving a term to the other side overflows there is none, so that test is still made.
func (b *builder) limit(q inequality, value func(lower.Var) Slot) Limit {
	limit := Limit{Value: value(q.other), Lower: q.lower, Strict: q.test.Source.Inequality.Strict}
	if q.via != nil {
		out := []Slot{b.slot(b.rule.Vars[q.other].Type), b.slot(idType)}
		b.emit(Op{Kind: Undo, Column: q.arg, In: []Slot{limit.Value, value(q.operand())}, Out: out, Item: q.via})
		limit.Value, limit.Unless = out[0], out[1:]
	}
	return limit
}
