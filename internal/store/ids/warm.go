package ids

import "runtime"

// cached is about how many buckets stay in a core's own cache.
const cached = 1 << 13

// Large reports whether the buckets are likely to be out of the cache.
func (b *Buckets) Large() bool { return len(b.heads) >= cached || b.scattered }

// Warm brings the given buckets into the cache, skipping numbers that have none. Loads
// in a plain loop overlap, whereas the branches of real work wait for each in turn.
func (b *Buckets) Warm(numbers []uint32) {
	if !b.Large() || len(numbers) < 8 {
		return
	}
	heads, sum := b.heads, uint32(0)
	for _, g := range numbers {
		if uint(g) < uint(len(heads)) {
			sum += heads[g].n
		}
	}
	for _, g := range numbers {
		if uint(g) < uint(len(heads)) {
			if h := &heads[g]; h.form != bitmap && h.n > 0 {
				sum += b.list(h)[0]
			}
		}
	}
	runtime.KeepAlive(sum)
}

// warmSlots brings into the cache what searching a long list for the ids will look at first.
func (b *Buckets) warmSlots(h *head, ids []uint32) {
	if h.form != indexed || len(ids) < 4 {
		return
	}
	entries, slots := b.table(h)
	sum := uint32(0)
	for _, id := range ids {
		sum += entries[max(1, slots[reduce(uint32(mix(0, id)>>32), len(slots))])-1]
	}
	runtime.KeepAlive(sum)
}

// warmedSlots is how many slots of a hash table [Keys.warm] can bring in at once.
const warmedSlots = 64

// warm brings into the cache the slots for some positions of the columns.
func (k *Keys) warm(columns [][]uint32, from, to int) {
	var hashes [warmedSlots]uint64
	for _, column := range columns {
		for i, id := range column[from:to] {
			hashes[i] = mix(hashes[i], id)
		}
	}
	sum, stride := uint32(0), k.stride()
	for _, h := range hashes[:to-from] {
		slot := reduce(uint32(h>>32), k.slots)
		sum += k.cells[slot*stride] + uint32(k.seen[slot])
	}
	runtime.KeepAlive(sum)
}
