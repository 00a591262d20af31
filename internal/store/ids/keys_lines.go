package ids

import "github.com/fpop/fpop/internal/value/vec"

// Direct reports whether a tuple's number is its position in a grid.
func (k *Keys) Direct() bool { return k.direct }

// Extent returns how many ids a direct grid has room for in a column.
func (k *Keys) Extent(c int) int {
	if c > 0 {
		return int(k.extents[c-1])
	}
	n := len(k.present)
	for _, extent := range k.extents {
		n = (n + int(extent) - 1) / int(extent)
	}
	return n
}

// Lines finds lines of a direct grid that run along one column, or single cells if that is -1.
// The other columns are given, from position first on. A tuple with an id up to most in that
// column is at the origin of its line plus stride times the id, and any that is present is in
// present. That is nil in another layout.
func (k *Keys) Lines(others [][]uint32, first, along int, origins []uint64) (present []bool, stride uint64, most uint32) {
	if !k.direct {
		return nil, 0, 0
	}
	const offGrid = 1 << 62
	clear(origins)
	most = vec.None
	for c, next := k.width-1, uint64(1); c >= 0; c-- {
		greatest, step := vec.None, next
		if c > 0 {
			greatest, next = k.extents[c-1]-1, next*uint64(k.extents[c-1])
		}
		if c == along {
			stride, most = step, greatest
			continue
		}
		column := others[len(others)-1][first:][:len(origins)]
		others = others[:len(others)-1]
		for i, id := range column {
			if origins[i] += uint64(id) * step; id > greatest {
				origins[i] = offGrid
			}
		}
	}
	return k.present, stride, most
}
