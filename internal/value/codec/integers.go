package codec

import (
	"encoding/binary"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/value/vec"
)

// integerColumn handles the commonest keys without reflection, several times as fast.
type integerColumn interface {
	encode(out []byte, from, to int) []byte
	hash(hashes []uint32)
	// decode stops at a value that is out of the ordinary, and returns how many came before.
	decode(in []byte) (rest []byte, n int)
}

type integers[T constraints.Integer] vec.Of[T]

func integersOf(column vec.Vec) integerColumn {
	switch column := column.(type) {
	case *vec.Of[int]:
		return (*integers[int])(column)
	case *vec.Of[int32]:
		return (*integers[int32])(column)
	case *vec.Of[int64]:
		return (*integers[int64])(column)
	case *vec.Of[uint32]:
		return (*integers[uint32])(column)
	case *vec.Of[uint64]:
		return (*integers[uint64])(column)
	}
	return nil
}

// longest is the bytes of a head with a 64-bit argument.
const longest = 9

// putInteger is [writer.head] into room for the longest. It returns the length.
func putInteger[T constraints.Integer](room *[longest]byte, v T) int {
	major, n := byte(unsigned), uint64(v)
	if v < 0 {
		major, n = negative, ^n
	}
	switch {
	case n >= 1<<32:
		room[0] = major | 27
		binary.BigEndian.PutUint64(room[1:], n)
		return 9
	case n >= 1<<16:
		room[0] = major | 26
		binary.BigEndian.PutUint32(room[1:], uint32(n))
		return 5
	case n >= 1<<8:
		room[0], room[1], room[2] = major|25, byte(n>>8), byte(n)
		return 3
	case n >= 24:
		room[0], room[1] = major|24, byte(n)
		return 2
	}
	room[0] = major | byte(n)
	return 1
}

func (c *integers[T]) encode(out []byte, from, to int) []byte {
	end := len(out)
	out = slices.Grow(out, longest*(to-from))
	out = out[:cap(out)]
	for _, v := range c.V[from:to] {
		end += putInteger((*[longest]byte)(out[end:]), v)
	}
	return out[:end]
}

func (c *integers[T]) hash(hashes []uint32) {
	var room [longest]byte
	for i, v := range c.V[:len(hashes)] {
		hashes[i] = hash(room[:putInteger(&room, v)])
	}
}

func (c *integers[T]) decode(in []byte) (rest []byte, n int) {
	for ; n < len(c.V) && len(in) >= longest; n++ {
		major, magnitude, size := in[0]&^31, uint64(in[0]&31), 1
		if magnitude >= 24 {
			if size = 1 + 1<<(magnitude-24); size > longest {
				break
			}
			magnitude = binary.BigEndian.Uint64(in[1:]) >> (8 * (longest - size))
		}
		v := T(magnitude)
		if v < 0 || uint64(v) != magnitude || major != unsigned && (major != negative || ^v >= 0) {
			break
		} else if major == negative {
			v = ^v
		}
		c.V[n], in = v, in[size:]
	}
	return in, n
}
