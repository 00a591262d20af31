package ids

import (
	"math/bits"

	"github.com/fpop/fpop/internal/value/vec"
)

// FirstMissing returns the first i, from a given one on, for which bucket groups[i] lacks ids[i],
// or how many there are. The family must not borrow.
func (b *Buckets) FirstMissing(groups, ids []uint32, from int) int {
	heads, pages := b.heads, b.pools[0].bitmaps.pages
	for ids = ids[:len(groups)]; from < len(groups); from++ {
		h, id := &heads[groups[from]], ids[from]
		if h.form != bitmap {
			if !b.HasID(groups[from], id) {
				break
			}
		} else if int(id/64) >= capacity(h.class) || pages[h.at[0]>>pageBits][h.at[0]%pageSize+id/64]>>(id%64)&1 == 0 {
			break
		}
	}
	return from
}

// Covering counts the buckets from the first on that are bitmaps and hold all of s. The family must not borrow.
func (b *Buckets) Covering(groups []uint32, s *Set) int {
	heads, pages := b.heads, b.pools[0].bitmaps.pages
	for i, g := range groups {
		h := &heads[g]
		if h.form != bitmap || int(h.n) < s.N {
			return i
		}
		if held := pages[h.at[0]>>pageBits][h.at[0]%pageSize:][:capacity(h.class)]; !holdsAll(held, s) {
			return i
		}
	}
	return len(groups)
}

func holdsAll(held []uint64, s *Set) bool {
	for _, id := range s.IDs {
		if !hasBit(held, id) {
			return false
		}
	}
	return within(s.Bits, held)
}

// Unite adds to bucket g, of single ids, those of offered that it lacks, and returns them. Into a
// bitmap that takes one pass.
func (b *Buckets) Unite(g uint32, offered *Set, s *Scratch) (fresh Set) {
	if h := &b.heads[g]; h.form == bitmap {
		switch held := b.bitmap(h); {
		case offered.Bits == nil:
			if fresh, ok := s.uniteIDs(held, offered.IDs); ok {
				h.n += uint32(fresh.N)
				return fresh
			}
		case len(offered.Bits) <= len(held):
			fresh = s.uniteBits(held, offered.Bits)
			h.n += uint32(fresh.N)
			return fresh
		}
	}
	if fresh = b.Missing(g, *offered, s); fresh.N > 0 {
		b.Add(g, fresh)
	}
	return fresh
}

// uniteIDs changes nothing unless all the ids fit.
func (s *Scratch) uniteIDs(held []uint64, ids []uint32) (fresh Set, ok bool) {
	s.ids = vec.Resize(s.ids, len(ids))
	kept, n := s.ids, 0
	for _, id := range ids {
		if uint(id/64) >= uint(len(held)) {
			return Set{}, false
		}
		kept[n] = id
		n += int(^held[id/64] >> (id % 64) & 1)
	}
	for _, id := range kept[:n] {
		held[id/64] |= 1 << (id % 64)
	}
	return Set{IDs: kept[:n], N: n}, true
}

func (s *Scratch) uniteBits(held, offered []uint64) Set {
	s.bits = vec.Resize(s.bits, len(offered))
	fresh, held, n := s.bits[:len(offered)], held[:len(offered)], 0
	for i, word := range offered {
		word &^= held[i]
		fresh[i], held[i], n = word, held[i]|word, n+bits.OnesCount64(word)
	}
	for len(fresh) > 0 && fresh[len(fresh)-1] == 0 {
		fresh = fresh[:len(fresh)-1]
	}
	set := Set{Bits: fresh, N: n}
	if len(fresh) <= wordsPerID*n && n > 0 {
		return set
	}
	s.ids = set.AppendTo(s.ids[:0])
	return Set{IDs: s.ids, N: n}
}
