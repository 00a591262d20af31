package ids

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/value/vec"
)

// randomTuples returns n tuples, column by column, with ids up to most.
func randomTuples(random *rand.Rand, n int, most []uint32) (columns [][]uint32) {
	for _, bound := range most {
		column := make([]uint32, n)
		for i := range column {
			column[i] = random.Uint32N(bound + 1)
		}
		columns = append(columns, column)
	}
	return columns
}

func TestGridsAndBitmapsAgreeWithAHashTable(t *testing.T) {
	const n = 2000
	for _, most := range [][]uint32{{150_000}, {999, 99}, {0, 150_000}, {48, 49, 50}, {3000, 0, 40}, {20, 18, 16, 14}} {
		random, k := rand.New(rand.NewPCG(1, 2)), NewKeys(len(most), Auto)
		stored, beyond := randomTuples(random, n, most), slices.Clone(most)
		for c := range beyond {
			beyond[c] += 1 + beyond[c]/8
		}
		asked, numbers := randomTuples(random, n, beyond), make([]uint32, 2*n)
		for c := range asked {
			asked[c] = append(asked[c], stored[c]...)
			asked[c][c] = vec.None
		}
		k.AddAll(stored, make([]uint32, n))
		k.FindAll(asked, numbers)
		there := slices.DeleteFunc(vec.Positions(nil, 2*n), func(i uint32) bool { return numbers[i] == vec.None })
		if bitmap, kept := k.Bitmap(), make([]uint32, 2*n); (bitmap != nil) != (len(most) <= 3) {
			t.Fatalf("%v: the bitmap is %v", most, bitmap)
		} else if bitmap != nil && (!slices.Equal(kept[:bitmap.Filter(asked, kept, false)], there) || bitmap.Filter(asked, kept, true) != 2*n-len(there)) {
			t.Errorf("%v: the bitmap has other tuples", most)
		}

		k.Bounds = most
		moved, found := k.Renumber(), make([]uint32, 2*n)
		for _, i := range there {
			numbers[i] = moved[numbers[i]]
		}
		if k.FindAll(asked, found); !slices.Equal(found, numbers) {
			t.Errorf("%v: the grid has other tuples", most)
		}
		for c, want := range stored {
			if k.Column(c, numbers[n:], found); !slices.Equal(found[:n], want) {
				t.Errorf("%v: column %d is wrong", most, c)
			}
		}
	}
}
