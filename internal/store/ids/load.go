package ids

// Loader adds long runs of entries, which may hold repeats, to buckets.
type Loader struct {
	// Distinct promises that there are none.
	Distinct bool
	marks    Union
}

// Load adds entries[ends[i-1]:ends[i]] to bucket first+i, for each i. It calls added
// with each bucket's new entries, and overwrites both slices.
//
// Lists that go into empty buckets stay where they are: the buckets take over the memory.
func (l *Loader) Load(b *Buckets, first uint32, ends, entries []uint32, added func(g uint32, fresh Set)) {
	// Memory that is taken over is never reused, so a family that shrinks and grows again must not.
	adopting := len(entries) >= ownPage && !b.shrunk
	start, kept := uint32(0), uint32(0)
	for i, end := range ends {
		g, list := first+uint32(i), entries[start:end]
		start, ends[i] = end, 0
		switch {
		case len(list) == 0:
		case b.heads[g].n > 0 || len(list) > int(min(b.search, Seldom)):
			added(g, l.extend(b, g, list))
		default:
			fresh := Set{IDs: l.distinct(entries[kept:kept], list, b.Width)}
			fresh.N = len(fresh.IDs) / b.Width
			if added(g, fresh); !adopting || len(fresh.IDs) == 1 || b.suitsBitmap(fresh.N, fresh.leastWords()) && b.suitsBitmap(fresh.N, fresh.words()) {
				b.Add(g, fresh)
			} else {
				ends[i], kept = uint32(fresh.N), kept+uint32(len(fresh.IDs))
			}
		}
	}
	b.adopt(first, ends, entries[:kept])
}

// distinct appends the entries of list to an empty slice that may overlap it from below.
func (l *Loader) distinct(to, list []uint32, width int) []uint32 {
	if l.Distinct {
		return push(to, list)
	}
	if width == 1 && len(list) > 8 {
		l.marks.Clear()
		l.marks.Add(Set{IDs: list})
		return append(to, l.marks.listed...)
	}
	for ; len(list) > 0; list = list[width:] {
		if entry := list[:width]; position(to, entry) < 0 {
			to = push(to, entry)
		}
	}
	return to
}

// extend adds to bucket g those entries of list that it lacks, and returns them.
func (l *Loader) extend(b *Buckets, g uint32, list []uint32) Set {
	h, fresh := &b.heads[g], list[:0]
	if all := (Set{IDs: list, N: len(list) / b.Width}); l.Distinct {
		b.Extend(g, all)
		return all
	}
	if b.Width == 1 {
		for _, id := range l.distinct(fresh, list, 1) {
			if !b.HasID(g, id) {
				fresh = append(fresh, id)
			}
		}
		b.Extend(g, Set{IDs: fresh, N: len(fresh)})
		return Set{IDs: fresh, N: len(fresh)}
	}
	if n := int(h.n) + len(list)/b.Width; n > capacity(h.class) {
		b.relist(g, classFor(max(n, 2*int(h.n))))
	}
	for ; len(list) > 0; list = list[b.Width:] {
		if entry := list[:b.Width]; b.appendIfAbsent(h, entry) {
			fresh = push(fresh, entry)
		}
	}
	return Set{IDs: fresh, N: len(fresh) / b.Width}
}

// adopt makes lists, which lie end to end with the given sizes, the buckets from first on.
func (b *Buckets) adopt(first uint32, sizes, lists []uint32) {
	if len(lists) == 0 {
		return
	}
	if 3*len(lists) < 2*cap(lists) {
		lists = append([]uint32(nil), lists...)
	}
	var page, offset uint32 = 0, pageSize
	for i, n := range sizes {
		if n == 0 {
			continue
		}
		if offset >= pageSize {
			page, offset = b.pools[0].lists.addPage(lists[:min(len(lists), pageSize+int(Seldom))]), 0
		}
		words := n * uint32(b.Width)
		b.heads[first+uint32(i)] = head{at: [1]uint32{page + offset}, n: n}
		lists, offset = lists[words:], offset+words
	}
}

// push is append for an entry too short to be worth a call of memmove.
func push(list, entry []uint32) []uint32 {
	for _, id := range entry { //nolint:staticcheck // see above
		list = append(list, id)
	}
	return list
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
