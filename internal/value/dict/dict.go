// Package dict numbers the values of key columns densely from zero.
package dict

import (
	"hash/maphash"
	"maps"
	"runtime"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Dict is a dictionary whose value type the caller need not know.
type Dict interface {
	// Len is one more than the greatest id.
	Len() int
	// Values is indexed by id. It stays the same column as the dictionary grows.
	Values() vec.Vec
	// FindAll sets ids[i] to the id of values[i], or to vec.None.
	FindAll(values vec.Vec, ids []uint32)
	// InternAll is FindAll that adds missing values. It stops and returns
	// false at a value that is not equal to itself.
	InternAll(values vec.Vec, ids []uint32) bool
	// Track returns the ids in use, and from then on has new ones noted for Given.
	Track() []uint32
	// Given appends the ids that have been given out since the last call.
	Given(list []uint32) []uint32
	// Free forgets the value of an id that is in use, and will give the id to another.
	Free(id uint32)
	// Bytes is the memory in use, with the text of strings.
	Bytes() int
	Clone() Dict
}

// Of is a dictionary of T.
type Of[T any] interface {
	Dict
	// Find returns the id of v, or vec.None.
	Find(v T) uint32
	// Intern returns the id of v, adding it if need be, or vec.None if v is
	// not equal to itself, as NaN is not.
	Intern(v T) uint32
}

// Maker makes dictionaries of a comparable type for code that only knows it
// as any type.
type Maker[T comparable] struct{}

// NewDict returns an empty dictionary.
func (Maker[T]) NewDict() Of[T] {
	if d, ok := newIntegers[T](); ok {
		return d
	}
	return &hashed[T]{}
}

var seed = maphash.MakeSeed()

// hashed finds ids through an open-addressed table. A slot keeps 32 bits of
// the hash beside the id, so a probe rarely reads a value it does not want and
// growing never hashes again.
type hashed[T comparable] struct {
	values vec.Of[T]
	free   []uint32
	slots  []uint64 // hash<<32 | id+1, or 0
	used   int
	// These are in use once Track has been called.
	tracking bool
	given    []uint32
	overflow map[T]uint32
}

func (d *hashed[T]) Len() int        { return len(d.values.V) }
func (d *hashed[T]) Values() vec.Vec { return &d.values }

func (d *hashed[T]) Find(v T) uint32 { return d.probe(v, uint32(maphash.Comparable(seed, v))) }

func (d *hashed[T]) probe(v T, hash uint32) uint32 {
	if len(d.overflow) > 0 {
		if id, ok := d.overflow[v]; ok {
			return id
		}
	}
	if d.used == 0 {
		return vec.None
	}
	mask := uint32(len(d.slots) - 1)
	for i := hash & mask; d.slots[i] != 0; i = (i + 1) & mask {
		if s := d.slots[i]; uint32(s>>32) == hash && d.values.V[uint32(s)-1] == v {
			return uint32(s) - 1
		}
	}
	return vec.None
}

func (d *hashed[T]) Intern(v T) uint32 { return d.intern(v, uint32(maphash.Comparable(seed, v))) }

func (d *hashed[T]) intern(v T, hash uint32) uint32 {
	id := d.probe(v, hash)
	if id != vec.None || v != v { //nolint:gocritic // true of NaN
		return id
	}
	var zero T
	if v == zero {
		v = zero // -0.0 must not stand for 0.0 just because it came first
	}
	id = d.number(v)
	if full := 2*d.used >= len(d.slots); full && d.tracking {
		if d.overflow == nil {
			d.overflow = map[T]uint32{}
		}
		d.overflow[v] = id
		return id
	} else if full {
		d.rehash(max(32, 2*len(d.slots)))
	}
	d.place(uint64(hash)<<32 | uint64(id+1))
	return id
}

// number gives v an unused id.
func (d *hashed[T]) number(v T) uint32 {
	id := uint32(len(d.values.V))
	if n := len(d.free); n > 0 {
		id, d.free = d.free[n-1], d.free[:n-1]
		d.values.V[id] = v
	} else {
		d.values.V = vec.Push(d.values.V, v)
	}
	if d.tracking {
		d.given = vec.Push(d.given, id)
	}
	return id
}

func (d *hashed[T]) place(slot uint64) {
	mask := uint32(len(d.slots) - 1)
	i := uint32(slot>>32) & mask
	for d.slots[i] != 0 {
		i = (i + 1) & mask
	}
	d.slots[i] = slot
	d.used++
}

func (d *hashed[T]) rehash(size int) {
	old := d.slots
	d.slots, d.used = make([]uint64, size), 0
	for _, s := range old {
		if s != 0 {
			d.place(s)
		}
	}
}

func (d *hashed[T]) FindAll(values vec.Vec, ids []uint32) {
	for i, v := range vec.Values[T](values)[:len(ids)] {
		ids[i] = d.Find(v)
	}
}

// InternAll hashes all the values first. In a large table it then looks at all their slots,
// so that the cache misses overlap.
func (d *hashed[T]) InternAll(values vec.Vec, ids []uint32) bool {
	const cached = 1 << 14
	all := vec.Values[T](values)[:len(ids)]
	for i, v := range all {
		ids[i] = uint32(maphash.Comparable(seed, v))
	}
	if len(d.slots) > cached {
		sum, mask := uint64(0), uint32(len(d.slots)-1)
		for _, hash := range ids {
			sum += d.slots[hash&mask]
		}
		runtime.KeepAlive(sum)
	}
	for i, v := range all {
		if ids[i] = d.intern(v, ids[i]); ids[i] == vec.None {
			return false
		}
	}
	return true
}

func (d *hashed[T]) Clone() Dict {
	c := d.clone()
	return &c
}

func (d *hashed[T]) clone() hashed[T] {
	return hashed[T]{vec.Of[T]{V: slices.Clone(d.values.V)}, slices.Clone(d.free), slices.Clone(d.slots), d.used, d.tracking, slices.Clone(d.given), maps.Clone(d.overflow)}
}
