package ids

import (
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

const (
	// cellsPerKey is how empty a grid may be: at 16 it is about three times
	// the size of the hash table, and a lookup has no probe to mispredict.
	cellsPerKey = 16
	smallGrid   = 256
	// forcedGrid bounds a grid that a directive asked for, at 256 MB.
	forcedGrid = 1 << 26
	// largestGrid keeps positions within an int on 32-bit machines.
	largestGrid = 1 << 29
)

// Expect readies k for about n tuples, perhaps not all new, whose ids go up to most. That spares
// it the layouts on the way.
func (k *Keys) Expect(most []uint32, n int) {
	switch {
	case k.direct:
		if k.cell(most, len(k.present)) < 0 {
			k.reachDirect(most, k.live+n)
		}
	case k.live < n && k.width > 0:
		k.makeRoom(most, k.live+n)
		k.where = vec.Reserve(k.where, len(k.where)+n+n/16)
	}
}

// makeRoom moves to a layout for the given number of tuples that has a place for one more.
func (k *Keys) makeRoom(tuple []uint32, tuples int) {
	// If this tuple alone rules out a grid, there is no need to look at the others.
	if trial := NewKeys(k.width, k.layout); k.wide() && trial.shapeGrid(tuple, tuples) == 0 {
		k.growWide(tuples)
		return
	}
	var buffer, greatest [8]uint32
	most, held := k.greatest(append(greatest[:0], tuple...)), append(buffer[:0], tuple...)
	next := Keys{width: k.width, layout: k.layout, live: k.live, where: k.where, free: k.free, Bounds: k.Bounds}
	if k.width > 1 && tuples == k.live && tuples >= smallGrid && k.allBegin(tuple[0], held) {
		next.first = tuple[0] // such as the answers to one goal
	}
	if cells := next.shapeAhead(most, tuples); cells > 0 {
		if !k.hashed && k.cells != nil && next.first == k.first && slices.Equal(next.extents, k.extents) {
			// Only the first column has grown, which moves nothing.
			grown := make([]uint32, max(cells, len(k.cells)*3/2))
			copy(grown, k.cells)
			k.cells = grown
			return
		}
		next.cells = make([]uint32, cells)
	} else if k.wide() {
		k.growWide(tuples)
		return
	} else {
		// It is replaced at three quarters full, or earlier if by then a grid would do.
		next.slots = max(16, 4*k.live, 2*tuples)
		next.fullAt = next.slots / 4 * 3
		if sooner := k.live + k.live/2 + 1; sooner > tuples && next.shapeAhead(most, sooner) > 0 {
			next.slots, next.fullAt = 2*sooner, sooner
		}
		next.hashed, next.extents = true, nil
		next.cells, next.seen = make([]uint32, next.slots*next.stride()), make([]uint8, next.slots)
	}
	k.each(held, func(n uint32) { next.place(next.position(held), n, held) })
	*k = next
}

// allBegin reports whether every tuple has the given first id.
func (k *Keys) allBegin(id uint32, held []uint32) bool {
	for n := range uint32(k.Cap()) {
		if k.Live(n) {
			if k.Tuple(n, held); held[0] != id {
				return false
			}
		}
	}
	return true
}

// greatest raises most to the greatest id of each column.
func (k *Keys) greatest(most []uint32) []uint32 {
	var buffer [8]uint32
	held := append(buffer[:0], most...)
	if k.width == 1 && !k.hashed && k.cells != nil && int(most[0]) >= len(k.cells) {
		return most
	}
	k.each(held, func(uint32) {
		for c, id := range held {
			most[c] = max(most[c], id)
		}
	})
	return most
}

// each calls visit with every number, after writing its tuple to held.
func (k *Keys) each(held []uint32, visit func(n uint32)) {
	if k.hashed && !k.wide() {
		// In the order of the table, both this one and the next are read straight through.
		for at := 0; at < len(k.cells); at += k.width + 1 {
			if k.cells[at] != 0 {
				push(held[:0], k.cells[at+1:][:k.width])
				visit(k.cells[at] - 1)
			}
		}
		return
	}
	for n := range uint32(k.Cap()) {
		if k.Live(n) {
			k.Tuple(n, held)
			visit(n)
		}
	}
}

// shapeAhead is shapeGrid, but goes straight to the grid for Bounds once that is in sight.
func (k *Keys) shapeAhead(most []uint32, tuples int) int {
	if k.Bounds == nil || k.width == 0 || tuples < smallGrid {
		return k.shapeGrid(most, tuples)
	}
	var buffer [8]uint32
	ahead := append(buffer[:0], most...)
	for c, bound := range k.Bounds {
		if c > 0 || k.first == 0 {
			ahead[c] = max(ahead[c], bound)
		}
	}
	if cells := k.shapeGrid(ahead, tuples); cells > 0 {
		return cells
	}
	return k.shapeGrid(most, tuples)
}

// shapeGrid sets extents for ids up to most and returns how many cells the grid
// needs, or 0 if it would be too empty.
func (k *Keys) shapeGrid(most []uint32, tuples int) int {
	if k.width == 0 {
		return 1
	}
	limit := uint64(min(cellsPerKey*int64(tuples)+smallGrid, largestGrid))
	switch k.layout {
	case Sparse:
		return 0
	case Dense:
		limit = max(limit, forcedGrid)
	case Auto, Packed:
	}
	return k.shape(most, limit, doubling)
}

// doubling is the extent of a column that may well grow.
func doubling(most uint32) uint64 { return 1 << bits.Len32(most) }

// snug is the extent of one that is unlikely to. It is odd, or a line across the grid would
// keep to a few sets of the cache.
func snug(most uint32) uint64 { return (uint64(most) + 1 + uint64(most)/32) | 1 }

// shape is shapeGrid for at most limit cells.
func (k *Keys) shape(most []uint32, limit uint64, extent func(most uint32) uint64) int {
	// Capping it keeps the product from wrapping when a tuple has vec.None in it.
	cells := min(uint64(most[0]-k.first), limit) + 1
	k.extents = make([]uint32, k.width-1)
	for c, id := range most[1:] {
		k.extents[c] = uint32(extent(id))
		if cells *= extent(id); cells > limit {
			return 0
		}
	}
	if cells > limit {
		return 0
	}
	return int(max(cells, 32))
}
