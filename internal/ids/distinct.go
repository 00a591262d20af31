package ids

// Distinct adds lists that may hold repeats to buckets.
type Distinct struct {
	marks Union
}

// Extend adds to bucket g those of the entries that it lacks, and returns them. It
// overwrites entries.
func (d *Distinct) Extend(b *Buckets, g uint32, entries []uint32) Set {
	width, fresh := b.Width, entries[:0]
	switch h := &b.heads[g]; {
	case h.n == 0 && len(entries) <= scanWords:
		for ; len(entries) > 0; entries = entries[width:] {
			if entry := entries[:width]; position(fresh, entry) < 0 {
				fresh = push(fresh, entry)
			}
		}
	case width == 1:
		d.marks.Clear()
		d.marks.Add(Set{IDs: entries})
		for _, id := range d.marks.listed {
			if h.n == 0 || !b.HasID(g, id) {
				fresh = append(fresh, id)
			}
		}
	default:
		b.reserve(g, len(entries)/width)
		for ; len(entries) > 0; entries = entries[width:] {
			if entry := entries[:width]; b.appendIfAbsent(h, entry) {
				fresh = push(fresh, entry)
			}
		}
		return Set{IDs: fresh, N: len(fresh) / width}
	}
	set := Set{IDs: fresh, N: len(fresh) / width}
	b.Extend(g, set)
	return set
}

// push is append for an entry too short to be worth a call of memmove.
func push(list, entry []uint32) []uint32 {
	for _, id := range entry { //nolint:staticcheck // see above
		list = append(list, id)
	}
	return list
}

// reserve makes room for n more entries in a bucket that is no bitmap.
func (b *Buckets) reserve(g uint32, n int) {
	if h := &b.heads[g]; int(h.n)+n > capacity(h.class) {
		b.relist(g, classFor(max(int(h.n)+n, 2*int(h.n))))
	}
}

// appendIfAbsent adds an entry to a list that has room, unless it is there.
func (b *Buckets) appendIfAbsent(h *head, entry []uint32) bool {
	list := b.list(h)[:int(h.n)*b.Width]
	if h.form == indexed {
		entries, slots := b.table(h)
		slot := &slots[b.slotOf(entries, slots, entry)]
		if *slot != 0 {
			return false
		}
		*slot = h.n + 1
	} else if position(list, entry) >= 0 {
		return false
	}
	push(list, entry)
	h.n++
	return true
}
