package lattice_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/lattice"
)

// Sets of thousands have several levels, and must still be one value however they were made.
func TestLargeSetsAgreeWithMaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(span int) (lattice.Set[int], map[int]bool) {
		set, model := lattice.Set[int]{}, map[int]bool{}
		for range random.IntN(3 * span) {
			v := random.IntN(span)
			set, model[v] = set.With(v), true
		}
		return set, model
	}
	for _, span := range slices.Repeat([]int{20, 40, 300, 2000}, 5) {
		a, inA := draw(span)
		b, inB := draw(span)
		where := func(keep func(v int) bool) lattice.Set[int] {
			all := slices.AppendSeq(slices.Collect(maps.Keys(inA)), maps.Keys(inB))
			return lattice.SetOf(slices.DeleteFunc(all, func(v int) bool { return !keep(v) })...)
		}
		for name, holds := range map[string]bool{
			"With":      a == where(func(v int) bool { return inA[v] }) && a.Len() == len(inA),
			"Without":   a.Without(7) == where(func(v int) bool { return inA[v] && v != 7 }),
			"Union":     a.Union(b) == where(func(int) bool { return true }),
			"Intersect": a.Intersect(b) == where(func(v int) bool { return inA[v] && inB[v] }),
			"Minus":     a.Minus(b) == where(func(v int) bool { return inA[v] && !inB[v] }),
			"SubsetOf":  a.Intersect(b).SubsetOf(b) && !a.With(-1).SubsetOf(a.Union(b).With(-2)) && a.SubsetOf(b) == (a.Minus(b).Len() == 0),
		} {
			if !holds {
				t.Errorf("%s is wrong for sets of %d and %d", name, a.Len(), b.Len())
			}
		}
	}
}
