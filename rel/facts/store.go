package facts

import (
	"encoding/binary"
	"slices"

	"golang.org/x/exp/constraints"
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
	if c.packed != nil {
		return c.packed(c)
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

// A chunkReader goes through chunks that have stopped growing.
type chunkReader[T any] struct {
	chunk []T
	rest  [][]T
}

func (c *chunks[T]) reader() *chunkReader[T] {
	return &chunkReader[T]{rest: append(slices.Clip(c.full), c.last)}
}

// peek returns the next elements: at least those that were reserved together.
func (r *chunkReader[T]) peek() []T {
	if len(r.chunk) == 0 {
		r.chunk, r.rest = r.rest[0], r.rest[1:]
	}
	return r.chunk
}

func (r *chunkReader[T]) skip(n int) { r.chunk = r.chunk[n:] }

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
	rest := s.values.reader()
	return func() T {
		v := rest.peek()[0]
		rest.skip(1)
		return v
	}
}

// An integerStore keeps small numbers in few bytes, since the first touch of fresh memory
// costs as much as parsing.
type integerStore[T constraints.Integer] struct {
	Column[T]
	bytes chunks[byte]
}

func newIntegerStore[T constraints.Integer](c Column[T]) store[T] { return &integerStore[T]{Column: c} }

func (s *integerStore[T]) add(cell string) error {
	v, err := s.parse(cell)
	if err == nil {
		s.bytes.reserve(binary.MaxVarintLen64)
		s.bytes.last = binary.AppendVarint(s.bytes.last, int64(v))
	}
	return err
}

func (s *integerStore[T]) replay() func() T {
	rest := s.bytes.reader()
	return func() T {
		v, size := binary.Varint(rest.peek())
		rest.skip(size)
		return T(v)
	}
}

// A textStore keeps each string as its length and its bytes, which for short ones is a
// third of the memory, and nothing for the collector to trace.
type textStore[T ~string] struct {
	Column[T]
	bytes chunks[byte]
}

func newTextStore[T ~string](c Column[T]) store[T] { return &textStore[T]{Column: c} }

func (s *textStore[T]) add(cell string) error {
	s.bytes.reserve(binary.MaxVarintLen32 + len(cell))
	s.bytes.last = append(binary.AppendUvarint(s.bytes.last, uint64(len(cell))), cell...)
	return nil
}

// shared is how many bytes of neighbouring strings are allocated at once. More would be
// little faster, and a string that is kept keeps all of them.
const shared = 128

func (s *textStore[T]) replay() func() T {
	var copied string // the start of what is left
	rest := s.bytes.reader()
	return func() T {
		chunk := rest.peek()
		size, start := binary.Uvarint(chunk)
		end := start + int(size)
		if end > len(copied) {
			copied = string(chunk[:max(end, min(shared, len(chunk)))])
		}
		v := T(copied[start:end])
		copied = copied[end:]
		rest.skip(end)
		return v
	}
}
