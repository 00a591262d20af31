package ids

import (
	"math"
	"math/bits"

	"github.com/fpop/fpop/internal/value/vec"
)

// Row returns the tuple at position i of the columns, in buffer if it fits.
func Row(buffer []uint32, columns [][]uint32, i int) []uint32 {
	buffer = buffer[:0]
	for _, column := range columns {
		buffer = append(buffer, column[i])
	}
	return buffer
}

// FindAll sets out[i] to the number of the tuple at position i of the columns,
// or to vec.None. The common widths have loops of their own, since every join
// and every conclusion passes through here.
func (k *Keys) FindAll(columns [][]uint32, out []uint32) {
	switch {
	case k.live == 0:
		for i := range out {
			out[i] = vec.None
		}
	case k.direct:
		present, cells := k.present, k.located(columns, out, len(k.present))
		for i, at := range cells[:len(out)] {
			out[i] = own(present, at)
		}
	case !k.hashed && k.width == 2:
		numbers, first, bs, extent := k.cells, k.first, columns[1][:len(out)], k.extents[0]
		for i, a := range columns[0][:len(out)] {
			n := uint32(0)
			if at := uint64(a-first)*uint64(extent) + uint64(bs[i]); at < uint64(len(numbers)) && bs[i] < extent {
				n = numbers[at]
			}
			out[i] = n - 1
		}
	case !k.hashed:
		numbers, cells := k.cells, k.located(columns, out, len(k.cells))
		for i, at := range cells[:len(out)] {
			n := uint32(0)
			if uint(at) < uint(len(numbers)) {
				n = numbers[at]
			}
			out[i] = n - 1
		}
	case k.wide():
		k.findAllWide(columns, out)
	case k.width == 2:
		k.probePairs(columns[0][:len(out)], columns[1][:len(out)], out)
	default:
		var buffer [8]uint32
		for i := range out {
			out[i] = k.Find(Row(buffer[:], columns, i))
		}
	}
}

// AddAll is FindAll that adds the missing tuples. Out may be one of the columns.
func (k *Keys) AddAll(columns [][]uint32, out []uint32) {
	var buffer [8]uint32
	for i := range out {
		if k.slots > cached && k.hashed && i%warmedSlots == 0 {
			k.warm(columns, i, min(len(out), i+warmedSlots))
		}
		if k.width == 1 && k.direct {
			if id := columns[0][i]; uint(id) < uint(len(k.present)) {
				if out[i] = id; !k.present[id] {
					k.present[id] = true
					k.live++
				}
				continue
			}
		} else if k.width == 1 && !k.hashed && len(k.free) == 0 {
			if id := columns[0][i]; uint(id) < uint(len(k.cells)) {
				if k.cells[id] == 0 {
					k.cells[id] = k.number(id) + 1
					k.live++
				}
				out[i] = k.cells[id] - 1
				continue
			}
		}
		out[i], _ = k.Add(Row(buffer[:], columns, i))
	}
}

// located is positions, but single ids are their own, whether on the grid or not.
func (k *Keys) located(columns [][]uint32, out []uint32, cells int) []uint32 {
	if k.width == 1 {
		return columns[0]
	}
	k.positions(columns, out, cells)
	return out
}

// positions is cell for each tuple of the columns, with vec.None for one that is off the grid.
func (k *Keys) positions(columns [][]uint32, out []uint32, cells int) {
	within := func(at uint64, inside bool) uint32 {
		if at >= uint64(cells) || !inside {
			return vec.None
		}
		return uint32(at)
	}
	switch first := k.first; k.width {
	case 2:
		bs, nb := columns[1][:len(out)], k.extents[0]
		for i, a := range columns[0][:len(out)] {
			out[i] = within(uint64(a-first)*uint64(nb)+uint64(bs[i]), bs[i] < nb)
		}
	case 3:
		bs, cs, nb, nc := columns[1][:len(out)], columns[2][:len(out)], k.extents[0], k.extents[1]
		for i, a := range columns[0][:len(out)] {
			b, c := bs[i], cs[i]
			out[i] = within((uint64(a-first)*uint64(nb)+uint64(b))*uint64(nc)+uint64(c), b < nb && c < nc)
		}
	default:
		var buffer [8]uint32
		for i := range out {
			out[i] = uint32(k.cell(Row(buffer[:], columns, i), cells))
		}
	}
}

func (k *Keys) probePairs(as, bs, out []uint32) {
	cells, seen := k.cells, k.seen
	for i, a := range as {
		b := bs[i]
		h := uint32(mix(mix(0, a), b) >> 32)
		slot := reduce(h, len(seen))
		if seen[slot]>>(h%8)&1 == 0 {
			out[i] = vec.None
			continue
		}
		at := 3 * slot
		for cells[at] != 0 && (cells[at+1] != a || cells[at+2] != b) {
			if at += 3; at == len(cells) {
				at = 0
			}
		}
		out[i] = cells[at] - 1
	}
}

// Column sets out[i] to column c of the tuple that has the number numbers[i].
func (k *Keys) Column(c int, numbers, out []uint32) {
	out = out[:len(numbers)]
	if k.wide() {
		for i, n := range numbers {
			out[i] = k.pages[n/pageTuples][int(n%pageTuples)*k.width+c]
		}
		return
	}
	if k.hashed {
		for i, n := range numbers {
			out[i] = k.cells[int(k.where[n])+1+c]
		}
		return
	}
	if !k.direct {
		numbers = vec.Gather(out, k.where, numbers)
	}
	if len(numbers) == 0 || k.width == 1 {
		copy(out, numbers)
		return
	}
	stride := uint32(1)
	for _, extent := range k.extents[c:] {
		stride *= extent
	}
	byStride := reciprocal(stride)
	if c == 0 {
		for i, at := range numbers {
			out[i] = divide(at, byStride) + k.first
		}
		return
	}
	extent := k.extents[c-1]
	byExtent := reciprocal(extent)
	for i, at := range numbers {
		at = divide(at, byStride)
		out[i] = at - divide(at, byExtent)*extent
	}
}

// reciprocal lets divide multiply instead. That is exact for the positions of a grid.
func reciprocal(d uint32) uint64 { return math.MaxInt64/uint64(d) + 1 }

func divide(n uint32, reciprocal uint64) uint32 {
	quotient, _ := bits.Mul64(2*uint64(n), reciprocal)
	return uint32(quotient)
}

// Firsts returns the first id of each tuple.
func (k *Keys) Firsts() Set {
	firsts, held := make([]uint32, 0, k.live), make([]uint32, k.width)
	k.each(held, func(uint32) { firsts = append(firsts, held[0]) })
	return Set{IDs: firsts, N: len(firsts)}
}

// AddAt is Add for the tuple at position i of the columns.
func (k *Keys) AddAt(columns [][]uint32, i uint32) (n uint32, fresh bool) {
	var buffer [8]uint32
	return k.Add(Row(buffer[:], columns, int(i)))
}
