package dict

import (
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/value/vec"
)

// integers finds the ids of small numbers in an array, and hashes the rest.
type integers[T constraints.Integer] struct {
	hashed[T]
	direct []uint32 // id+1 by value; 0 for a value that is absent or hashed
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
	if uint64(v) < uint64(len(d.direct)) && d.direct[v] != 0 {
		return d.direct[v] - 1
	}
	if d.used+len(d.overflow) == 0 {
		return vec.None
	}
	return d.hashed.Find(v)
}

func (d *integers[T]) Intern(v T) uint32 {
	if uint64(v) < uint64(len(d.direct)) && d.direct[v] != 0 {
		return d.direct[v] - 1
	}
	// At 16 cells a value the array is at most three times the hash table.
	if uint64(v) >= uint64(max(len(d.direct), 16*d.Len()+256)) || d.tracking && uint64(v) >= uint64(len(d.direct)) {
		return d.hashed.Intern(v)
	}
	if int(v) >= len(d.direct) {
		d.direct = vec.Resize(d.direct, max(int(v)+1, 2*len(d.direct), 64))
	}
	id := d.Find(v)
	if id == vec.None {
		id = d.number(v)
	}
	d.direct[v] = id + 1
	return id
}

func (d *integers[T]) FindAll(values vec.Vec, ids []uint32) { findAll(d, values, ids) }

func (d *integers[T]) InternAll(values vec.Vec, ids []uint32) bool {
	for i, v := range vec.Values[T](values)[:len(ids)] {
		if uint64(v) < uint64(len(d.direct)) && d.direct[v] != 0 {
			ids[i] = d.direct[v] - 1
		} else {
			ids[i] = d.Intern(v)
		}
	}
	return true
}

func (d *integers[T]) Clone() Dict { return &integers[T]{d.clone(), slices.Clone(d.direct)} }
