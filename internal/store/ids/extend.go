package ids

const (
	// wordsPerID is how empty a bitmap may be when it is made: at 2 it takes
	// about the memory of an indexed list.
	wordsPerID = 2
	// leastBitmap is the size below which a list is as quick.
	leastBitmap = 8
	// forcedBitmap bounds a bitmap that a directive asked for, at a million ids.
	forcedBitmap = 1 << 14
)

// Extend adds to bucket g the entries of s, none of which it holds.
func (b *Buckets) Extend(g uint32, s Set) {
	if s.N == 0 {
		return
	}
	h := &b.heads[g]
	n := int(h.n) + s.N
	if h.form == bitmap {
		// It may thin out further than it could have begun, or it would flip
		// back and forth.
		if words := s.words(); words <= capacity(h.class) || b.suitsBitmap(4*n, words) {
			b.setBits(g, s, words)
			return
		}
	}
	if h.form == bitmap || n > capacity(h.class) {
		if h.form != bitmap && b.suitsBitmap(n, s.leastWords()) {
			if words := max(s.words(), b.Set(g).words()); b.suitsBitmap(n, words) {
				b.setBits(g, s, words)
				return
			}
		}
		b.relist(g, classFor(max(n, 2*int(h.n), 2)))
	}
	b.appendAll(h, s)
}

func (b *Buckets) suitsBitmap(n, words int) bool {
	switch {
	case b.Width != 1 || b.layout == Sparse:
		return false
	case b.layout == Dense && words <= forcedBitmap:
		return true
	default:
		return n >= leastBitmap && words <= wordsPerID*n
	}
}

// setBits adds s to bucket g, made a bitmap of at least the given words.
func (b *Buckets) setBits(g uint32, s Set, words int) {
	h := &b.heads[g]
	if h.form != bitmap || words > capacity(h.class) {
		// Most will come to be as wide as the others, and would leave a trail of narrower blocks.
		widest := &b.pools[h.pool].widest
		if *widest = max(*widest, words); 4*words >= *widest {
			words = *widest
		}
		old := *h
		held := b.view(&old)
		h.form, h.class = bitmap, classFor(words)
		h.at[0] = b.pools[h.pool].bitmaps.alloc(capacity(h.class))
		clear(b.bitmap(h))
		held.orInto(b.bitmap(h))
		b.release(&old)
	}
	s.orInto(b.bitmap(h))
	h.n += uint32(s.N)
}

// relist moves bucket g to a list of the given class.
func (b *Buckets) relist(g uint32, class uint8) {
	h := &b.heads[g]
	old := *h
	held := b.view(&old)
	*h = head{class: class, form: b.listForm(class)}
	h.at[0] = b.pools[h.pool].lists.alloc(b.listWords(h))
	if h.form == indexed {
		_, slots := b.table(h)
		clear(slots)
	}
	if old.n > 0 {
		b.appendAll(h, held)
	}
	b.release(&old)
}

// appendAll adds s to a list that has room.
func (b *Buckets) appendAll(h *head, s Set) {
	from := int(h.n)
	s.AppendTo(b.list(h)[:from*b.Width])
	h.n += uint32(s.N)
	if h.form != indexed {
		return
	}
	entries, slots := b.table(h)
	for i := from; i < int(h.n); i++ {
		slot := reduce(hash(entries[i*b.Width:][:b.Width]), len(slots))
		for slots[slot] != 0 {
			slot = following(slot, slots)
		}
		slots[slot] = uint32(i + 1)
	}
}

// Add is Extend, by the quicker way if s is one entry.
func (b *Buckets) Add(g uint32, s Set) {
	if s.N == 1 && s.Bits == nil {
		b.Append(g, s.IDs)
	} else {
		b.Extend(g, s)
	}
}
