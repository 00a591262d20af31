package codec

import (
	"github.com/fpop/fpop/internal/value/vec"
)

// AppendRange is [Codec.Append] for column[from:to], at a fraction of the cost for each value.
func (c *Codec) AppendRange(out []byte, column vec.Vec, from, to int) (_ []byte, err error) {
	if c.doubtful {
		for i := from; i < to && err == nil; i++ {
			out, err = c.Append(out, column, i)
		}
		return out, err
	}
	if integers := integersOf(column); integers != nil {
		return integers.encode(out, from, to), nil
	}
	defer catch(&err)
	w, values := writer{out: out}, slice(column)
	for i := from; i < to; i++ {
		c.coder.encode(&w, values.Index(i))
	}
	return w.out, nil
}

// Hash sets hashes[i] from the bytes of column[i], so that every process agrees on it. The order must be nil.
func (c *Codec) Hash(column vec.Vec, hashes []uint32) (err error) {
	if integers := integersOf(column); integers != nil {
		integers.hash(hashes)
		return nil
	}
	defer catch(&err)
	w, values := writer{}, slice(column)
	for i := range hashes {
		w.out = w.out[:0]
		c.coder.encode(&w, values.Index(i))
		hashes[i] = hash(w.out)
	}
	return nil
}

// hash is 64-bit FNV-1a, and then a multiplication that lets the last byte reach the high bits.
func hash(encoded []byte) uint32 {
	h := uint64(0xcbf29ce484222325)
	for _, b := range encoded {
		h = (h ^ uint64(b)) * 0x100000001b3
	}
	return uint32((h ^ h>>32) * 0x9e3779b97f4a7c15 >> 32)
}

// DecodeAll is [Decoder.Decode] for each position of the column in turn.
func (d *Decoder) DecodeAll(c *Codec, in []byte, column vec.Vec) (rest []byte, err error) {
	if c.doubtful {
		for i := 0; i < column.Len() && err == nil; i++ {
			in, err = d.Decode(c, in, column, i)
		}
		return in, err
	}
	done := 0
	if integers := integersOf(column); integers != nil {
		in, done = integers.decode(in)
	}
	defer catch(&err)
	d.reader = reader{in: in}
	values := slice(column)
	for i := done; i < values.Len(); i++ {
		c.coder.decode(&d.reader, values.Index(i))
	}
	return d.in, nil
}
