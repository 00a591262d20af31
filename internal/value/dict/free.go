package dict

import (
	"hash/maphash"

	"github.com/fpop/fpop/internal/value/vec"
)

// A dictionary that is being edited must never pause for long. So once Track has been called
// its arrays are not laid out again, and what does not fit goes to a Go map, which grows in pieces.

func (d *hashed[T]) Track() (used []uint32) {
	d.tracking = true
	free := make([]bool, d.Len())
	for _, id := range d.free {
		free[id] = true
	}
	for id, isFree := range free {
		if !isFree {
			used = append(used, uint32(id))
		}
	}
	return used
}

func (d *hashed[T]) Given(list []uint32) []uint32 {
	list = append(list, d.given...)
	if d.given = d.given[:0]; cap(d.given) > 1<<12 {
		d.given = nil
	}
	return list
}

func (d *hashed[T]) Free(id uint32) {
	v := d.values.V[id]
	d.values.V[id], d.free = *new(T), vec.Push(d.free, id)
	if delete(d.overflow, v); d.used == 0 {
		return
	}
	mask := uint32(len(d.slots) - 1)
	hole := uint32(maphash.Comparable(seed, v)) & mask
	for ; uint32(d.slots[hole]) != id+1; hole = (hole + 1) & mask {
		if d.slots[hole] == 0 {
			return
		}
	}
	// Entries that probed past the hole move back into it.
	for i := (hole + 1) & mask; d.slots[i] != 0; i = (i + 1) & mask {
		if home := uint32(d.slots[i] >> 32); (i-home)&mask >= (i-hole)&mask {
			d.slots[hole], hole = d.slots[i], i
		}
	}
	d.slots[hole] = 0
	d.used--
}

func (d *integers[T]) Free(id uint32) {
	if v := d.values.V[id]; uint64(v) < uint64(len(d.direct)) {
		d.direct[v] = 0
	}
	d.hashed.Free(id)
}

func (d *hashed[T]) Bytes() int {
	n := d.values.Bytes() + 8*cap(d.slots) + 4*(cap(d.free)+cap(d.given))
	if len(d.overflow) > 0 {
		n += 2 * len(d.overflow) * (d.values.Size() + 4)
	}
	if texts, ok := vec.Vec(&d.values).(*vec.Of[string]); ok {
		for _, text := range texts.V {
			n += len(text)
		}
	}
	return n
}

func (d *integers[T]) Bytes() int { return d.hashed.Bytes() + 4*cap(d.direct) }
