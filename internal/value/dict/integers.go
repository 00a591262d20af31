package dict

import (
	"math/bits"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/value/vec"
)

// integers finds the ids of small numbers in an array, and hashes the rest.
type integers[T constraints.Integer] struct {
	hashed[T]
	direct []uint32 // id+1 by value, or 0; no value within it is hashed
	// beyond is the complement of a lower bound on the hashed values.
	beyond uint64
}

// newIntegers serves the predeclared integer types. A named one cannot be
// recognised without reflection, and is hashed.
func newIntegers[T comparable]() (Of[T], bool) {
	typed, ok := integersFor((*T)(nil)).(Of[T])
	return typed, ok
}

// integersFor is not generic, so that its dictionaries are compiled once and not in
// every package that declares a relation.
//
//go:noinline
func integersFor(pointer any) (d Dict) {
	switch pointer.(type) {
	case *int:
		d = &integers[int]{}
	case *int32:
		d = &integers[int32]{}
	case *int64:
		d = &integers[int64]{}
	case *uint:
		d = &integers[uint]{}
	case *uint8:
		d = &integers[uint8]{}
	case *uint16:
		d = &integers[uint16]{}
	case *uint32:
		d = &integers[uint32]{}
	case *uint64:
		d = &integers[uint64]{}
	}
	return d
}

func (d *integers[T]) Find(v T) uint32 {
	if uint64(v) < uint64(len(d.direct)) {
		return d.direct[v] - 1
	}
	if d.used+len(d.overflow) == 0 {
		return vec.None
	}
	return d.hashed.Find(v)
}

func (d *integers[T]) Intern(v T) uint32 {
	if uint64(v) >= uint64(len(d.direct)) {
		// At 16 cells a value the array is at most three times the hash table.
		if d.tracking || uint64(v) >= uint64(16*d.Len()+256) {
			d.beyond = max(d.beyond, ^uint64(v))
			return d.hashed.Intern(v)
		}
		d.widen(max(64, 1<<bits.Len64(uint64(v))))
	}
	if d.direct[v] == 0 {
		// An array that is filling up tells how many values there will be, which spares a copy.
		if n := d.Len(); n == cap(d.values.V) && 4*n <= len(d.direct) && !d.tracking {
			d.values.Reserve(4 * n)
		}
		d.direct[v] = d.number(v) + 1
	}
	return d.direct[v] - 1
}

// widen lengthens the array, and moves into it the hashed values that then fit.
func (d *integers[T]) widen(cells int) {
	direct := make([]uint32, cells)
	copy(direct, d.direct)
	if d.direct = direct; ^d.beyond >= uint64(cells) {
		return
	}
	left := 0
	d.beyond = 0
	for i, slot := range d.slots {
		if slot == 0 {
			continue
		}
		if v := uint64(d.values.V[uint32(slot)-1]); v < uint64(cells) {
			direct[v], d.slots[i] = uint32(slot), 0
		} else {
			d.beyond, left = max(d.beyond, ^v), left+1
		}
	}
	d.rehash(max(32, 2<<bits.Len(uint(left))))
}

func (d *integers[T]) FindAll(values vec.Vec, ids []uint32) {
	direct := d.direct
	for i, v := range vec.Values[T](values)[:len(ids)] {
		if uint64(v) < uint64(len(direct)) {
			ids[i] = direct[v] - 1
		} else {
			ids[i] = d.Find(v)
		}
	}
}

// InternAll looks all the values up before it adds any, so that their cache misses overlap.
func (d *integers[T]) InternAll(values vec.Vec, ids []uint32) bool {
	all, direct, missing := vec.Values[T](values)[:len(ids)], d.direct, uint32(0)
	for i, v := range all {
		id := vec.None
		if uint64(v) < uint64(len(direct)) {
			id = direct[v] - 1
		}
		ids[i], missing = id, missing|id
	}
	if missing == vec.None {
		d.addMissing(all, ids)
	}
	return true
}

// addMissing interns the values whose ids are vec.None.
func (d *integers[T]) addMissing(all []T, ids []uint32) {
	appends := !d.tracking && len(d.free) == 0
	for i, v := range all[:len(ids)] {
		if ids[i] != vec.None {
			continue
		}
		if n := len(d.values.V); appends && n < cap(d.values.V) && uint64(v) < uint64(len(d.direct)) && d.direct[v] == 0 {
			d.values.V = d.values.V[:n+1]
			d.values.V[n], d.direct[v], ids[i] = v, uint32(n+1), uint32(n)
		} else {
			ids[i] = d.Intern(v)
		}
	}
}

func (d *integers[T]) Clone() Dict { return &integers[T]{d.clone(), slices.Clone(d.direct), d.beyond} }
