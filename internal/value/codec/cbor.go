package codec

import (
	"encoding/binary"
	"math"
)

// The major types of RFC 8949 that are used, and its simple values.
const (
	unsigned   = 0 << 5
	negative   = 1 << 5
	byteString = 2 << 5
	array      = 4 << 5
	dictionary = 5 << 5

	no     = 0xf4
	yes    = 0xf5
	null   = 0xf6
	single = 0xfa
	double = 0xfb
)

// maxDepth ends a value that contains itself, long before the stack does.
const maxDepth = 10_000

type depth int

func (d *depth) enter() {
	if *d++; *d > maxDepth {
		refuse("the value contains itself, or is nested over %d deep; give its parts numbers, and store those", maxDepth)
	}
}

func (d *depth) leave() { *d-- }

type writer struct {
	out []byte
	depth
}

func (w *writer) byte(b byte) { w.out = append(w.out, b) }

// head writes a major type and its argument, in the fewest bytes.
func (w *writer) head(major byte, n uint64) {
	switch {
	case n < 24:
		w.byte(major | byte(n))
	case n <= math.MaxUint8:
		w.out = append(w.out, major|24, byte(n))
	case n <= math.MaxUint16:
		w.out = binary.BigEndian.AppendUint16(append(w.out, major|25), uint16(n))
	case n <= math.MaxUint32:
		w.out = binary.BigEndian.AppendUint32(append(w.out, major|26), uint32(n))
	default:
		w.out = binary.BigEndian.AppendUint64(append(w.out, major|27), n)
	}
}

func (w *writer) string(s string) {
	w.head(byteString, uint64(len(s)))
	w.out = append(w.out, s...)
}

func (w *writer) float(f float64, bits int) {
	if f == 0 {
		f = 0 // -0.0 is == to it, so it must have the same bytes
	}
	if bits == 32 {
		w.out = binary.BigEndian.AppendUint32(append(w.out, single), math.Float32bits(float32(f)))
	} else {
		w.out = binary.BigEndian.AppendUint64(append(w.out, double), math.Float64bits(f))
	}
}

type reader struct {
	in []byte
	depth
	// elsewhere has values come out as they would in another time zone.
	elsewhere bool
}

func expect(ok bool) {
	if !ok {
		refuse("the bytes are not those of such a value")
	}
}

func (r *reader) take(n uint64) (taken []byte) {
	expect(n <= uint64(len(r.in)))
	taken, r.in = r.in[:n], r.in[n:]
	return taken
}

// skip passes over b if that comes next.
func (r *reader) skip(b byte) bool {
	if len(r.in) == 0 || r.in[0] != b {
		return false
	}
	r.in = r.in[1:]
	return true
}

func (r *reader) head() (major byte, n uint64) {
	first := r.take(1)[0]
	if major, n = first&^31, uint64(first&31); n < 24 {
		return major, n
	}
	expect(n < 28)
	digits := r.take(1 << (n - 24))
	n = 0
	for _, digit := range digits {
		n = n<<8 | uint64(digit)
	}
	return major, n
}

// length reads the head of a string or a collection. Each element takes at least a byte.
func (r *reader) length(want byte) int {
	major, n := r.head()
	expect(major == want && n <= uint64(len(r.in)))
	return int(n)
}

func (r *reader) bytes() []byte { return r.take(uint64(r.length(byteString))) }

func (r *reader) float(bits int) float64 {
	if bits == 32 {
		expect(r.skip(single))
		return float64(math.Float32frombits(binary.BigEndian.Uint32(r.take(4))))
	}
	expect(r.skip(double))
	return math.Float64frombits(binary.BigEndian.Uint64(r.take(8)))
}
