package codec_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/value/codec"
	"github.com/fpop/fpop/internal/value/vec"
)

func sameAsOneByOne[T comparable](t *testing.T, values ...T) {
	t.Helper()
	column, back := &vec.Of[T]{V: values}, &vec.Of[T]{V: make([]T, len(values)-1)}
	c, want := codec.New(column, nil), []byte("before")
	for i := 1; i < len(values); i++ {
		want, _ = c.Append(want, column, i)
	}
	got, err := c.AppendRange([]byte("before"), column, 1, len(values))
	if err != nil || !bytes.Equal(got, want) {
		t.Fatalf("AppendRange of %v = %x, %v; want %x", values, got, err, want)
	}
	rest, err := new(codec.Decoder).DecodeAll(c, append(got[len("before"):], '!'), back)
	if err != nil || string(rest) != "!" || !slices.Equal(back.V, values[1:]) {
		t.Errorf("DecodeAll = %v, leaving %q, %v; want %v", back.V, rest, err, values[1:])
	}
	if _, err := new(codec.Decoder).DecodeAll(c, got[len("before"):len(got)-1], back); err == nil {
		t.Errorf("DecodeAll took %v without their last byte", values)
	}
}

func TestColumnsHaveTheBytesOfTheirValues(t *testing.T) {
	type named int16
	sameAsOneByOne(t, 0, 23, 24, -24, -25, 255, 256, 65535, 65536, -1<<31, 1<<31-1)
	sameAsOneByOne[int64](t, 0, 1<<32-1, 1<<32, -1<<63, 1<<63-1)
	sameAsOneByOne[int32](t, 0, -1, 300, -1<<31, 1<<31-1)
	sameAsOneByOne[uint32](t, 0, 1, 1<<32-1)
	sameAsOneByOne[uint64](t, 0, 1, 1<<64-1)
	sameAsOneByOne[named](t, 0, -300, 300)
	sameAsOneByOne(t, "", "", "\xff", strings.Repeat("a", 300))
	sameAsOneByOne(t, time.Time{}, time.Unix(5, 6).UTC())
}

func TestColumnsRefuseWhatValuesDo(t *testing.T) {
	pointers := &vec.Of[*int]{V: []*int{nil, new(int), nil}}
	if _, err := codec.New(pointers, nil).AppendRange(nil, pointers, 0, 3); err == nil {
		t.Error("a pointer was taken for a key")
	}
	wide, narrow := &vec.Of[int64]{V: []int64{1 << 31}}, &vec.Of[int32]{V: []int32{0}}
	encoded, _ := codec.New(wide, nil).AppendRange(nil, wide, 0, 1)
	if _, err := new(codec.Decoder).DecodeAll(codec.New(narrow, nil), encoded, narrow); err == nil {
		t.Errorf("%d was read as %d", wide.V[0], narrow.V[0])
	}
}

func TestHashIsFixedAndEven(t *testing.T) {
	const n, shards = 1 << 14, 16
	wide, narrow := &vec.Of[int64]{}, &vec.Of[int16]{}
	for i := range n {
		wide.V, narrow.V = append(wide.V, int64(i)), append(narrow.V, int16(i))
	}
	hashes, again, counts := make([]uint32, n), make([]uint32, n), make([]int, shards)
	if codec.New(wide, nil).Hash(wide, hashes) != nil || codec.New(narrow, nil).Hash(narrow, again) != nil || !slices.Equal(hashes, again) {
		t.Error("equal bytes have other hashes")
	}
	for _, h := range hashes {
		counts[h/(1<<32/shards)]++
	}
	if slices.Max(counts) > n/shards*9/8 {
		t.Errorf("consecutive numbers fall into shards as %v", counts)
	}
	// Stored runs are divided by these.
	if got, want := [2]uint32{hashes[0], hashes[1000]}, [2]uint32{1910055963, 1602056160}; got != want {
		t.Errorf("hashes = %d, want %d", got, want)
	}
}

// TestIntegersDecodeAsOneByOne has every head, and enough bytes after it for the quick way to be taken.
func TestIntegersDecodeAsOneByOne(t *testing.T) {
	for _, column := range []vec.Vec{vec.One(0), vec.One[int32](0), vec.One[int64](0), vec.One[uint32](0), vec.One[uint64](0)} {
		c, want := codec.New(column, nil), column.New()
		want.Resize(1)
		for head := range 256 {
			for _, fill := range []byte{0, 1, 0x7f, 0x80, 0xff} {
				in := append([]byte{byte(head)}, bytes.Repeat([]byte{fill}, 12)...)
				wantRest, refusal := new(codec.Decoder).Decode(c, in, want, 0)
				rest, err := new(codec.Decoder).DecodeAll(c, in, column)
				if (err == nil) != (refusal == nil) || err == nil && (len(rest) != len(wantRest) || !column.Same(0, want, 0)) {
					t.Fatalf("%x as %T = %v, %v; want %v, %v", in, column.Box(0), column.Box(0), err, want.Box(0), refusal)
				}
			}
		}
	}
}
