package lattice

import (
	"cmp"
	"fmt"
)

// A Pair is a value of [Product] or [Lexicographic].
type Pair[A, B any] struct {
	A A
	B B
}

// PairOf returns the pair of a and b. It fits rule.Call2.
func PairOf[A, B any](a A, b B) Pair[A, B] { return Pair[A, B]{a, b} }

// String prints the pair in parentheses.
func (p Pair[A, B]) String() string { return fmt.Sprintf("(%v, %v)", p.A, p.B) }

// Product joins each half of a pair on its own. It has a Meet, bottom or top if
// both halves have, and a widening if either has. A half without one is still only
// joined, so it must not rise for ever.
func Product[A, B any](a Lattice[A], b Lattice[B]) Lattice[Pair[A, B]] {
	fa, fb := FuncsOf(a), FuncsOf(b)
	f := pairFuncs("Product", fa, fb)
	f.Leq = func(x, y Pair[A, B]) bool { return fa.Leq(x.A, y.A) && fb.Leq(x.B, y.B) }
	f.Join, f.Meet = halves(fa.Join, fb.Join), halves(fa.Meet, fb.Meet)
	return New(f)
}

// Lexicographic orders pairs by their first halves, and equal ones by their second:
// the shortest route and, of those, the cheapest. It is a total order if both are.
// It panics unless a is a total order or b has a bottom.
func Lexicographic[A, B any](a Lattice[A], b Lattice[B]) Lattice[Pair[A, B]] {
	fa, fb := FuncsOf(a), FuncsOf(b)
	f := pairFuncs("Lexicographic", fa, fb)
	if fa.Compare == nil && fb.Bottom == nil {
		panic(fmt.Sprintf("lattice: %s has no Join where the first halves are incomparable; give %s a Compare or %s a Bottom", f.Name, fa.Name, fb.Name))
	}
	f.Leq = func(x, y Pair[A, B]) bool { return fa.Leq(x.A, y.A) && (!fa.Leq(y.A, x.A) || fb.Leq(x.B, y.B)) }
	f.Join = firstDecides(fa.Leq, fa.Join, fb.Join, fb.Bottom)
	if fa.Meet != nil && fb.Meet != nil && (fa.Compare != nil || fb.Top != nil) {
		f.Meet = firstDecides(func(x, y A) bool { return fa.Leq(y, x) }, fa.Meet, fb.Meet, fb.Top)
	}
	if fa.Compare != nil && fb.Compare != nil {
		f.Compare = func(x, y Pair[A, B]) int { return cmp.Or(fa.Compare(x.A, y.A), fb.Compare(x.B, y.B)) }
	}
	if widen := f.Widen; widen != nil {
		// Once the first half has risen, the second starts afresh.
		f.Widen = func(old, next Pair[A, B]) Pair[A, B] {
			if !fa.Leq(next.A, old.A) {
				old.B = next.B
			}
			return widen(old, next)
		}
	}
	return New(f)
}

// pairFuncs returns what the two orders on pairs have in common.
func pairFuncs[A, B any](name string, a Funcs[A], b Funcs[B]) Funcs[Pair[A, B]] {
	f := Funcs[Pair[A, B]]{Name: name + "(" + a.Name + ", " + b.Name + ")", Bottom: both(a.Bottom, b.Bottom), Top: both(a.Top, b.Top)}
	if a.Widen != nil || b.Widen != nil {
		f.Widen = halves(widening(a), widening(b))
	}
	return f
}

func widening[T any](f Funcs[T]) func(old, next T) T {
	if f.Widen != nil {
		return f.Widen
	}
	return f.Join
}

func both[A, B any](a func() A, b func() B) func() Pair[A, B] {
	if a == nil || b == nil {
		return nil
	}
	return func() Pair[A, B] { return PairOf(a(), b()) }
}

func halves[A, B any](a func(x, y A) A, b func(x, y B) B) func(x, y Pair[A, B]) Pair[A, B] {
	if a == nil || b == nil {
		return nil
	}
	return func(x, y Pair[A, B]) Pair[A, B] { return PairOf(a(x.A, y.A), b(x.B, y.B)) }
}

// firstDecides is the lexicographic join, or with the order reversed its meet.
func firstDecides[A, B any](leq func(x, y A) bool, a func(x, y A) A, b func(x, y B) B, neutral func() B) func(x, y Pair[A, B]) Pair[A, B] {
	return func(x, y Pair[A, B]) Pair[A, B] {
		switch below, above := leq(x.A, y.A), leq(y.A, x.A); {
		case below && above:
			return PairOf(x.A, b(x.B, y.B))
		case below:
			return y
		case above:
			return x
		case neutral == nil:
			// In a total order only a NaN gets here, and the solver reports it.
			return PairOf(a(x.A, y.A), y.B)
		default:
			return PairOf(a(x.A, y.A), neutral())
		}
	}
}
