package store

import (
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/store/parallel"
	"github.com/fpop/fpop/internal/value/vec"
)

// transposes reports whether an index is best built by transposing: it is on the other column of
// a table of pairs, which has so many that a matrix of bits takes at most two bytes for each.
func (t *Table) transposes(x *Index) (rows, words int, ok bool) {
	const least, bitsPerFact = 1 << 12, 16
	if !t.HoldsSets() || t.Keys != 2 || t.size < least || len(x.Prefix) != 1 || x.Prefix[0] != t.Primary.Rest[0] {
		return 0, 0, false
	}
	var prefix [1]uint32
	for _, g := range t.Tasks(nil) {
		t.Primary.Groups.Tuple(g, prefix[:])
		set := t.Primary.Set(g)
		if words, rows = max(words, int(prefix[0]/64)+1), max(rows, 64*len(set.Bits)); len(set.IDs) > 0 {
			rows = max(rows, int(slices.Max(set.IDs))+1)
		}
	}
	return rows, words, int64(rows)*int64(words)*64 <= bitsPerFact*int64(t.size)
}

// transpose fills an empty index, 64 groups of the primary one at a time, or reports that it does not suit.
func (t *Table) transpose(x *Index, goroutines int) bool {
	rows, words, ok := t.transposes(x)
	if !ok {
		return false
	}
	matrix := make([]uint64, rows*words)
	// Goroutines that wrote to the same cache line of each row would only hold each other up.
	const leastWords = 16
	parts := max(1, min(goroutines, words/leastWords))
	parallel.Do(parts, parts, func(_, part int) {
		for word := part * words / parts; word < (part+1)*words/parts; word++ {
			t.transposeWord(matrix, words, word)
		}
	})
	for id := range rows {
		set := ids.Set{Bits: matrix[id*words:][:words]}
		for _, word := range set.Bits {
			set.N += bits.OnesCount64(word)
		}
		if set.N > 0 {
			x.Extend(x.open([]uint32{uint32(id)}), set)
		}
	}
	return true
}

// transposeWord fills one word of each row of the matrix.
func (t *Table) transposeWord(matrix []uint64, words, word int) {
	var bitmaps [64][]uint64
	widest := 0
	for bit := range bitmaps {
		if g := t.Primary.Groups.Find([]uint32{uint32(64*word + bit)}); g != vec.None {
			set := t.Primary.Set(g)
			bitmaps[bit], widest = set.Bits, max(widest, len(set.Bits))
			for _, id := range set.IDs {
				matrix[int(id)*words+word] |= 1 << bit
			}
		}
	}
	for at := range widest {
		for i, column := range transposed(&bitmaps, at) {
			if column != 0 {
				matrix[(64*at+i)*words+word] |= column
			}
		}
	}
}

// transposed returns the transpose of the square made of one word of each bitmap.
func transposed(bitmaps *[64][]uint64, at int) (square [64]uint64) {
	for i, words := range bitmaps {
		if at < len(words) {
			square[i] = words[at]
		}
	}
	// Each pass swaps the corners of squares half as wide as the last.
	for width, mask := 32, uint64(1<<32-1); width > 0; width, mask = width/2, mask^mask<<(width/2) {
		for i := 0; i < 64; i = (i + width + 1) &^ width {
			swapped := (square[i]>>width ^ square[i+width]) & mask
			square[i], square[i+width] = square[i]^swapped<<width, square[i+width]^swapped
		}
	}
	return square
}
