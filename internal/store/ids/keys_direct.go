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

// Identity reports whether each tuple is one id, and that is its number.
func (k *Keys) Identity() bool { return k.direct && k.width == 1 }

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
	if k.direct || len(k.Bounds) == 0 || k.layout == Sparse {
		return 0
	}
	trial := NewKeys(k.width, k.layout)
	return trial.shape(k.greatest(slices.Clone(k.Bounds)), largestGrid, snug)
}

// Renumber moves to the direct layout, on a grid of GridSize. It returns the new number for each
// old one, or vec.None.
func (k *Keys) Renumber() []uint32 {
	next := Keys{width: k.width, layout: k.layout, direct: true, Bounds: k.Bounds}
	next.present = make([]bool, next.shape(k.greatest(slices.Clone(k.Bounds)), largestGrid, snug))
	numbers, held := slices.Repeat([]uint32{vec.None}, k.Cap()), make([]uint32, k.width)
	k.each(held, func(n uint32) { numbers[n], _ = next.addDirect(held) })
	*k = next
	return numbers
}

// Cells sets out to the numbers that some tuples have or would get, and returns which numbers are in
// use. A caller that marks more has to call [Keys.Marked]. It returns nil unless all are on a direct grid.
func (k *Keys) Cells(columns [][]uint32, out []uint32) (present []bool) {
	if !k.direct {
		return nil
	}
	if k.width == 1 {
		copy(out, columns[0])
	} else {
		k.positions(columns, out, len(k.present))
	}
	for _, at := range out {
		if uint(at) >= uint(len(k.present)) {
			return nil
		}
	}
	return k.present
}

// Marked counts n tuples that were added by way of [Keys.Cells].
func (k *Keys) Marked(n int) { k.live += n }

func own(present []bool, at uint32) uint32 {
	if uint(at) >= uint(len(present)) {
		return vec.None
	}
	absent := vec.None
	if present[at] {
		absent = 0
	}
	return at | absent
}
