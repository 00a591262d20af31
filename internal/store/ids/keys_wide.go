package ids

import (
	"runtime"

	"github.com/fpop/fpop/internal/value/vec"
)

// Wide tuples would leave most of a hash table's memory empty. They lie by number in pages
// instead, and a slot has only a number, with a byte of the hash in seen.

const (
	// wideFrom is the width from which that is so, unless the layout is Packed.
	wideFrom = 4
	// pageTuples keeps the unused end of the last page small.
	pageTuples = 1 << 10
)

func (k *Keys) wide() bool {
	return k.hashed && (k.width >= wideFrom || k.layout == Packed && k.width > 1)
}

// stride is the cells of a slot in a hash table.
func (k *Keys) stride() int {
	if k.wide() {
		return 1
	}
	return k.width + 1
}

func (k *Keys) paged(n uint32) []uint32 {
	return k.pages[n/pageTuples][int(n%pageTuples)*k.width:][:k.width]
}

// widePosition returns where a tuple with the hash h is or would go.
func (k *Keys) widePosition(tuple []uint32, h uint32) int {
	for at := reduce(h, k.slots); ; at++ {
		if at == k.slots {
			at = 0
		}
		if k.cells[at] == 0 || k.seen[at] == uint8(h) && equal(k.paged(k.cells[at]-1), tuple) {
			return at
		}
	}
}

func (k *Keys) placeWide(at int, n uint32, tuple []uint32, h uint32) {
	page := int(n / pageTuples)
	if page >= len(k.pages) {
		k.pages = vec.Resize(k.pages, page+1)
	}
	if end := int(n%pageTuples+1) * k.width; end > len(k.pages[page]) {
		if page > 0 {
			end = pageTuples * k.width
		}
		k.pages[page] = vec.Resize(k.pages[page], end)
	}
	copy(k.paged(n), tuple)
	k.cells[at], k.seen[at], k.where[n] = n+1, uint8(h), uint32(at)
}

// addWide is Add for a table that has room.
func (k *Keys) addWide(tuple []uint32) (n uint32, fresh bool) {
	h := hash(tuple)
	at := k.widePosition(tuple, h)
	if k.cells[at] != 0 {
		return k.cells[at] - 1, false
	}
	n = k.unused()
	k.placeWide(at, n, tuple, h)
	return n, true
}

// findAllWide takes each step for many tuples at once, so that their cache misses overlap.
func (k *Keys) findAllWide(columns [][]uint32, out []uint32) {
	const atOnce = 64
	var buffer [8]uint32
	for from := 0; from < len(out); from += atOnce {
		var hashes [atOnce]uint64
		found := out[from:min(len(out), from+atOnce)]
		for _, column := range columns {
			for i, id := range column[from:][:len(found)] {
				hashes[i] = mix(hashes[i], id)
			}
		}
		sum := uint32(0)
		for i := range found {
			h := uint32(hashes[i] >> 32)
			if at := reduce(h, k.slots); k.cells[at] != 0 && k.seen[at] == uint8(h) {
				sum += k.paged(k.cells[at] - 1)[0]
			}
		}
		runtime.KeepAlive(sum)
		for i := range found {
			h := uint32(hashes[i] >> 32)
			if k.cells[reduce(h, k.slots)] == 0 {
				found[i] = vec.None
			} else {
				found[i] = k.cells[k.widePosition(Row(buffer[:], columns, from+i), h)] - 1
			}
		}
	}
}

// growWide leaves much room, since slots are small and to move is to hash every tuple.
func (k *Keys) growWide(tuples int) { k.rehashWide(max(16, 5*k.live, 2*tuples)) }

// rehashWide moves to more slots. The tuples stay where they are, and are read straight through.
func (k *Keys) rehashWide(slots int) {
	k.slots, k.fullAt, k.cells, k.seen = slots, slots/4*3, make([]uint32, slots), make([]uint8, slots)
	for n, at := range k.where {
		if at == vec.None {
			continue
		}
		h := hash(k.paged(uint32(n)))
		slot := reduce(h, slots)
		for k.cells[slot] != 0 {
			slot = following(slot, k.cells)
		}
		k.cells[slot], k.seen[slot], k.where[n] = uint32(n)+1, uint8(h), uint32(slot)
	}
}

// closeWide fills the slot of a tuple that has been removed.
func (k *Keys) closeWide(hole int) {
	for at := following(hole, k.cells); k.cells[at] != 0; at = following(at, k.cells) {
		if n := k.cells[at] - 1; shiftsBack(hole, at, reduce(hash(k.paged(n)), k.slots)) {
			k.cells[hole], k.seen[hole], k.where[n], hole = n+1, k.seen[at], uint32(hole), at
		}
	}
	k.cells[hole] = 0
}
