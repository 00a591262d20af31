package ids

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// In the direct layout a tuple's number is its position in the grid. That saves the two arrays
// that lead from one to the other, but whatever is kept by number is then as empty as the grid.

// idsPerKey is how empty a numbering of single ids may be and stay direct.
const idsPerKey = 4

// NewDirectKeys is [NewKeys] for a caller that does not mind gaps in the numbers.
func NewDirectKeys(width int, layout Layout) Keys {
	return Keys{width: width, layout: layout, direct: width == 1 && layout != Sparse}
}

// reachDirect makes room for a tuple that is off the grid, given how many there will be.
func (k *Keys) reachDirect(tuple []uint32, tuples int) {
	const slack = 64
	if k.width == 1 && int64(tuple[0]) < idsPerKey*int64(tuples)+slack {
		k.present = vec.Resize(k.present, max(len(k.present), int(tuple[0])+1))
		return
	}
	k.where = make([]uint32, len(k.present))
	for n, present := range slices.Backward(k.present) {
		if k.where[n] = uint32(n); !present {
			k.where[n], k.free = vec.None, append(k.free, uint32(n))
		}
	}
	k.direct, k.present = false, nil
	k.makeRoom(tuple, tuples)
}

func (k *Keys) addDirect(tuple []uint32) (n uint32, fresh bool) {
	at := k.cell(tuple, len(k.present))
	if at < 0 {
		k.reachDirect(tuple, k.live)
		return k.Add(tuple)
	}
	if fresh = !k.present[at]; fresh {
		k.present[at] = true
		k.live++
	}
	return uint32(at), fresh
}

// GridSize returns the cells of a grid for all tuples within Bounds, or 0 if that is too large
// or k is direct already.
func (k *Keys) GridSize() int {
	if k.direct || len(k.Bounds) == 0 {
		return 0
	}
	trial := NewKeys(k.width, k.layout)
	return trial.shapeGrid(k.greatest(slices.Clone(k.Bounds)), largestGrid/cellsPerKey)
}

// Renumber moves to the direct layout, on a grid of GridSize. It returns the new number for each
// old one, or vec.None.
func (k *Keys) Renumber() []uint32 {
	next := Keys{width: k.width, layout: k.layout, direct: true, Bounds: k.Bounds}
	next.present = make([]bool, next.shapeGrid(k.greatest(slices.Clone(k.Bounds)), largestGrid/cellsPerKey))
	numbers, held := slices.Repeat([]uint32{vec.None}, k.Cap()), make([]uint32, k.width)
	k.each(held, func(n uint32) { numbers[n], _ = next.addDirect(held) })
	*k = next
	return numbers
}

func (k *Keys) findAllDirect(columns [][]uint32, out []uint32) {
	present := k.present
	switch k.width {
	case 1:
		for i, a := range columns[0][:len(out)] {
			out[i] = own(present, uint64(a), 0)
		}
	case 2:
		bs, bBits := columns[1][:len(out)], k.bits[0]&31
		for i, a := range columns[0][:len(out)] {
			out[i] = own(present, uint64(a)<<bBits|uint64(bs[i]), bs[i]>>bBits)
		}
	default:
		bs, cs, bBits, cBits := columns[1][:len(out)], columns[2][:len(out)], k.bits[0]&31, k.bits[1]&31
		for i, a := range columns[0][:len(out)] {
			b, c := bs[i], cs[i]
			out[i] = own(present, (uint64(a)<<bBits|uint64(b))<<cBits|uint64(c), b>>bBits|c>>cBits)
		}
	}
}

func own(present []bool, at uint64, excess uint32) uint32 {
	if at >= uint64(len(present)) || excess != 0 {
		return vec.None
	}
	absent := vec.None
	if present[at] {
		absent = 0
	}
	return uint32(at) | absent
}
