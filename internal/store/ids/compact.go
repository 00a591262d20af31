package ids

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Compact moves the sets to new memory of just their size, if that saves a megabyte and one in
// so many parts of what they take. Sets that grow side by side leave a trail of blocks that are
// too small for any of them. Nothing may have borrowed from b.
func (b *Buckets) Compact(parts int) {
	const least = 1 << 20 // bytes
	held, needed := b.Bytes()-headBytes*cap(b.heads), 0
	if held < least {
		return
	}
	// An estimate will do. The stride is odd, as ids often repeat a pattern of two.
	stride := len(b.heads)>>15 | 1
	for g := 0; g < len(b.heads); g += stride {
		if h := &b.heads[g]; h.form == bitmap {
			needed += 8 * capacity(h.class)
		} else if h.form != single && h.n > 0 {
			needed += 4 * b.listWords(&head{class: classFor(int(h.n)), form: b.listForm(classFor(int(h.n)))})
		}
	}
	if saved := held - needed*stride; saved < max(least, held/parts) {
		return
	}
	old := Buckets{Width: b.Width, pools: b.pools}
	b.pools = make([]*pool, len(old.pools))
	for i, s := range old.pools {
		b.pools[i] = &pool{widest: s.widest}
	}
	for g, h := range b.heads {
		if h.form == single || h.n == 0 {
			continue
		}
		if h.form == bitmap {
			to := &b.pools[h.pool].bitmaps
			b.heads[g].at[0] = to.alloc(capacity(h.class))
			copy(to.block(b.heads[g].at[0]), old.bitmap(&h))
			continue
		}
		b.heads[g] = head{}
		b.relist(uint32(g), classFor(int(h.n)))
		b.appendAll(&b.heads[g], old.view(&h))
	}
}

// Compact moves to a hash table that is two thirds full, if that saves over a fifth.
func (k *Keys) Compact() {
	const least = 1 << 12
	slots, hashed := k.live+k.live/2, Keys{width: k.width, hashed: true}
	if !k.direct && k.layout != Dense && k.live >= least && 4*len(k.cells) >= 5*slots*hashed.stride() {
		k.rehash(slots)
	}
}

// Reserve makes a hash table just large enough for n tuples in all, if it is not already.
func (k *Keys) Reserve(n int) {
	if !k.direct {
		k.where = vec.Reserve(k.where, n)
	}
	if k.hashed && k.fullAt <= n {
		k.rehash(n + n/2)
	}
}

func (k *Keys) rehash(slots int) {
	if k.wide() {
		k.rehashWide(slots)
		return
	}
	next := *k
	next.hashed, next.extents = true, nil
	next.slots, next.fullAt, next.cells, next.seen = slots, slots/4*3, make([]uint32, slots*next.stride()), make([]uint8, slots)
	held := make([]uint32, k.width)
	k.each(held, func(n uint32) { next.place(next.position(held), n, held) })
	*k = next
}

// Fit gives back the room for more buckets.
func (b *Buckets) Fit() {
	if cap(b.heads) > len(b.heads)+len(b.heads)/8 {
		b.heads = slices.Clone(b.heads)
	}
}
