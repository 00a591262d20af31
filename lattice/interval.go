package lattice

import (
	"fmt"
	"slices"
)

// An Interval is the numbers between two bounds, which are included and may be
// infinite. The zero Interval is empty.
//
// Its arithmetic is that of mathematics, not of wrapping machine integers: a bound
// that would not fit T moves outwards. Floating-point bounds round as usual. A NaN
// bound spreads to every result, which a solver then refuses.
type Interval[T Number] struct {
	low, high bound[T]
	inhabited bool
}

// Between is the numbers from low to high, and empty if low is above high.
func Between[T Number](low, high T) Interval[T] { return interval(boundOf(low), boundOf(high)) }

// AtLeast is the numbers from low up.
func AtLeast[T Number](low T) Interval[T] { return interval(boundOf(low), infinity[T](1)) }

// AtMost is the numbers from high down.
func AtMost[T Number](high T) Interval[T] { return interval(infinity[T](-1), boundOf(high)) }

// Unbounded is all numbers.
func Unbounded[T Number]() Interval[T] { return interval(infinity[T](-1), infinity[T](1)) }

func interval[T Number](low, high bound[T]) Interval[T] {
	if high.leq(low) && high != low {
		return Interval[T]{}
	}
	if low.beyond > 0 {
		_, greatest := limits[T]()
		low = bound[T]{value: greatest}
	}
	if high.beyond < 0 {
		least, _ := limits[T]()
		high = bound[T]{value: least}
	}
	return Interval[T]{low, high, true}
}

// Empty reports whether i holds no number.
func (i Interval[T]) Empty() bool { return !i.inhabited }

// Low returns the least number, if there is one.
func (i Interval[T]) Low() (T, bool) { return i.low.value, i.inhabited && i.low.beyond == 0 }

// High returns the greatest number, if there is one.
func (i Interval[T]) High() (T, bool) { return i.high.value, i.inhabited && i.high.beyond == 0 }

// Has reports whether v is in i.
func (i Interval[T]) Has(v T) bool { return Between(v, v).SubsetOf(i) }

// SubsetOf reports whether every number of i is in other.
func (i Interval[T]) SubsetOf(other Interval[T]) bool {
	return i.Empty() || other.inhabited && other.low.leq(i.low) && i.high.leq(other.high)
}

// Hull returns the least interval that holds both.
func (i Interval[T]) Hull(other Interval[T]) Interval[T] {
	switch {
	case i.Empty() || isNaN(other):
		return other
	case other.Empty() || isNaN(i):
		return i
	}
	low, _ := sorted(i.low, other.low)
	_, high := sorted(i.high, other.high)
	return interval(low, high)
}

// Intersect returns the numbers of both.
func (i Interval[T]) Intersect(other Interval[T]) Interval[T] {
	_, low := sorted(i.low, other.low)
	high, _ := sorted(i.high, other.high)
	return i.unlessEmpty(other, low, high)
}

// Add returns an interval that holds each number of i plus each of other.
func (i Interval[T]) Add(other Interval[T]) Interval[T] {
	return i.unlessEmpty(other, i.low.add(other.low), i.high.add(other.high))
}

// Sub returns an interval that holds each number of i minus each of other.
func (i Interval[T]) Sub(other Interval[T]) Interval[T] {
	return i.unlessEmpty(other, i.low.sub(other.high), i.high.sub(other.low))
}

// Mul returns an interval that holds each number of i times each of other.
func (i Interval[T]) Mul(other Interval[T]) Interval[T] {
	corners := []bound[T]{i.low.mul(other.low), i.low.mul(other.high), i.high.mul(other.low), i.high.mul(other.high)}
	return i.unlessEmpty(other, slices.MinFunc(corners, bound[T].compare), slices.MaxFunc(corners, bound[T].compare))
}

func (i Interval[T]) unlessEmpty(other Interval[T], low, high bound[T]) Interval[T] {
	switch {
	case isNaN(i) || isNaN(other):
		return i.Hull(other)
	case i.Empty() || other.Empty():
		return Interval[T]{}
	default:
		return interval(low, high)
	}
}

// Equal reports whether i == other. It is there for go-cmp.
func (i Interval[T]) Equal(other Interval[T]) bool { return i == other }

// String prints the bounds in brackets, such as [0, +Inf], or [] if i is empty.
func (i Interval[T]) String() string {
	if i.Empty() {
		return "[]"
	}
	return fmt.Sprintf("[%v, %v]", i.low, i.high)
}

// Intervals joins intervals to their hull. Its widening takes a bound that keeps
// moving to the next of the given stops, and past the last to infinity, so that a
// counting loop ends. It panics if a stop is NaN.
func Intervals[T Number](stops ...T) Lattice[Interval[T]] {
	rungs := []bound[T]{infinity[T](-1), infinity[T](1)}
	for _, stop := range stops {
		if isNaN(stop) {
			panic("lattice: a stop of Intervals is NaN; leave it out")
		}
		rungs = append(rungs, boundOf(stop))
	}
	slices.SortFunc(rungs, bound[T].compare)
	widen := func(old, next Interval[T]) Interval[T] {
		if next = old.Hull(next); old.Empty() {
			return next
		}
		if place, onRung := slices.BinarySearchFunc(rungs, next.low, bound[T].compare); next.low != old.low && !onRung {
			next.low = rungs[place-1]
		}
		if place, _ := slices.BinarySearchFunc(rungs, next.high, bound[T].compare); next.high != old.high {
			next.high = rungs[place]
		}
		return next
	}
	return New(Funcs[Interval[T]]{
		Name: "Intervals", Leq: Interval[T].SubsetOf, Join: Interval[T].Hull, Meet: Interval[T].Intersect, Widen: widen,
		Bottom: always(Interval[T]{}), Top: Unbounded[T],
	})
}
