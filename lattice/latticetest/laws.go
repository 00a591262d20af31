package latticetest

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
)

// laws has a method for each law, which says how the given values break it.
type laws[T any] struct{ lattice.Funcs[T] }

// related adds values that are comparable with the given ones, as random ones seldom are.
func (l laws[T]) related(a, b, c T) []T {
	values := []T{a, b, c}
	for _, combine := range []func(a, b T) T{l.Join, l.Meet} {
		if combine != nil {
			ab := combine(a, b)
			values = append(values, ab, combine(ab, c))
		}
	}
	for _, end := range []func() T{l.Bottom, l.Top} {
		if end != nil {
			values = append(values, end())
		}
	}
	return values
}

// check takes the laws in turn, because each relies on those before it.
func (l laws[T]) check(a, b, c T) error {
	values := l.related(a, b, c)
	for _, law := range []func(a, b T, others []T) error{l.reflexive, l.transitive, l.join, l.meet, l.compare, l.ends, l.widen} {
		for _, a := range values {
			for _, b := range values {
				if err := law(a, b, values); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (l laws[T]) reflexive(a, _ T, _ []T) error {
	if !l.Leq(a, a) {
		return fmt.Errorf("Leq(%v, %v) is false, but a value must be at or below itself", a, a)
	}
	return nil
}

func (l laws[T]) transitive(a, b T, others []T) error {
	if !l.Leq(a, b) {
		return nil
	}
	for _, c := range others {
		if l.Leq(b, c) && !l.Leq(a, c) {
			return fmt.Errorf("Leq(%[1]v, %[2]v) and Leq(%[2]v, %[3]v) are true but Leq(%[1]v, %[3]v) is false; an order must be transitive", a, b, c)
		}
	}
	return nil
}

func (l laws[T]) join(a, b T, others []T) error {
	return nearestBound("Join", l.Join, "above", l.Leq, a, b, others)
}

func (l laws[T]) meet(a, b T, others []T) error {
	return nearestBound("Meet", l.Meet, "below", func(a, b T) bool { return l.Leq(b, a) }, a, b, others)
}

// nearestBound is the one law of a join or a meet: from it follows that combine is
// idempotent, commutative and associative.
func nearestBound[T any](name string, combine func(a, b T) T, side string, leq func(a, b T) bool, a, b T, others []T) error {
	if combine == nil {
		return nil
	}
	bound := combine(a, b)
	if !leq(a, bound) || !leq(b, bound) {
		return fmt.Errorf("%s(%v, %v) is %v, which by Leq is not at or %s both", name, a, b, bound, side)
	}
	for _, c := range others {
		if leq(a, c) && leq(b, c) && !leq(bound, c) {
			return fmt.Errorf("%s(%v, %v) is %v, though %v is already at or %s both; it must give the nearest such value", name, a, b, bound, c, side)
		}
	}
	return nil
}

func (l laws[T]) compare(a, b T, _ []T) error {
	if l.Compare == nil {
		return nil
	}
	if sign, below, above := l.Compare(a, b), l.Leq(a, b), l.Leq(b, a); below != (sign <= 0) || above != (sign >= 0) {
		return fmt.Errorf("Compare(%v, %v) is %d, but Leq is %t, and the other way round %t; they must agree, so only a total order has a Compare", a, b, sign, below, above)
	}
	return nil
}

func (l laws[T]) ends(a, _ T, _ []T) error {
	if l.Bottom != nil && !l.Leq(l.Bottom(), a) {
		return fmt.Errorf("Bottom() is %v, which by Leq is not at or below %v", l.Bottom(), a)
	}
	if l.Top != nil && !l.Leq(a, l.Top()) {
		return fmt.Errorf("Top() is %v, which by Leq is not at or above %v", l.Top(), a)
	}
	return nil
}

func (l laws[T]) widen(old, next T, _ []T) error {
	if l.Widen == nil || !l.Leq(old, next) {
		return nil
	}
	if widened := l.Widen(old, next); !l.Leq(next, widened) {
		return fmt.Errorf("Widen(%v, %v) is %v, which by Leq is not at or above both", old, next, widened)
	}
	return nil
}

// wideningEnds widens along the slowest climb that a sample of the values allows.
func (l laws[T]) wideningEnds(values *rapid.Generator[T]) error {
	// Without widening, a sample of this size from a wide range takes hundreds of steps.
	const sampleSize, mostSteps = 1000, 100
	if l.Widen == nil || l.Join == nil {
		return nil
	}
	sample := make([]T, sampleSize)
	for seed := range sample {
		sample[seed] = values.Example(seed)
	}
	reached := sample[0]
	for _, v := range sample {
		if l.Leq(v, reached) {
			reached = v
		}
	}
	for step := 0; ; step++ {
		next, ok := l.smallestStep(reached, sample)
		if !ok {
			return nil
		}
		widened := l.Widen(reached, next)
		if step == mostSteps {
			return fmt.Errorf("Widen(%v, %v) is %v, and is still rising after %d steps; it must jump to a limit in every direction that values can grow",
				reached, next, widened, mostSteps)
		}
		reached = widened
	}
}

// smallestStep returns a least join of from with one of the values that is not below it.
func (l laws[T]) smallestStep(from T, values []T) (next T, ok bool) {
	for _, v := range values {
		if l.Leq(v, from) {
			continue
		}
		if joined := l.Join(from, v); !ok || l.Leq(joined, next) {
			next, ok = joined, true
		}
	}
	return next, ok
}
