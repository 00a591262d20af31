package rel_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// insertedOnce inserts n values under one key three times over, and retracts the first.
func insertedOnce[T any](t *testing.T, order lattice.Poset[T], value func(int) T, number func(T) int) {
	for _, n := range []int{3, 20, 500} {
		r, s := rel.New2("r", lattice.Discrete[string](), order), solve.MustCompile(nil).New()
		for i := range 3 * n {
			r.Insert(s, "key", value(i%n))
		}
		for least := range 2 {
			var got, want []int
			for _, v := range r.Inserted(s) {
				got = append(got, number(v))
			}
			for i := least; i < n; i++ {
				want = append(want, i)
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %d to %d", got, least, n-1)
			}
			r.Retract(s, "key", value(0))
		}
	}
}

func TestInsertedShowsNoRepeats(t *testing.T) {
	same := func(i int) int { return i }
	t.Run("Min", func(t *testing.T) { insertedOnce(t, lattice.Min[int](), same, same) })
	t.Run("front", func(t *testing.T) { insertedOnce(t, lattice.OrderOnly(lattice.Min[int]()), same, same) })
	t.Run("sets", func(t *testing.T) {
		insertedOnce(t, lattice.PowerSet[int](), func(i int) lattice.Set[int] { return lattice.SetOf(i) },
			func(s lattice.Set[int]) int { return slices.Collect(s.All())[0] })
	})
}

func TestInsertedLeavesOutWhatWasDerived(t *testing.T) {
	next, same := rel.New2("next", lattice.Discrete[int](), lattice.Discrete[int]()), rel.NewEquivalence[int]("same")
	a, b := rule.NewVar[int]("a"), rule.NewVar[int]("b")
	s := solve.MustCompile(rule.Set{rule.When(next.At(a, b)).Then(next.At(b, a), same.At(a, b))}).New()
	next.Insert(s, 1, 2)
	same.Insert(s, 3, 2)
	if err := s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got := maps.Collect(next.Inserted(s)); !maps.Equal(got, map[int]int{1: 2}) {
		t.Errorf("next: %v", got)
	}
	for x, y := range same.Inserted(s) {
		if same.Retract(s, x, y); x != 3 || y != 2 {
			t.Errorf("same(%d, %d) was not inserted", x, y)
		}
	}
	if got := maps.Collect(same.Inserted(s)); len(got) > 0 {
		t.Errorf("after retracting all: %v", got)
	}
}
