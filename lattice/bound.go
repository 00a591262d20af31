package lattice

import (
	"cmp"
	"fmt"
	"math"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/value/kernel"
)

// Number is an integer or floating-point type, or a type defined from one.
type Number interface {
	constraints.Integer | constraints.Float
}

// bound is a number, or an infinity where beyond is -1 or 1. A result that does
// not fit T is the infinity on its side.
type bound[T Number] struct {
	value  T
	beyond int8
}

func infinity[T Number](sign int) bound[T] { return bound[T]{beyond: int8(sign)} }

func boundOf[T Number](v T) bound[T] {
	if math.IsInf(float64(v), 0) {
		return infinity[T](cmp.Compare(v, 0))
	}
	return bound[T]{value: v}
}

// leq is false of a NaN.
func (a bound[T]) leq(b bound[T]) bool {
	return a.beyond < b.beyond || a.beyond == b.beyond && a.value <= b.value
}

func (a bound[T]) compare(b bound[T]) int {
	return cmp.Or(cmp.Compare(a.beyond, b.beyond), cmp.Compare(a.value, b.value))
}

func (a bound[T]) sign() int { return a.compare(bound[T]{}) }

func sorted[T Number](a, b bound[T]) (lesser, greater bound[T]) {
	if a.compare(b) <= 0 {
		return a, b
	}
	return b, a
}

// add must not be given opposite infinities.
func (a bound[T]) add(b bound[T]) bound[T] {
	switch sum := a.value + b.value; {
	case a.beyond != 0 || b.beyond != 0:
		return bound[T]{beyond: cmp.Or(a.beyond, b.beyond)}
	case b.value > 0 && sum < a.value, b.value < 0 && sum > a.value:
		return infinity[T](b.sign())
	default:
		return boundOf(sum)
	}
}

// sub must not be given equal infinities.
func (a bound[T]) sub(b bound[T]) bound[T] {
	switch difference := a.value - b.value; {
	case a.beyond != 0 || b.beyond != 0:
		return bound[T]{beyond: cmp.Or(a.beyond, -b.beyond)}
	case b.value > 0 && difference > a.value, b.value < 0 && difference < a.value:
		return infinity[T](-b.sign())
	default:
		return boundOf(difference)
	}
}

func (a bound[T]) mul(b bound[T]) bound[T] {
	switch sign, product := a.sign()*b.sign(), a.value*b.value; {
	case sign == 0:
		return bound[T]{}
	case a.beyond != 0 || b.beyond != 0,
		!kernel.IsFloat[T]() && (product/a.value != b.value || cmp.Compare(product, 0) != sign):
		return infinity[T](sign)
	default:
		return boundOf(product)
	}
}

// limits returns the least and greatest finite values of T.
func limits[T Number]() (least, greatest T) {
	if kernel.IsFloat[T]() {
		wide, narrow := math.MaxFloat64, math.MaxFloat32
		if greatest = T(wide); math.IsInf(float64(greatest), 0) {
			greatest = T(narrow)
		}
		return -greatest, greatest
	}
	for greatest*2+1 > greatest {
		greatest = greatest*2 + 1
	}
	return greatest + 1, greatest
}

func (a bound[T]) String() string {
	if a.beyond != 0 {
		return fmt.Sprint(math.Inf(int(a.beyond)))
	}
	return fmt.Sprint(a.value)
}
