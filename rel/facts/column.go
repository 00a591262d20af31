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
	// A copy, so that a value does not keep the whole file in memory.
	parse := func(cell string) (T, error) { return T(strings.Clone(cell)), nil }
	return Column[T]{heading{[]string{name}, anyText}, parse, func(v T) string { return string(v) }, nil}
}

// Int is a column of whole numbers in base ten. One that does not fit T is an error.
func Int[T constraints.Integer](name string) Column[T] {
	format := func(v T) string {
		if v < 0 {
			return strconv.FormatInt(int64(v), 10)
		}
		return strconv.FormatUint(uint64(v), 10)
	}
	return Column[T]{heading{[]string{name}, integer}, parseInt[T], format, cmp.Compare[T]}
}

func parseInt[T constraints.Integer](cell string) (T, error) {
	if whole, fraction, _ := strings.Cut(cell, "."); strings.Trim(fraction, "0") == "" {
		cell = whole
	}
	digits, negative := strings.CutPrefix(cell, "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	size, err := strconv.ParseUint(digits, 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, errors.New("want an integer")
	}
	v := T(size)
	fits := uint64(v) == size && v >= 0
	if negative && size != 0 {
		v = -v
		fits = uint64(v) == -size && v < 0
	}
	if err != nil || !fits {
		return 0, fmt.Errorf("want an integer that fits %T", v)
	}
	return v, nil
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
	return Column[T]{heading{[]string{name}, decimal}, parse, format, cmp.Compare[T]}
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
	return Column[T]{heading{[]string{name}, someText}, parse, format, nil}
}

// Number is [Text] for a numeric type, such as a big or fixed-point number. However the
// file spells numbers, parse and format deal in the form -1234.5.
func Number[T any](name string, parse func(string) (T, error), format func(T) string) Column[T] {
	return Column[T]{heading{[]string{name}, decimal}, parse, format, nil}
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

// A list is the values of one column on their way to or from a file.
type list interface {
	head() heading
	// read parses a cell, and appends its value if keep is set.
	read(cell string, keep bool) error
	// spell returns the text of every value.
	spell() ([]string, error)
	// order compares two values, and is 0 if only their text can tell.
	order(i, j int) int
}

type listOf[T any] struct {
	Column[T]
	values []T
}

func (c Column[T]) list() *listOf[T] { return &listOf[T]{Column: c} }

func (l *listOf[T]) head() heading { return l.heading }

func (l *listOf[T]) add(v T) { l.values = append(l.values, v) }

func (l *listOf[T]) read(cell string, keep bool) error {
	v, err := l.parse(cell)
	if err == nil && keep {
		l.add(v)
	}
	return err
}

func (l *listOf[T]) spell() ([]string, error) {
	if l.format == nil {
		return nil, fmt.Errorf("column %q has no format function, so it cannot be written", l.names[0])
	}
	cells := make([]string, len(l.values))
	for i, v := range l.values {
		cells[i] = l.format(v)
	}
	return cells, nil
}

func (l *listOf[T]) order(i, j int) int {
	if l.compare == nil {
		return 0
	}
	return l.compare(l.values[i], l.values[j])
}
