package lattice_test

import (
	"fmt"
	"testing"

	"github.com/fpop/fpop/lattice"
)

func span(from, n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = from + i
	}
	return numbers
}

func BenchmarkSet(b *testing.B) {
	// Sets are interned, so an operation that makes one must make a new one each time.
	fresh := 1 << 20
	for _, n := range []int{10, 10_000} {
		set := lattice.SetOf(span(0, n)...)
		larger, shifted := set.With(-1), lattice.SetOf(span(n/2, n)...)
		for _, op := range []struct {
			name string
			run  func(i int)
		}{
			{"SetOf", func(int) { fresh += n; lattice.SetOf(span(fresh, n)...) }},
			{"Has", func(i int) { set.Has(i % n) }},
			{"WithOld", func(i int) { set.With(i % n) }},
			{"WithNew", func(int) { fresh++; set.With(fresh) }},
			{"SubsetOfNear", func(int) { set.SubsetOf(larger) }},
			{"UnionNear", func(int) { set.Union(larger) }},
			{"UnionHalfShared", func(int) { set.Union(shifted) }},
		} {
			b.Run(fmt.Sprintf("%s/%d", op.name, n), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					op.run(i)
				}
			})
		}
	}
}
