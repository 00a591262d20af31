package ids

import (
	"runtime"

	"github.com/fpop/fpop/internal/value/vec"
)

// Marks is one set as a byte for each id, the quickest form to test many ids against.
type Marks struct {
	bytes  []uint8
	marked []uint32
}

// Set makes the marks those of s.
func (m *Marks) Set(s Set) {
	for _, id := range m.marked {
		m.bytes[id] = 0
	}
	m.marked = s.AppendTo(m.marked[:0])
	for _, id := range m.marked {
		if int(id) >= len(m.bytes) {
			m.bytes = vec.Resize(m.bytes, int(id)+1)
		}
		m.bytes[id] = 1
	}
}

// Common returns the ids that are marked.
func (m *Marks) Common(ids []uint32, s *Scratch) []uint32 {
	s.ids = vec.Resize(s.ids, len(ids))
	kept, bytes, n := s.ids, m.bytes, 0
	for _, id := range ids {
		if uint(id) < uint(len(bytes)) && bytes[id] != 0 {
			kept[n] = id
			n++
		}
	}
	return kept[:n]
}

// WarmLists sets lists[i] to the [Buckets.List] of numbers[i], and brings the short ones into the cache.
func (b *Buckets) WarmLists(numbers []uint32, lists [][]uint32) {
	lists = lists[:len(numbers)]
	for i, g := range numbers {
		lists[i] = b.List(g)
	}
	if !b.Large() {
		return
	}
	sum := uint32(0)
	for _, list := range lists {
		if n := len(list); n > 0 {
			sum += list[0] + list[n/2] + list[n-1]
		}
	}
	runtime.KeepAlive(sum)
}
