package ids

import (
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Set is a view of N entries: tuples laid end to end in IDs, or single ids in Bits.
type Set struct {
	IDs  []uint32
	Bits []uint64
	N    int
}

func hasBit(words []uint64, id uint32) bool {
	return uint(id/64) < uint(len(words)) && words[id/64]>>(id%64)&1 != 0
}

// words returns the length of a bitmap that could hold s.
func (s Set) words() int {
	if len(s.IDs) == 0 {
		return len(s.Bits)
	}
	return int(slices.Max(s.IDs)/64) + 1
}

// leastWords is a quick lower bound on words.
func (s Set) leastWords() int {
	if len(s.IDs) == 0 {
		return len(s.Bits)
	}
	return int(s.IDs[0] / 64)
}

func (s Set) orInto(words []uint64) {
	for _, id := range s.IDs {
		words[id/64] |= 1 << (id % 64)
	}
	at, from := 0, s.Bits
	for words = words[:len(from)]; at+4 <= len(from); at += 4 {
		to, from := (*[4]uint64)(words[at:at+4]), (*[4]uint64)(from[at:at+4])
		to[0], to[1], to[2], to[3] = to[0]|from[0], to[1]|from[1], to[2]|from[2], to[3]|from[3]
	}
	for ; at < len(from); at++ {
		words[at] |= from[at]
	}
}

// AppendTo appends the entries to list.
func (s Set) AppendTo(list []uint32) []uint32 {
	if s.Bits == nil {
		return append(list, s.IDs...)
	}
	n := len(list)
	list = vec.Resize(list, n+s.N)
	for i, word := range s.Bits {
		for ; word != 0; word &= word - 1 {
			list[n] = uint32(64*i + bits.TrailingZeros64(word))
			n++
		}
	}
	return list
}

// Scratch is the memory of one worker's set operations. Each result is valid
// until the next operation.
type Scratch struct {
	ids  []uint32
	bits []uint64
}

// fromBits returns the set in s.bits, as a list if that is shorter.
func (s *Scratch) fromBits() Set {
	n, used := 0, len(s.bits)
	for _, word := range s.bits {
		n += bits.OnesCount64(word)
	}
	for used > 0 && s.bits[used-1] == 0 {
		used--
	}
	set := Set{Bits: s.bits[:used], N: n}
	if used <= wordsPerID*n && n > 0 {
		return set
	}
	s.ids = set.AppendTo(s.ids[:0])
	return Set{IDs: s.ids, N: n}
}

// keepIDs returns the ids for which bucket g's membership is want.
func (b *Buckets) keepIDs(g uint32, ids []uint32, want bool, s *Scratch) Set {
	if h := &b.heads[g]; h.form == bitmap {
		return s.keepBits(b.bitmap(h), ids, want)
	}
	s.ids = s.ids[:0]
	b.warmSlots(&b.heads[g], ids)
	for _, id := range ids {
		if b.HasID(g, id) == want {
			s.ids = append(s.ids, id)
		}
	}
	return Set{IDs: s.ids, N: len(s.ids)}
}

func (s *Scratch) keepBits(words []uint64, ids []uint32, want bool) Set {
	s.ids = vec.Resize(s.ids, len(ids))
	kept, n := s.ids, 0
	for _, id := range ids {
		if hasBit(words, id) == want {
			kept[n] = id
			n++
		}
	}
	return Set{IDs: kept[:n], N: n}
}

// Missing returns the ids of offered that bucket g does not hold.
func (b *Buckets) Missing(g uint32, offered Set, s *Scratch) Set {
	held := b.Set(g)
	switch {
	case held.N == 0:
		return offered
	case offered.Bits == nil && held.Bits == nil && held.N <= 2 && !slices.Contains(offered.IDs, held.IDs[0]) && !slices.Contains(offered.IDs, held.IDs[held.N-1]):
		return offered
	case offered.Bits == nil:
		return b.keepIDs(g, offered.IDs, false, s)
	case len(held.IDs) > 8*offered.N:
		s.ids = offered.AppendTo(s.ids[:0])
		return b.keepIDs(g, s.ids, false, s)
	}
	s.bits = append(s.bits[:0], offered.Bits...)
	for i, word := range held.Bits[:min(len(held.Bits), len(s.bits))] {
		s.bits[i] &^= word
	}
	for _, id := range held.IDs {
		if int(id/64) < len(s.bits) {
			s.bits[id/64] &^= 1 << (id % 64)
		}
	}
	return s.fromBits()
}

// within reports whether a is a subset of b.
func within(a, b []uint64) bool {
	for ; len(a) > len(b); a = a[:len(a)-1] {
		if a[len(a)-1] != 0 {
			return false
		}
	}
	at := 0
	for b = b[:len(a):len(a)]; at+8 <= len(a); at += 8 {
		a, b := (*[8]uint64)(a[at:at+8]), (*[8]uint64)(b[at:at+8])
		if a[0]&^b[0]|a[1]&^b[1]|a[2]&^b[2]|a[3]&^b[3]|a[4]&^b[4]|a[5]&^b[5]|a[6]&^b[6]|a[7]&^b[7] != 0 {
			return false
		}
	}
	for ; at < len(a); at++ {
		if a[at]&^b[at] != 0 {
			return false
		}
	}
	return true
}

// Common returns the ids of other that bucket g holds too, in time
// proportional to other unless both are bitmaps.
func (b *Buckets) Common(g uint32, other Set, s *Scratch) Set {
	if other.Bits == nil {
		return b.keepIDs(g, other.IDs, true, s)
	}
	held := b.Set(g).Bits
	if held == nil {
		s.ids = other.AppendTo(s.ids[:0])
		return b.keepIDs(g, s.ids, true, s)
	}
	s.bits = vec.Resize(s.bits, min(len(held), len(other.Bits)))
	for i := range s.bits {
		s.bits[i] = held[i] & other.Bits[i]
	}
	return s.fromBits()
}

// EachBit yields the ids of a set held as a bitmap.
func (s Set) EachBit(yield func(id uint32) bool) {
	for i, word := range s.Bits {
		for ; word != 0; word &= word - 1 {
			if !yield(uint32(64*i + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
