package refine

// hopcroft parts states until each letter takes the members of a block into one block, in
// O(k n log n) time and O(k n) space for n states and k letters.
type hopcroft struct {
	*partition
	inverses []inverse
	// Splitting by every block but the first also splits by the first. Blocks below queued
	// have been put in waiting.
	waiting, splitter []uint32
	queued            uint32
}

// newHopcroft takes the successor of every state under each letter.
func newHopcroft(p *partition, letters [][]uint32) *hopcroft {
	h := &hopcroft{partition: p, queued: 1}
	for _, next := range letters {
		h.inverses = append(h.inverses, invert(next, len(next)))
	}
	return h
}

// step splits by a few blocks, and reports whether there may be more to do.
func (h *hopcroft) step() bool {
	for work := 0; work < 256; work += len(h.splitter) {
		for ; int(h.queued) < len(h.blocks); h.queued++ {
			h.waiting = append(h.waiting, h.queued)
		}
		if len(h.waiting) == 0 {
			return false
		}
		// Taking the newest first keeps splitters small.
		b := h.blocks[h.waiting[len(h.waiting)-1]]
		h.waiting, h.splitter = h.waiting[:len(h.waiting)-1], append(h.splitter[:0], h.members[b.from:b.to]...)
		for _, v := range h.inverses {
			for _, s := range h.splitter {
				h.markAll(v, s)
			}
			h.split()
		}
	}
	return true
}
