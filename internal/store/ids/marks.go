package ids

import (
	"math/bits"
	"runtime"

	"github.com/fpop/fpop/internal/value/vec"
)

// Marks is one set as a byte for each id, the quickest form to test many ids against.
type Marks struct {
	// The length of bytes is a power of two, so that a mask stands in for a bounds check.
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
			m.bytes = vec.Resize(m.bytes, 1<<bits.Len32(id))
		}
		m.bytes[id] = 1
	}
}

// Common returns the ids that are marked. Mostly few are, so it rules out eight at a time.
func (m *Marks) Common(ids []uint32, s *Scratch) []uint32 {
	s.ids = vec.Resize(s.ids, len(ids))
	kept, bytes, n := s.ids, m.bytes, 0
	if len(bytes) == 0 {
		return nil
	}
	mask := uint(len(bytes) - 1)
	_ = bytes[mask]
	for len(ids) > 0 {
		some := ids
		if len(ids) >= 8 {
			some, ids = ids[:8], ids[8:]
			if bytes[uint(some[0])&mask]|bytes[uint(some[1])&mask]|bytes[uint(some[2])&mask]|bytes[uint(some[3])&mask]|
				bytes[uint(some[4])&mask]|bytes[uint(some[5])&mask]|bytes[uint(some[6])&mask]|bytes[uint(some[7])&mask] == 0 {
				continue
			}
		} else {
			ids = nil
		}
		for _, id := range some {
			kept[n] = id
			if uint(id) <= mask {
				n += int(bytes[uint(id)&mask])
			}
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
