// Package poset applies a user's order to columns whose type the engine does
// not know.
package poset

import (
	"fmt"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/scalar"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/lattice"
)

// Traits says what an order can do.
type Traits struct {
	Name                 string
	Joins, Meets, Widens bool
	// Trusted orders are built in: they need no audit, and their equality is ==.
	Trusted bool
	// BestFirst puts greater values first. It is nil unless the order is total.
	BestFirst priority.Order
	// Ascending is a quicker stand-in for cmp.Compare on stored values, or nil.
	Ascending priority.Order
	// Relaxer is nil unless the order is Min or Max.
	Relaxer scalar.Relaxer
}

type naturalOrder interface {
	BestFirst() priority.Order
	Ascending() priority.Order
	scalar.Relaxer
}

// Order is the order of one column.
type Order interface {
	Traits() *Traits
	// Leq reports whether a[i] is at or below b[j].
	Leq(a vec.Vec, i uint32, b vec.Vec, j uint32) bool
	// Sift implements [scalar.Sifter] for any order.
	Sift(stored vec.Vec, rows []uint32, offered vec.Vec, keep []uint32) int
	// Sound reports whether v is at or below itself at each position, which is
	// false of NaN.
	Sound(v vec.Vec, at []uint32) bool
	// Raise joins offered[i] into stored[rows[i]] for each i of at, and returns
	// the front of at, rewritten to the rows that rose.
	Raise(stored vec.Vec, rows []uint32, offered vec.Vec, at []uint32) []uint32
	// Merge is [scalar.Sifter.Merge], for an order that is trusted.
	Merge(stored vec.Vec, present []bool, rows []uint32, offered vec.Vec, risen []uint32) (fresh, raised int)
	// Join makes out hold the join of a[i] and b[j] alone, widened if asked.
	Join(out, a vec.Vec, i uint32, b vec.Vec, j uint32, widen bool)
	// Meet makes out hold the meets of the first n values of a and b.
	Meet(out, a, b vec.Vec, n int)
	// Audit checks the laws of a join on a[i] and b[j].
	Audit(a vec.Vec, i uint32, b vec.Vec, j uint32) error
}

// Equal reports whether a[i] and b[j] are at the same place in the order.
func Equal(o Order, a vec.Vec, i uint32, b vec.Vec, j uint32) bool {
	return o.Leq(a, i, b, j) && o.Leq(b, j, a, i)
}

type order[T any] struct {
	funcs  lattice.Funcs[T]
	traits Traits
	sifter scalar.Sifter[T]
}

// Of returns the order of p.
func Of[T any](p lattice.Poset[T]) Order {
	f := lattice.FuncsOf(p)
	o := &order[T]{funcs: f, traits: Traits{Name: f.Name, Joins: f.Join != nil, Meets: f.Meet != nil, Widens: f.Widen != nil}}
	if f.Compare != nil {
		o.traits.BestFirst = priority.By(func(a, b T) int { return f.Compare(b, a) })
	}
	if natural, ok := p.(naturalOrder); ok {
		o.traits.BestFirst, o.traits.Ascending, o.traits.Relaxer = natural.BestFirst(), natural.Ascending(), natural
	}
	o.sifter, o.traits.Trusted = p.(scalar.Sifter[T])
	return o
}

func (o *order[T]) Traits() *Traits { return &o.traits }

func (o *order[T]) Leq(a vec.Vec, i uint32, b vec.Vec, j uint32) bool {
	return o.funcs.Leq(vec.Values[T](a)[i], vec.Values[T](b)[j])
}

func (o *order[T]) Sift(storedVec vec.Vec, rows []uint32, offeredVec vec.Vec, keep []uint32) int {
	stored, offered := vec.Values[T](storedVec), vec.Values[T](offeredVec)
	if o.sifter != nil {
		return o.sifter.Sift(stored, rows, offered, keep)
	}
	n, leq := 0, o.funcs.Leq
	for i, row := range rows {
		if row == vec.None || !leq(offered[i], stored[row]) {
			keep[n] = uint32(i)
			n++
		}
	}
	return n
}

func (o *order[T]) Sound(v vec.Vec, at []uint32) bool {
	values, leq := vec.Values[T](v), o.funcs.Leq
	if o.sifter != nil {
		return o.sifter.Sound(values, at)
	}
	for _, i := range at {
		if !leq(values[i], values[i]) {
			return false
		}
	}
	return true
}

func (o *order[T]) Raise(storedVec vec.Vec, rows []uint32, offeredVec vec.Vec, at []uint32) []uint32 {
	stored, offered, risen := vec.Values[T](storedVec), vec.Values[T](offeredVec), at[:0]
	if o.sifter != nil {
		return o.sifter.Raise(stored, rows, offered, at)
	}
	for _, i := range at {
		if row := rows[i]; !o.funcs.Leq(offered[i], stored[row]) {
			stored[row] = o.funcs.Join(stored[row], offered[i])
			risen = append(risen, row)
		}
	}
	return risen
}

func (o *order[T]) Merge(stored vec.Vec, present []bool, rows []uint32, offered vec.Vec, risen []uint32) (fresh, raised int) {
	return o.sifter.Merge(vec.Values[T](stored), present, rows, vec.Values[T](offered), risen)
}

func (o *order[T]) Join(out, a vec.Vec, i uint32, b vec.Vec, j uint32, widen bool) {
	old, offered := vec.Values[T](a)[i], vec.Values[T](b)[j]
	next := old
	if !o.funcs.Leq(offered, old) {
		if next = o.funcs.Join(old, offered); widen && o.funcs.Widen != nil {
			next = o.funcs.Widen(old, next)
		}
	}
	vec.Sized[T](out, 1)[0] = next
}

func (o *order[T]) Meet(out, a, b vec.Vec, n int) {
	met, as, bs := vec.Sized[T](out, n), vec.Values[T](a), vec.Values[T](b)
	for i := range met {
		met[i] = o.funcs.Meet(as[i], bs[i])
	}
}

func (o *order[T]) Audit(av vec.Vec, i uint32, bv vec.Vec, j uint32) error {
	if o.sifter != nil || o.funcs.Join == nil {
		return nil
	}
	a, b, leq, join := vec.Values[T](av)[i], vec.Values[T](bv)[j], o.funcs.Leq, o.funcs.Join
	equal := func(x, y T) bool { return leq(x, y) && leq(y, x) }
	var broken string
	switch ab := join(a, b); {
	case !equal(join(b, b), b):
		broken = fmt.Sprintf("Join(%v, %v) is %v, but joining a value with itself must change nothing", b, b, join(b, b))
	case !leq(a, ab) || !leq(b, ab):
		broken = fmt.Sprintf("Join(%v, %v) is %v, which by Leq is not at or above both", a, b, ab)
	case !equal(join(b, a), ab):
		broken = fmt.Sprintf("Join(%v, %v) is %v, but the other way round it is %v", a, b, ab, join(b, a))
	case leq(a, b) && !leq(ab, b):
		broken = fmt.Sprintf("Join(%v, %v) is %v, though %v is already above both", a, b, ab, b)
	default:
		return nil
	}
	return fault.New(fault.ErrLattice, "in %s, %s; check it with latticetest, and use rule.Sum or rule.Fold to add values up", o.traits.Name, broken)
}
