package ids

import (
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/value/vec"
)

func TestTuplesWithOneFirstIDGetAGrid(t *testing.T) {
	const first, n = 1 << 20, 2000
	for _, width := range []int{2, 3} {
		k, columns := NewKeys(width, Auto), make([][]uint32, width)
		add := func(tuple ...uint32) {
			k.Add(tuple[:width])
			for c := range columns {
				columns[c] = append(columns[c], tuple[c])
			}
		}
		for i := range uint32(n) {
			add(first, i*7%n, i%2)
		}
		if k.hashed {
			t.Errorf("%d columns are hashed", width)
		}
		for _, other := range []uint32{first + 1, first - 1, 0} {
			absent, got := []uint32{vec.None}, make([]uint32, k.Len())
			if k.FindAll([][]uint32{{other}, {0}, {0}}[:width], absent); absent[0] != vec.None {
				t.Fatalf("%d was found", other)
			}
			numbers := vec.Positions(nil, k.Len())
			if k.FindAll(columns, got); !slices.Equal(got, numbers) {
				t.Fatalf("before %d is added, tuples have the wrong numbers", other)
			}
			for c := range columns {
				if k.Column(c, numbers, got); !slices.Equal(got, columns[c]) {
					t.Fatalf("before %d is added, column %d is wrong", other, c)
				}
			}
			add(other, 0, 0)
		}
	}
}
