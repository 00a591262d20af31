package facts

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"

	"golang.org/x/exp/constraints"
)

// A Column is the name of a column and the way its values are spelled.
type Column[T any] struct {
	heading
	parse  func(string) (T, error)
	format func(T) string
	// compare is nil for values that are sorted by their text.
	compare func(a, b T) int
	// packed makes a store that is smaller than a list of T, and may be nil.
	packed func(Column[T]) store[T]
}

// A heading is what does not depend on a column's type.
type heading struct {
	names []string
	kind  kind
}

type kind int

const (
	anyText kind = iota // every cell is a value
	someText
	integer
	decimal
)

func (k kind) numeric() bool { return k >= integer }

// String is a column of text, which may be empty.
func String[T ~string](name string) Column[T] {
	parse := func(cell string) (T, error) { return T(cell), nil }
	return Column[T]{heading{[]string{name}, anyText}, parse, func(v T) string { return string(v) }, nil, newTextStore[T]}
}

// Int is a column of whole numbers, written in base ten. It also reads 7.0, 1e+05, 0x1f
// and 0b101. One that does not fit T is an error.
func Int[T constraints.Integer](name string) Column[T] {
	format := func(v T) string {
		if v < 0 {
			return strconv.FormatInt(int64(v), 10)
		}
		return strconv.FormatUint(uint64(v), 10)
	}
	return Column[T]{heading{[]string{name}, integer}, parseInt[T], format, cmp.Compare[T], newIntegerStore[T]}
}

// Float is a column of floating-point numbers. Infinities are values; NaN, which no
// relation holds, is an error.
func Float[T constraints.Float](name string) Column[T] {
	bits := 64
	if tiny := math.SmallestNonzeroFloat64; T(tiny) == 0 {
		bits = 32
	}
	parse := func(cell string) (T, error) {
		v, err := strconv.ParseFloat(cell, bits)
		if errors.Is(err, strconv.ErrRange) {
			return 0, fmt.Errorf("want a number that fits float%d", bits)
		} else if err != nil || math.IsNaN(v) {
			return 0, errors.New("want a number")
		}
		return T(v), nil
	}
	format := func(v T) string {
		if size := math.Abs(float64(v)); size != 0 && (size < 1e-6 || size >= 1e21) {
			return strconv.FormatFloat(float64(v), 'e', -1, bits)
		}
		return strconv.FormatFloat(float64(v), 'f', -1, bits)
	}
	return Column[T]{heading{[]string{name}, decimal}, parse, format, cmp.Compare[T], nil}
}

// Bool is a column of true and false. It also reads t, f, yes, no, y, n, 1 and 0, in
// any letter case.
func Bool[T ~bool](name string) Column[T] {
	return Text(name, func(cell string) (T, error) {
		switch strings.ToLower(cell) {
		case "true", "t", "yes", "y", "1":
			return true, nil
		case "false", "f", "no", "n", "0":
			return false, nil
		}
		return false, errors.New("want true or false")
	}, func(v T) string { return strconv.FormatBool(bool(v)) })
}

// Text is a column of any type, which is sorted by its text. Parse must undo format. It
// is also tried on titles and headers, so it should have no side effects. Format may be
// nil for a column that is only read.
func Text[T any](name string, parse func(string) (T, error), format func(T) string) Column[T] {
	return Column[T]{heading{[]string{name}, someText}, onCopy(parse), format, nil, nil}
}

// Number is [Text] for a numeric type, such as a big or fixed-point number. However the
// file spells numbers, parse and format deal in the form -1234.5.
func Number[T any](name string, parse func(string) (T, error), format func(T) string) Column[T] {
	return Column[T]{heading{[]string{name}, decimal}, onCopy(parse), format, nil, nil}
}

// onCopy keeps a value that holds on to its cell from holding the text around it too.
func onCopy[T any](parse func(string) (T, error)) func(string) (T, error) {
	return func(cell string) (T, error) { return parse(strings.Clone(cell)) }
}

// Or returns c with further names to look for, in order, in a header that lacks its own.
func (c Column[T]) Or(names ...string) Column[T] {
	c.names = append(c.names[:len(c.names):len(c.names)], names...)
	return c
}

// Pairs yields every pair of values that share a block, and so turns the Blocks of a
// [rel.Equivalence] into rows for [Table2.Write]. A block of n gives n×n rows.
func Pairs[T any](blocks iter.Seq[[]T]) iter.Seq2[T, T] {
	return func(yield func(T, T) bool) {
		for block := range blocks {
			for _, a := range block {
				for _, b := range block {
					if !yield(a, b) {
						return
					}
				}
			}
		}
	}
}

func (c Column[T]) head() heading { return c.heading }

func (c Column[T]) check(cell string) error {
	_, err := c.parse(cell)
	return err
}
