package ids

import "github.com/fpop/fpop/internal/value/vec"

// Direct reports whether a tuple's number is its position in a grid.
func (k *Keys) Direct() bool { return k.direct }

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
	for c, shift := k.width-1, uint8(0); c >= 0; c-- {
		bits := uint8(32)
		if c > 0 {
			bits = k.bits[c-1]
		}
		greatest, step := uint32(uint64(1)<<bits-1), uint64(1)<<shift
		if shift += bits; c == along {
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
