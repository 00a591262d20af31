package lattice

import "fmt"

// A Constant is what is known of a value: nothing yet, that it is always one
// value, or that it varies. The zero Constant is the first, the bottom of [Flat].
type Constant[T comparable] struct {
	value  T
	height uint8
}

const (
	undefined = iota
	known
	varying
)

// Known is the constant v.
func Known[T comparable](v T) Constant[T] { return Constant[T]{v, known} }

// Varying is no one constant, the top of [Flat].
func Varying[T comparable]() Constant[T] { return Constant[T]{height: varying} }

// Value returns the constant, if there is exactly one.
func (c Constant[T]) Value() (T, bool) { return c.value, c.height == known }

// Varies reports whether c is [Varying].
func (c Constant[T]) Varies() bool { return c.height == varying }

// String prints Known(v), Varying or Undefined.
func (c Constant[T]) String() string {
	switch c.height {
	case known:
		return fmt.Sprintf("Known(%v)", c.value)
	case varying:
		return "Varying"
	default:
		return "Undefined"
	}
}

// Flat joins two different constants to [Varying].
func Flat[T comparable]() Lattice[Constant[T]] { return flat[T]{} }

type flat[T comparable] struct{}

func (flat[T]) String() string      { return "Flat" }
func (flat[T]) Bottom() Constant[T] { return Constant[T]{} }
func (flat[T]) Top() Constant[T]    { return Varying[T]() }

func (flat[T]) Leq(a, b Constant[T]) bool {
	return a.height < b.height || a.height == b.height && a.value == b.value
}

func (l flat[T]) Join(a, b Constant[T]) Constant[T] { return l.either(a, b, b, a, l.Top()) }
func (l flat[T]) Meet(a, b Constant[T]) Constant[T] { return l.either(a, b, a, b, l.Bottom()) }

func (l flat[T]) either(a, b, ifBelow, ifAbove, otherwise Constant[T]) Constant[T] {
	switch {
	case l.Leq(a, b):
		return ifBelow
	case l.Leq(b, a):
		return ifAbove
	default:
		return otherwise
	}
}

// Sift, Raise, Merge and Sound let the engine handle a batch without a call for each value.

func (l flat[T]) Sift(stored []Constant[T], rows []uint32, offered []Constant[T], keep []uint32) int {
	n := 0
	for i, row := range rows {
		if uint(row) >= uint(len(stored)) || !l.Leq(offered[i], stored[row]) || isNaN(offered[i].value) {
			keep[n] = uint32(i)
			n++
		}
	}
	return n
}

func (l flat[T]) Raise(stored []Constant[T], rows []uint32, offered []Constant[T], at []uint32) []uint32 {
	risen := at[:0]
	for _, i := range at {
		if row := rows[i]; !l.Leq(offered[i], stored[row]) {
			stored[row] = l.Join(stored[row], offered[i])
			risen = append(risen, row)
		}
	}
	return risen
}

func (flat[T]) Merge(stored []Constant[T], present []bool, rows []uint32, offered []Constant[T], risen []uint32) (fresh, raised int) {
	stored, offered = stored[:len(present)], offered[:len(rows)]
	for i, row := range rows {
		c, old := offered[i], &stored[row]
		switch {
		case !present[row]:
			present[row], *old, rows[fresh] = true, c, row
			fresh++
		case c.height > old.height:
			*old, risen[raised] = c, row
			raised++
		case c.height == old.height && c.value != old.value:
			*old, risen[raised] = Constant[T]{height: varying}, row
			raised++
		}
	}
	return fresh, raised
}

func (flat[T]) Sound(values []Constant[T], at []uint32) bool {
	for _, i := range at {
		if isNaN(values[i].value) {
			return false
		}
	}
	return true
}

func isNaN[T comparable](v T) bool { return v != v } //nolint:gocritic // true of NaN
