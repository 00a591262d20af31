package priority

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Multisets is a numbered family of multisets that know their first value.
type Multisets interface {
	// Add puts values[i] in multiset groups[i], and Remove takes it out of there.
	Add(groups []uint32, values vec.Vec)
	Remove(groups []uint32, values vec.Vec)
	// Result sets out[0] to the first value of a multiset, and reports whether it has any.
	Result(group uint32, out vec.Vec) bool
	// Clear empties a multiset.
	Clear(group uint32)
	Bytes() int
}

func (o by[T]) NewMultisets() Multisets { return &multisets[T]{compare: o} }

type multisets[T any] struct {
	compare func(a, b T) int
	all     []multiset[T]
}

// multiset is what came in less what went out. Both are heaps, and a value is dropped when it
// comes first in both. The first values to come in are made a heap together, in linear time.
type multiset[T any] struct {
	in, out []T
	heaped  bool
}

func (m *multisets[T]) of(group uint32) *multiset[T] {
	if int(group) >= len(m.all) {
		m.all = vec.Resize(m.all, int(group)+1)
	}
	return &m.all[group]
}

func (m *multisets[T]) Add(groups []uint32, values vec.Vec) {
	for i, v := range vec.Values[T](values)[:len(groups)] {
		if s := m.of(groups[i]); s.heaped {
			s.in = m.push(s.in, v)
		} else {
			s.in = vec.Push(s.in, v)
		}
	}
}

func (m *multisets[T]) Remove(groups []uint32, values vec.Vec) {
	for i, v := range vec.Values[T](values)[:len(groups)] {
		s := m.of(groups[i])
		if !s.heaped {
			m.heap(s)
		}
		if s.out = m.push(s.out, v); 2*len(s.out) > len(s.in)+16 {
			m.subtract(s)
		}
	}
}

func (m *multisets[T]) heap(s *multiset[T]) {
	for i := len(s.in)/2 - 1; i >= 0; i-- {
		m.sink(s.in, i)
	}
	s.heaped = true
}

// subtract drops all that has gone out, so that memory follows what is left. A sorted list is a heap.
func (m *multisets[T]) subtract(s *multiset[T]) {
	slices.SortFunc(s.in, m.compare)
	slices.SortFunc(s.out, m.compare)
	left := make([]T, 0, len(s.in)-len(s.out))
	for _, v := range s.in {
		if len(s.out) > 0 && m.compare(v, s.out[0]) == 0 {
			s.out = s.out[1:]
		} else {
			left = append(left, v)
		}
	}
	s.in, s.out = left, nil
}

func (m *multisets[T]) Result(group uint32, out vec.Vec) bool {
	s := m.of(group)
	for len(s.out) > 0 && m.compare(s.in[0], s.out[0]) == 0 {
		s.in, s.out = m.pop(s.in), m.pop(s.out)
	}
	if len(s.in) == 0 {
		return false
	}
	if !s.heaped {
		m.heap(s)
	}
	vec.Sized[T](out, 1)[0] = s.in[0]
	return true
}

func (m *multisets[T]) Clear(group uint32) { *m.of(group) = multiset[T]{} }

func (m *multisets[T]) push(heap []T, v T) []T {
	heap = vec.Push(heap, v)
	i := len(heap) - 1
	for ; i > 0 && m.compare(v, heap[(i-1)/2]) < 0; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = v
	return heap
}

func (m *multisets[T]) pop(heap []T) []T {
	last := len(heap) - 1
	heap[0] = heap[last]
	clear(heap[last:])
	if last > 0 {
		m.sink(heap[:last], 0)
	}
	return heap[:last]
}

func (m *multisets[T]) sink(heap []T, i int) {
	v := heap[i]
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && m.compare(heap[child+1], heap[child]) < 0 {
			child++
		}
		if m.compare(heap[child], v) >= 0 {
			break
		}
		heap[i] = heap[child]
	}
	heap[i] = v
}

func (m *multisets[T]) Bytes() int {
	const overhead = 56
	values := 0
	for i := range m.all {
		values += cap(m.all[i].in) + cap(m.all[i].out)
	}
	return overhead*cap(m.all) + values*(&vec.Of[T]{}).Size()
}
