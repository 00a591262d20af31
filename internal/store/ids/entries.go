package ids

import "slices"

// Has reports whether bucket g holds entry.
func (b *Buckets) Has(g uint32, entry []uint32) bool {
	if b.Width == 1 {
		return b.HasID(g, entry[0])
	}
	return b.find(&b.heads[g], entry) >= 0
}

// HasID is Has for a width of one.
func (b *Buckets) HasID(g, id uint32) bool {
	h := &b.heads[g]
	switch {
	case h.n == 0:
		return false
	case h.form == bitmap:
		return hasBit(b.bitmap(h), id)
	case h.form != indexed:
		return slices.Contains(b.list(h)[:h.n], id)
	}
	entries, slots := b.table(h)
	for slot := reduce(uint32(mix(0, id)>>32), len(slots)); slots[slot] != 0; slot = following(slot, slots) {
		if entries[slots[slot]-1] == id {
			return true
		}
	}
	return false
}

func (b *Buckets) table(h *head) (entries, slots []uint32) {
	block, n := b.list(h), capacity(h.class)
	return block[:n*b.Width], block[n*b.Width:][:2*n]
}

func following(slot int, slots []uint32) int {
	if slot++; slot == len(slots) {
		return 0
	}
	return slot
}

// slotOf returns the slot of an indexed list that holds entry, or would.
func (b *Buckets) slotOf(entries, slots, entry []uint32) int {
	slot := reduce(hash(entry), len(slots))
	for slots[slot] != 0 && !equal(entries[int(slots[slot]-1)*b.Width:], entry) {
		slot = following(slot, slots)
	}
	return slot
}

// find returns the position of entry in a list, or -1.
func (b *Buckets) find(h *head, entry []uint32) int {
	if h.n == 0 {
		return -1
	}
	if h.form == indexed {
		entries, slots := b.table(h)
		return int(slots[b.slotOf(entries, slots, entry)]) - 1
	}
	return position(b.list(h)[:int(h.n)*b.Width], entry)
}

// position returns the number of entry in a list of its like, or -1.
func position(list, entry []uint32) int {
	for at := 0; at < len(list); at += len(entry) {
		if list[at] == entry[0] && equal(list[at:], entry) {
			return at / len(entry)
		}
	}
	return -1
}

// Append adds to bucket g an entry that it does not hold.
func (b *Buckets) Append(g uint32, entry []uint32) {
	h := &b.heads[g]
	switch {
	case h.n == 0 && h.class == 0 && b.Width == 1 && b.layout != Dense:
		*h = head{at: [1]uint32{entry[0]}, n: 1, form: single}
	case h.form == list && int(h.n) < capacity(h.class):
		push(b.list(h)[:int(h.n)*b.Width], entry)
		h.n++
	case h.form == bitmap && int(entry[0]/64) < len(b.bitmap(h)):
		b.bitmap(h)[entry[0]/64] |= 1 << (entry[0] % 64)
		h.n++
	default:
		b.Extend(g, Set{IDs: entry, N: 1})
	}
}

// AppendToAll is Append for each of some buckets.
func (b *Buckets) AppendToAll(groups, entry []uint32) {
	word, bit := int(entry[0]/64), uint64(1)<<(entry[0]%64)
	for _, g := range groups {
		if h := &b.heads[g]; h.form == bitmap && word < capacity(h.class) {
			b.pools[h.pool].bitmaps.block(h.at[0])[word] |= bit
			h.n++
		} else {
			b.Append(g, entry)
		}
	}
}

// Remove takes entry out of bucket g, and reports whether it was there.
func (b *Buckets) Remove(g uint32, entry []uint32) bool {
	b.MakeSearchable(Seldom)
	b.shrunk = true
	h := &b.heads[g]
	if !b.Has(g, entry) {
		return false
	}
	if h.form == bitmap {
		b.bitmap(h)[entry[0]/64] &^= 1 << (entry[0] % 64)
	} else {
		b.unlist(h, entry)
	}
	if h.n--; h.n == 0 {
		b.release(h)
	}
	return true
}

// unlist overwrites entry with the last of its list.
func (b *Buckets) unlist(h *head, entry []uint32) {
	at, last := b.find(h, entry), b.list(h)[int(h.n-1)*b.Width:][:b.Width]
	if h.form == indexed {
		entries, slots := b.table(h)
		hole := b.slotOf(entries, slots, entry)
		for slot := following(hole, slots); slots[slot] != 0; slot = following(slot, slots) {
			home := reduce(hash(entries[int(slots[slot]-1)*b.Width:][:b.Width]), len(slots))
			if shiftsBack(hole, slot, home) {
				slots[hole], hole = slots[slot], slot
			}
		}
		slots[hole] = 0
		if at != int(h.n-1) {
			slots[b.slotOf(entries, slots, last)] = uint32(at + 1)
		}
	}
	copy(b.list(h)[at*b.Width:], last)
}
