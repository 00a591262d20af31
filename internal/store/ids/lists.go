package ids

import (
	"math/bits"
	"runtime"
)

// These go through many buckets with the way to their memory at hand.

// Lists appends the lists of some buckets to out, and counts their entries. It stops before
// one that is not a list, or that would make those more than most. It brings them into the cache.
func (b *Buckets) Lists(out [][]uint32, numbers []uint32, most int) (lists [][]uint32, entries int) {
	heads, pages, width := b.heads, b.pools[0].lists.pages, b.Width
	for _, g := range numbers {
		h := &heads[g]
		if h.form == bitmap || h.n == 0 || h.pool != 0 || entries+int(h.n) > most {
			break
		}
		list := h.at[:]
		if h.form != single {
			list = pages[h.at[0]>>pageBits][h.at[0]%pageSize:][:int(h.n)*width]
		}
		out, entries = append(out, list), entries+int(h.n)
	}
	// Loads in a plain loop overlap, as in [Buckets.Warm].
	sum := uint32(0)
	for _, list := range out {
		sum += list[0] + list[len(list)/2] + list[len(list)-1]
	}
	runtime.KeepAlive(sum)
	return out, entries
}

// Spread writes the ids of the buckets numbers[from:] to out, from position filled on, and beside each
// in owners its bucket's place in numbers. It stops before a set that is a bitmap or may not fit,
// and returns how far it got in both. The width must be one.
func (b *Buckets) Spread(numbers []uint32, from int, out, owners []uint32, filled int) (done, nowFilled int) {
	heads, pages := b.heads, b.pools[0].lists.pages
	for owners = owners[:len(out)]; from < len(numbers); from++ {
		h := &heads[numbers[from]]
		n := int(h.n)
		if h.form == bitmap || n == 0 || filled+n >= len(out) {
			break
		}
		list := h.at[:]
		if h.pool != 0 {
			list = b.list(h)
		} else if h.form != single {
			list = pages[h.at[0]>>pageBits][h.at[0]%pageSize:]
		}
		// Writing the first and the last at once leaves no branch to mispredict in the shortest lists.
		out[filled], out[filled+n-1] = list[0], list[n-1]
		owners[filled], owners[filled+1] = uint32(from), uint32(from)
		if n > 2 {
			to, owned := out[filled:][:n], owners[filled:][:n]
			for k, id := range list[:n] {
				to[k], owned[k] = id, uint32(from)
			}
		}
		filled += n
	}
	return from, filled
}

// Bitmaps writes each of some buckets to out as a bitmap of the given words, which must be enough,
// and counts their ids. The family must hold single ids, and not borrow.
func (b *Buckets) Bitmaps(out []uint64, numbers []uint32, words int) (ids int) {
	heads, pages := b.heads, b.pools[0].bitmaps.pages
	clear(out)
	for i, g := range numbers {
		h, to := &heads[g], out[i*words:][:words]
		if ids += int(h.n); h.form != bitmap {
			for _, id := range b.List(g) {
				to[id/64] |= 1 << (id % 64)
			}
			continue
		}
		for w, word := range pages[h.at[0]>>pageBits][h.at[0]%pageSize:][:min(words, capacity(h.class))] {
			to[w] = word
		}
	}
	return ids
}

// View is [Buckets.Set] into a set that the caller has.
func (b *Buckets) View(g uint32, s *Set) {
	h := &b.heads[g]
	s.IDs, s.Bits, s.N = nil, nil, int(h.n)
	if h.form == bitmap && h.n > 0 {
		s.Bits = b.bitmap(h)
	} else if h.n > 0 {
		s.IDs = b.list(h)[:s.N*b.Width]
	}
}

// At returns id i of the set's entries laid end to end.
func (s Set) At(i int) uint32 {
	if s.Bits == nil {
		return s.IDs[i]
	}
	at := 0
	for ; i >= bits.OnesCount64(s.Bits[at]); at++ {
		i -= bits.OnesCount64(s.Bits[at])
	}
	word := s.Bits[at]
	for range i {
		word &= word - 1
	}
	return uint32(64*at + bits.TrailingZeros64(word))
}
