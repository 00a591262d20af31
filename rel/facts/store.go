package facts

import (
	"encoding/binary"
	"slices"
)

// A sink takes the cells of one column of a file.
type sink interface {
	head() heading
	// check parses a cell, and add also keeps its value.
	check(cell string) error
	add(cell string) error
}

// A store is a sink that gives its values back.
type store[T any] interface {
	sink
	// replay returns a function that gives the next value each time, from the first.
	replay() func() T
}

func (c Column[T]) store() store[T] {
	if c.kind == anyText {
		return &textStore[T]{Column: c}
	}
	return &valueStore[T]{Column: c}
}

// chunks is a list that grows without copying, and so without twice its memory.
type chunks[T any] struct {
	full [][]T
	last []T
}

// reserve makes room for n more elements in last.
func (c *chunks[T]) reserve(n int) {
	const first, largest = 16, 1 << 16
	if cap(c.last)-len(c.last) >= n {
		return
	}
	if len(c.last) > 0 {
		c.full = append(c.full, c.last)
	}
	c.last = make([]T, 0, max(n, first, min(2*cap(c.last), largest)))
}

func (c *chunks[T]) all() [][]T { return append(slices.Clip(c.full), c.last) }

type valueStore[T any] struct {
	Column[T]
	values chunks[T]
}

func (s *valueStore[T]) add(cell string) error {
	v, err := s.parse(cell)
	if err == nil {
		s.values.reserve(1)
		s.values.last = append(s.values.last, v)
	}
	return err
}

func (s *valueStore[T]) replay() func() T {
	var chunk []T
	rest := s.values.all()
	return func() (v T) {
		if len(chunk) == 0 {
			chunk, rest = rest[0], rest[1:]
		}
		v, chunk = chunk[0], chunk[1:]
		return v
	}
}

// A textStore keeps each string as its length and its bytes, which for short ones is a
// third of the memory, and nothing for the collector to trace.
type textStore[T any] struct {
	Column[T]
	bytes chunks[byte]
}

func (s *textStore[T]) add(cell string) error {
	s.bytes.reserve(binary.MaxVarintLen32 + len(cell))
	s.bytes.last = append(binary.AppendUvarint(s.bytes.last, uint64(len(cell))), cell...)
	return nil
}

// shared is how many bytes of neighbouring strings are allocated at once. More would be
// little faster, and a string that is kept keeps all of them.
const shared = 128

func (s *textStore[T]) replay() func() T {
	var chunk []byte
	var copied string // the start of chunk
	rest := s.bytes.all()
	return func() T {
		if len(chunk) == 0 {
			chunk, rest = rest[0], rest[1:]
		}
		size, start := binary.Uvarint(chunk)
		end := start + int(size)
		if end > len(copied) {
			copied = string(chunk[:max(end, min(shared, len(chunk)))])
		}
		v, _ := s.parse(copied[start:end]) // any text is a value
		chunk, copied = chunk[end:], copied[end:]
		return v
	}
}
