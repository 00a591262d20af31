package kernel

import (
	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/value/vec"
)

// Number is a type with checked arithmetic.
type Number interface {
	constraints.Integer | constraints.Float
}

// IsFloat reports whether T is a floating-point type.
func IsFloat[T Number]() bool { return T(1)/2 != 0 }

func finite[T Number](v T) bool { return v*0 == 0 }

// overflowed reports whether finite operands gave an infinite result.
func overflowed[T Number](a, b, result T) bool { return !finite(result) && finite(a) && finite(b) }

func overflow[T Number](a T, operator string, b T) fault.Stop {
	return fault.Stop{Err: fault.New(fault.ErrOverflow, "%v %s %v does not fit in %T; use a wider type or guard the rule", a, operator, b, a)}
}

// Add is the [Func] for a + b.
func Add[T Number](_ Poller, out vec.Vec, args []vec.Vec, n int) {
	as, bs := pair[T](args, n)
	sums := vec.Sized[T](out, n)[:len(as)]
	for i, a := range as {
		b := bs[i]
		sum := a + b
		if IsFloat[T]() && overflowed(a, b, sum) || !IsFloat[T]() && (sum < a) != (b < 0) {
			panic(overflow(a, "+", b))
		}
		sums[i] = sum
	}
}

// Sub is the [Func] for a - b.
func Sub[T Number](_ Poller, out vec.Vec, args []vec.Vec, n int) {
	as, bs := pair[T](args, n)
	differences := vec.Sized[T](out, n)[:len(as)]
	for i, a := range as {
		b := bs[i]
		difference := a - b
		if IsFloat[T]() && overflowed(a, b, difference) || !IsFloat[T]() && (difference > a) != (b < 0) {
			panic(overflow(a, "-", b))
		}
		differences[i] = difference
	}
}

// Mul is the [Func] for a * b.
func Mul[T Number](_ Poller, out vec.Vec, args []vec.Vec, n int) {
	as, bs := pair[T](args, n)
	products := vec.Sized[T](out, n)[:len(as)]
	for i, a := range as {
		b := bs[i]
		product := a * b
		// Division alone misses -1 times the least integer.
		if IsFloat[T]() && overflowed(a, b, product) ||
			!IsFloat[T]() && a != 0 && (product/a != b || a < 0 && b < 0 && product < 0) {
			panic(overflow(a, "*", b))
		}
		products[i] = product
	}
}

func byZero[T Number](a T, operator string) fault.Stop {
	return fault.Stop{Err: fault.New(fault.ErrDivision, "%v %s 0 has no value; write a premise such as rule.Ne on the divisor before it", a, operator)}
}

// Div is the [Func] for a / b.
func Div[T Number](_ Poller, out vec.Vec, args []vec.Vec, n int) {
	as, bs := pair[T](args, n)
	quotients := vec.Sized[T](out, n)[:len(as)]
	for i, a := range as {
		b := bs[i]
		if b == 0 {
			panic(byZero(a, "/"))
		}
		quotient := a / b
		// Of integers, only the least divided by -1 does not fit.
		if IsFloat[T]() && overflowed(a, b, quotient) || a < 0 && b < 0 && quotient < 0 {
			panic(overflow(a, "/", b))
		}
		quotients[i] = quotient
	}
}

// Mod is the [Func] for a % b.
func Mod[T constraints.Integer](_ Poller, out vec.Vec, args []vec.Vec, n int) {
	as, bs := pair[T](args, n)
	remainders := vec.Sized[T](out, n)[:len(as)]
	for i, a := range as {
		if bs[i] == 0 {
			panic(byZero(a, "%"))
		}
		remainders[i] = a % bs[i]
	}
}

// Undo returns what gives each argument from the result and the other: for a sum, which shifts
// with both, or for a difference, which shifts with one. There is none for anything else.
func Undo[T Number](shifts int) [2]Func {
	switch shifts {
	case 2:
		return [2]Func{Sub[T], Sub[T]}
	case 1:
		return [2]Func{Add[T], func(p Poller, out vec.Vec, args []vec.Vec, n int) { Sub[T](p, out, []vec.Vec{args[1], args[0]}, n) }}
	default:
		return [2]Func{}
	}
}
