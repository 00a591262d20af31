package lattice_test

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/lattice/latticetest"
)

func TestKBestKeepsTheFirstOfAllOffered(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k := rapid.IntRange(1, 5).Draw(t, "k")
		best := lattice.KBest(k, cmp.Compare[int])
		var ranking lattice.Ranking[int]
		var offered []int
		for _, batch := range rapid.SliceOf(rapid.SliceOf(rapid.IntRange(0, 20))).Draw(t, "batches") {
			given := slices.Clone(batch)
			ranking, offered = best.Join(ranking, best.Of(given...)), append(offered, batch...)
			want := slices.Compact(slices.Sorted(slices.Values(offered)))
			if want = want[:min(k, len(want))]; !slices.Equal(slices.Collect(ranking.All()), want) || ranking.Len() != len(want) {
				t.Fatalf("the ranking is %v, want %v", ranking, want)
			}
			if !slices.Equal(given, batch) {
				t.Fatalf("Of changed its arguments to %v", given)
			}
		}
	})
}

func TestAddingAWeightToARankingIsMonotone(t *testing.T) {
	best := lattice.KBest(2, cmp.Compare[int])
	extend := func(r lattice.Ranking[int]) lattice.Ranking[int] {
		return best.Map(r, func(d int) int { return d + 3 })
	}
	latticetest.Monotone(t, extend, best, best, rapid.Map(rapid.SliceOf(small), func(v []int) lattice.Ranking[int] { return best.Of(v...) }))
}
