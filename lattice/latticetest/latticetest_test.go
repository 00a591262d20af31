package latticetest_test

import (
	"cmp"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/faketb"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/lattice/latticetest"
)

func wantFailure(t *testing.T, want string, check func(rapid.TB)) {
	t.Helper()
	if got := faketb.Failure(t, check); !strings.Contains(got, want) {
		t.Errorf("the check reported %q, want %q", got, want)
	}
}

func TestCheckNamesTheBrokenLaw(t *testing.T) {
	type funcs = lattice.Funcs[int]
	for want, damage := range map[string]func(*funcs){
		"in Max, Join(1, 1) is 2, though 1 is already at or above both": func(f *funcs) { f.Join = func(a, b int) int { return a + b } },

		"Leq(0, 0) is false":             func(f *funcs) { f.Leq = func(a, b int) bool { return a < b } },
		"Join(0, 1) is 0, which":         func(f *funcs) { f.Join = func(a, _ int) int { return a } },
		"Meet(0, 1) is 1, which":         func(f *funcs) { f.Meet = f.Join },
		"Meet(1, 1) is 0, though 1":      func(f *funcs) { f.Meet = func(_, _ int) int { return 0 } },
		"Compare(0, 1) is 1, but Leq is": func(f *funcs) { f.Compare = func(a, b int) int { return cmp.Compare(b, a) } },
		"Bottom() is 1, which":           func(f *funcs) { f.Bottom = func() int { return 1 } },
		"Top() is 0, which":              func(f *funcs) { f.Top = func() int { return 0 } },
		"Widen(0, 1) is 0, which":        func(f *funcs) { f.Widen = func(old, _ int) int { return old } },
	} {
		t.Run(want, func(t *testing.T) {
			f := lattice.FuncsOf(lattice.Max[int]())
			damage(&f)
			wantFailure(t, want, func(t rapid.TB) { latticetest.Check(t, lattice.New(f), rapid.IntRange(0, 2)) })
		})
	}
}

func TestCheckShrinks(t *testing.T) {
	sum := lattice.New(lattice.Funcs[int]{Compare: cmp.Compare[int], Join: func(a, b int) int { return a + b }})
	wantFailure(t, "Join(1, 1) is 2", func(t rapid.TB) { latticetest.Check(t, sum, rapid.IntRange(1, 1e6)) })
}

func TestCheckFindsWideningThatForgetsOneBound(t *testing.T) {
	f := lattice.FuncsOf(lattice.Intervals[int]())
	f.Widen = func(_, next lattice.Interval[int]) lattice.Interval[int] { return next.Hull(lattice.AtLeast(0)) }
	points := rapid.Map(rapid.Int(), func(n int) lattice.Interval[int] { return lattice.Between(n, n) })
	wantFailure(t, "still rising after 100 steps", func(t rapid.TB) { latticetest.Check(t, lattice.New(f), points) })
}

func TestCheckRefusesNaN(t *testing.T) {
	wantFailure(t, "Leq(NaN, NaN) is false", func(t rapid.TB) { latticetest.Check(t, lattice.Min[float64](), rapid.Just(math.NaN())) })
}

type divides struct{}

func (divides) Leq(a, b int) bool { return b%a == 0 }

func TestCheckAcceptsAPoset(t *testing.T) { latticetest.Check(t, divides{}, rapid.IntRange(1, 24)) }

type near struct{}

func (near) Leq(a, b int) bool { return a-1 <= b && b <= a+1 }

func TestCheckFindsAnIntransitiveOrder(t *testing.T) {
	wantFailure(t, "an order must be transitive", func(t rapid.TB) { latticetest.Check(t, near{}, rapid.SampledFrom([]int{1, 0, 2})) })
}

func TestMonotone(t *testing.T) {
	shortest, small := lattice.Min[int](), rapid.IntRange(0, 100)
	latticetest.Monotone(t, func(d int) int { return d + 7 }, shortest, shortest, small)
	latticetest.Monotone(t, func(d int) bool { return d < 10 }, shortest, lattice.Or(), small)
	latticetest.Monotone(t, func(n int) int { return n }, divides{}, lattice.Max[int](), rapid.IntRange(1, 24))
}

func TestMonotoneShowsACounterexample(t *testing.T) {
	const want = "not monotone: {} is at or below {0} in PowerSet, but its result true is not at or below false in Or"
	empty := func(s lattice.Set[int]) bool { return s.Len() == 0 }
	wantFailure(t, want, func(t rapid.TB) {
		latticetest.Monotone(t, empty, lattice.PowerSet[int](), lattice.Or(), rapid.Map(rapid.Int(), lattice.Singleton))
	})
}
