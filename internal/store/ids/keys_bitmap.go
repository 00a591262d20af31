package ids

import "github.com/fpop/fpop/internal/value/vec"

// Bitmap says which tuples a [Keys] had, by a bit for each that it could have. It suits those
// that are too few for a grid of numbers, and answers several times faster than their hash table.
type Bitmap struct {
	grid  Keys // only its shape
	words []uint64
	cells []uint32
}

// Bitmap returns nil unless k is hashed, and a bitmap would be smaller than its table.
func (k *Keys) Bitmap() *Bitmap {
	const bitsPerKey = 128
	if !k.hashed || k.layout == Sparse || k.width > 3 {
		return nil
	}
	b, held := &Bitmap{grid: NewKeys(k.width, Auto)}, make([]uint32, k.width)
	cells := b.grid.shape(k.greatest(make([]uint32, k.width)), min(bitsPerKey*uint64(k.live), largestGrid), snug)
	if cells == 0 {
		return nil
	}
	b.words = make([]uint64, cells/64+1)
	k.each(held, func(uint32) {
		at := b.grid.cell(held, cells)
		b.words[at/64] |= 1 << (at % 64)
	})
	return b
}

// Filter writes to keep the positions below len(keep) whose tuples are there, or else those
// whose tuples are absent, and returns how many.
func (b *Bitmap) Filter(columns [][]uint32, keep []uint32, absent bool) (n int) {
	b.cells = vec.Resize(b.cells, len(keep))
	cells := b.grid.located(columns, b.cells, 64*len(b.words))[:len(keep)]
	words, flip := b.words, 0
	if absent {
		flip = 1
	}
	for i, at := range cells {
		there := 0
		if uint(at/64) < uint(len(words)) {
			there = int(words[at/64] >> (at % 64) & 1)
		}
		keep[n] = uint32(i)
		n += there ^ flip
	}
	return n
}
