package facts

import "fmt"

// A list is the values of one column on their way to a file.
type list interface {
	head() heading
	// check reports whether a cell can be read back.
	check(cell string) error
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

func (l *listOf[T]) add(v T) { l.values = append(l.values, v) }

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
