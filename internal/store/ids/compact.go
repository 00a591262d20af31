package ids

// Compact moves the sets to new memory of just their size, if that saves over a third. Sets that
// grow side by side leave a trail of blocks that are too small for any of them. Nothing may
// have borrowed from b.
func (b *Buckets) Compact() {
	const least = 1 << 18 // bytes
	held, needed := b.Bytes()-headBytes*cap(b.heads), 0
	if held < least {
		return
	}
	for g := range b.heads {
		if h := &b.heads[g]; h.form == bitmap {
			needed += 8 * capacity(h.class)
		} else if h.form != single && h.n > 0 {
			needed += 4 * b.listWords(&head{class: classFor(int(h.n)), form: b.listForm(classFor(int(h.n)))})
		}
	}
	if 3*needed > 2*held {
		return
	}
	old := Buckets{Width: b.Width, shards: b.shards}
	b.shards = make([]*shard, len(old.shards))
	for i, s := range old.shards {
		b.shards[i] = &shard{widest: s.widest}
	}
	for g, h := range b.heads {
		if h.form == single || h.n == 0 {
			continue
		}
		if h.form == bitmap {
			to := &b.shards[h.shard].bitmaps
			b.heads[g].at[0] = to.alloc(capacity(h.class))
			copy(to.block(b.heads[g].at[0]), old.bitmap(&h))
			continue
		}
		b.heads[g] = head{}
		b.relist(uint32(g), classFor(int(h.n)))
		b.appendAll(&b.heads[g], old.view(&h))
	}
}
