package ids

import (
	"math/bits"

	"github.com/fpop/fpop/internal/value/vec"
)

// Union collects the ids of many sets in one bitmap, which is cleared in time
// proportional to what went in.
type Union struct {
	bits   []uint64
	listed []uint32 // the ids that came from lists, each once
	used   int      // the words that bitmaps wrote to
	span   int      // one more than the last word written to at all
}

// Add adds the ids of s.
func (u *Union) Add(s Set) {
	for _, id := range s.IDs {
		w, bit := int(id/64), uint64(1)<<(id%64)
		if w >= u.span {
			u.reach(w + 1)
		}
		if u.bits[w]&bit == 0 {
			u.bits[w] |= bit
			u.listed = append(u.listed, id)
		}
	}
	if s.Bits != nil {
		u.reach(len(s.Bits))
		u.used = max(u.used, len(s.Bits))
		Set{Bits: s.Bits}.orInto(u.bits)
	}
}

// AddBuckets adds the ids of the given buckets, skipping vec.None.
func (u *Union) AddBuckets(b *Buckets, groups []uint32) {
	// With many of them, clearing all the bits will be quicker than listing the ids.
	bulk := len(groups) >= 16 && len(groups) >= len(u.bits)/8
	for _, g := range groups {
		if g == vec.None {
			continue
		}
		h := &b.heads[g]
		if !bulk || h.form == bitmap {
			u.Add(b.Set(g))
			continue
		}
		for _, id := range b.list(h)[:h.n] {
			if int(id/64) >= u.used {
				u.reach(int(id/64) + 1)
				u.used = int(id/64) + 1
			}
			u.bits[id/64] |= 1 << (id % 64)
		}
	}
}

func (u *Union) reach(words int) {
	u.span = max(u.span, words)
	if words > len(u.bits) {
		u.bits = vec.Resize(u.bits, words)
	}
}

// Set returns the union, valid until the next Add or Clear.
func (u *Union) Set() Set {
	if u.used == 0 {
		if n := len(u.listed); n >= leastBitmap && u.span <= wordsPerID*n {
			return Set{Bits: u.bits[:u.span], N: n}
		}
		return Set{IDs: u.listed, N: len(u.listed)}
	}
	n := 0
	for _, word := range u.bits[:u.span] {
		n += bits.OnesCount64(word)
	}
	return Set{Bits: u.bits[:u.span], N: n}
}

// Clear empties the union.
func (u *Union) Clear() {
	if len(u.listed) > u.span {
		u.used, u.listed = u.span, u.listed[:0]
	}
	clear(u.bits[:u.used])
	for _, id := range u.listed {
		u.bits[id/64] = 0
	}
	u.listed, u.used, u.span = u.listed[:0], 0, 0
}
