package ids

import "github.com/fpop/fpop/internal/value/vec"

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
	case k.direct && k.width <= 3:
		k.findAllDirect(columns, out)
	case k.width == 1 && !k.hashed:
		for i, a := range columns[0][:len(out)] {
			out[i] = cell(k.cells, uint64(a), 0)
		}
	case k.width == 2 && !k.hashed:
		cells, first, bs, bBits := k.cells, k.first, columns[1][:len(out)], k.bits[0]&31
		for i, a := range columns[0][:len(out)] {
			out[i] = cell(cells, uint64(a-first)<<bBits|uint64(bs[i]), bs[i]>>bBits)
		}
	case k.width == 3 && !k.hashed:
		cells, bs, cs, bBits, cBits := k.cells, columns[1][:len(out)], columns[2][:len(out)], k.bits[0]&31, k.bits[1]&31
		for i, a := range columns[0][:len(out)] {
			b, c := bs[i], cs[i]
			out[i] = cell(cells, (uint64(a-k.first)<<bBits|uint64(b))<<cBits|uint64(c), b>>bBits|c>>cBits)
		}
	case k.width == 2:
		k.probePairs(columns[0][:len(out)], columns[1][:len(out)], out)
	case k.wide():
		k.findAllWide(columns, out)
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
		if k.width == 1 && k.direct {
			if id := columns[0][i]; uint(id) < uint(len(k.present)) && k.present[id] {
				out[i] = id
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

func cell(cells []uint32, at uint64, excess uint32) uint32 {
	if at < uint64(len(cells)) && excess == 0 {
		return cells[at] - 1
	}
	return vec.None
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
	shift, mask, first := uint8(0), vec.None, k.first
	for _, b := range k.bits[min(c, len(k.bits)):] {
		shift += b
	}
	if c > 0 && len(numbers) > 0 {
		mask, first = 1<<k.bits[c-1]-1, 0
	}
	for i, at := range numbers {
		if !k.direct {
			at = k.where[at]
		}
		out[i] = at>>(shift&31)&mask + first
	}
}

// Firsts returns the first id of each tuple.
func (k *Keys) Firsts() Set {
	firsts, held := make([]uint32, 0, k.live), make([]uint32, k.width)
	k.each(held, func(uint32) { firsts = append(firsts, held[0]) })
	return Set{IDs: firsts, N: len(firsts)}
}

// AddAt is Add for the tuple at position i of the columns.
func (k *Keys) AddAt(columns [][]uint32, i uint32) (n uint32, fresh bool) {
	if k.direct && k.width <= 2 {
		at, excess := uint64(columns[0][i]), uint32(0)
		if k.width == 2 {
			b, bBits := columns[1][i], k.bits[0]&31
			at, excess = at<<bBits|uint64(b), b>>bBits
		}
		if at < uint64(len(k.present)) && excess == 0 && !k.present[at] {
			k.present[at] = true
			k.live++
			return uint32(at), true
		}
	}
	var buffer [8]uint32
	return k.Add(Row(buffer[:], columns, int(i)))
}
