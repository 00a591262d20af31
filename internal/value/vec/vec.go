// Package vec holds columns of typed values behind one interface, so that the
// engine moves values a batch at a time without knowing their type.
package vec

import (
	"fmt"
	"slices"
	"strconv"
)

// None is the id of a value that no dictionary holds, and the number of a
// missing row.
const None = ^uint32(0)

// Vec is a column of values of one type. Its only implementation is [Of], and
// the arguments of its methods hold the same type as the receiver.
type Vec interface {
	// New returns an empty column of the same type.
	New() Vec
	Len() int
	// Resize sets the length. Values beyond the old length are unspecified.
	Resize(n int)
	// Reserve makes room for n values.
	Reserve(n int)
	// Gather becomes src at the given positions. If src is the receiver, the
	// positions must ascend.
	Gather(src Vec, at []uint32)
	// Append adds src[from:to].
	Append(src Vec, from, to int)
	// AppendAt adds src at the given positions.
	AppendAt(src Vec, at []uint32)
	// Put sets position i to src[j], growing the column if need be.
	Put(i uint32, src Vec, j uint32)
	// Scatter is Put for each pair of to[k] and from[k], without growing.
	Scatter(to []uint32, src Vec, from []uint32)
	// MoveTo puts value i at position to[i] of dst, unless that is None, and from then on has dst's memory.
	MoveTo(dst Vec, to []uint32)
	// Size is the bytes of one value.
	Size() int
	// Trim gives back spare capacity.
	Trim()
	// Same reports whether position i == src[j]. It panics where == would.
	Same(i uint32, src Vec, j uint32) bool
	// Bytes is the memory of the column itself, without what its values point to.
	Bytes() int
	// Repeat becomes n copies of src[0].
	Repeat(src Vec, n int)
	// Box returns one value for printing, explaining or [Seen].
	Box(i int) any
}

// Of is a column of T.
type Of[T any] struct{ V []T }

// One returns a column that holds only v.
func One[T any](v T) Vec { return &Of[T]{V: []T{v}} }

// Values returns the values of v, which must hold T.
func Values[T any](v Vec) []T { return v.(*Of[T]).V }

// Sized resizes v, which must hold T, and returns its values.
func Sized[T any](v Vec, n int) []T {
	c := v.(*Of[T])
	c.V = Resize(c.V, n)
	return c.V
}

// Resize returns s with length n, keeping its contents. It at least doubles
// a slice that is too short.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return grow(s, n)
}

func grow[T any](s []T, n int) []T {
	const least = 8 // spares the first few doublings
	grown := make([]T, n, max(n, 2*cap(s), least))
	copy(grown, s)
	return grown
}

// Reserve returns s with room for n values.
func Reserve[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s
	}
	return append(make([]T, 0, n), s...)
}

// Positions returns 0 to n-1, in s's memory if it fits.
func Positions(s []uint32, n int) []uint32 {
	s = Resize(s, n)
	for i := range s {
		s[i] = uint32(i)
	}
	return s
}

// Push appends v, doubling a full slice where append would add a quarter and
// so copy a large one five times over.
func Push[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = grow(s, len(s)+1)[:len(s)]
	}
	return append(s, v)
}

// Trim returns s without its spare capacity, if that is worth a copy.
func Trim[T any](s []T) []T {
	if spare := cap(s) - len(s); spare > 1<<16 && spare > len(s)/2 {
		return slices.Clone(s)
	}
	return s
}

// New implements [Vec].
func (c *Of[T]) New() Vec { return &Of[T]{} }

// Len implements [Vec].
func (c *Of[T]) Len() int { return len(c.V) }

// Resize implements [Vec].
func (c *Of[T]) Resize(n int) { c.V = Resize(c.V, n) }

// Reserve implements [Vec].
func (c *Of[T]) Reserve(n int) { c.V = Reserve(c.V, n) }

// Gather implements [Vec].
func (c *Of[T]) Gather(src Vec, at []uint32) { c.V = Gather(c.V, src.(*Of[T]).V, at) }

// Gather returns src at the given positions, in dst's memory if it fits.
func Gather[T any](dst, src []T, at []uint32) []T {
	dst = Resize(dst, len(at))[:len(at)]
	for i, j := range at {
		dst[i] = src[j]
	}
	return dst
}

// Append implements [Vec].
func (c *Of[T]) Append(src Vec, from, to int) { c.V = append(c.V, src.(*Of[T]).V[from:to]...) }

// AppendAt implements [Vec].
func (c *Of[T]) AppendAt(src Vec, at []uint32) { c.V = AppendAt(c.V, src.(*Of[T]).V, at) }

// AppendAt appends src at the given positions to dst.
func AppendAt[T any](dst, src []T, at []uint32) []T {
	n := len(dst)
	dst = Resize(dst, n+len(at))
	tail := dst[n:][:len(at)]
	for i, j := range at {
		tail[i] = src[j]
	}
	return dst
}

// Put implements [Vec].
func (c *Of[T]) Put(i uint32, src Vec, j uint32) {
	if int(i) >= len(c.V) {
		c.V = Resize(c.V, int(i)+1)
	}
	c.V[i] = src.(*Of[T]).V[j]
}

// Scatter implements [Vec].
func (c *Of[T]) Scatter(to []uint32, src Vec, from []uint32) {
	values := src.(*Of[T]).V
	for k, i := range to {
		c.V[i] = values[from[k]]
	}
}

// MoveTo implements [Vec].
func (c *Of[T]) MoveTo(dst Vec, to []uint32) { c.V = scatter(Values[T](dst), c.V, to) }

// Move returns n values, with s[i] at position to[i] unless that is None.
func Move[T any](s []T, to []uint32, n int) []T { return scatter(make([]T, n), s, to) }

func scatter[T any](dst, s []T, to []uint32) []T {
	for i, v := range s[:min(len(s), len(to))] {
		if to[i] != None {
			dst[to[i]] = v
		}
	}
	return dst
}

// Trim implements [Vec].
func (c *Of[T]) Trim() { c.V = Trim(c.V) }

// Same implements [Vec]. The interface values do not escape, so nothing is allocated.
func (c *Of[T]) Same(i uint32, src Vec, j uint32) bool { return any(c.V[i]) == any(src.(*Of[T]).V[j]) }

// Bytes implements [Vec].
func (c *Of[T]) Bytes() int { return cap(c.V) * c.Size() }

// Size implements [Vec]. Without unsafe, it is the distance between two values.
func (c *Of[T]) Size() int {
	var pair [2]T
	first, _ := strconv.ParseUint(fmt.Sprintf("%p", &pair[0]), 0, 64)
	second, _ := strconv.ParseUint(fmt.Sprintf("%p", &pair[1]), 0, 64)
	return int(second - first)
}

// Repeat implements [Vec].
func (c *Of[T]) Repeat(src Vec, n int) {
	v := src.(*Of[T]).V[0]
	c.V = Resize(c.V, n)
	for i := range c.V {
		c.V[i] = v
	}
}

// Box implements [Vec].
func (c *Of[T]) Box(i int) any { return c.V[i] }

// IDs is a column of dictionary ids, row numbers or positions.
type IDs = Of[uint32]
