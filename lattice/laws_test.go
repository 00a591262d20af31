package lattice_test

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/lattice/latticetest"
)

var (
	small     = rapid.IntRange(-2, 2)
	sets      = rapid.Map(rapid.SliceOfN(small, 0, 4), func(v []int) lattice.Set[int] { return lattice.SetOf(v...) })
	constants = rapid.OneOf(rapid.Map(small, lattice.Known), rapid.Just(lattice.Constant[int]{}), rapid.Just(lattice.Varying[int]()))
)

func pairs[A, B any](a *rapid.Generator[A], b *rapid.Generator[B]) *rapid.Generator[lattice.Pair[A, B]] {
	return rapid.Custom(func(t *rapid.T) lattice.Pair[A, B] { return lattice.PairOf(a.Draw(t, "A"), b.Draw(t, "B")) })
}

func mapsTo[V comparable](values *rapid.Generator[V]) *rapid.Generator[lattice.Map[int, V]] {
	return rapid.Map(rapid.MapOfN(rapid.IntRange(0, 2), values, 0, 3), lattice.MapOf)
}

func intervals[T lattice.Number](numbers *rapid.Generator[T]) *rapid.Generator[lattice.Interval[T]] {
	between := rapid.Map(pairs(numbers, numbers), func(p lattice.Pair[T, T]) lattice.Interval[T] {
		return lattice.Between(min(p.A, p.B), max(p.A, p.B))
	})
	ends := rapid.SampledFrom([]lattice.Interval[T]{{}, lattice.Unbounded[T]()})
	return rapid.OneOf(between, between, between, rapid.Map(numbers, lattice.AtLeast), rapid.Map(numbers, lattice.AtMost), ends)
}

func operations[T any](order lattice.Poset[T]) string {
	f := lattice.FuncsOf(order)
	var names []string
	for i, has := range []bool{f.Join != nil, f.Meet != nil, f.Widen != nil, f.Compare != nil, f.Bottom != nil, f.Top != nil} {
		if has {
			names = append(names, []string{"Join", "Meet", "Widen", "Compare", "Bottom", "Top"}[i])
		}
	}
	return strings.Join(names, " ")
}

// lawful also pins the operations, since the laws of a missing one hold trivially.
func lawful[T any](t *testing.T, order lattice.Poset[T], values *rapid.Generator[T], want string) {
	t.Run(fmt.Sprint(order), func(t *testing.T) {
		if got := operations(order); got != want {
			t.Errorf("has %q, want %q", got, want)
		}
		latticetest.Check(t, order, values)
	})
}

func TestBuiltInLaws(t *testing.T) {
	lawful(t, lattice.Discrete[int](), small, "")
	lawful(t, lattice.Min[int](), rapid.Int(), "Join Meet Compare")
	lawful(t, lattice.Min[float64](), rapid.Float64Range(math.Inf(-1), math.Inf(1)), "Join Meet Compare")
	lawful(t, lattice.Max[string](), rapid.String(), "Join Meet Compare")
	lawful(t, lattice.Or(), rapid.Bool(), "Join Meet Compare Bottom Top")
	lawful(t, lattice.And(), rapid.Bool(), "Join Meet Compare Bottom Top")
	lawful(t, lattice.Flat[int](), constants, "Join Meet Bottom Top")
	lawful(t, lattice.PowerSet[int](), sets, "Join Meet Bottom")
	lawful(t, lattice.Intervals[int](), intervals(rapid.Int()), "Join Meet Widen Bottom Top")
	lawful(t, lattice.Intervals[uint8](100, 0, 255, 100), intervals(uint8s), "Join Meet Widen Bottom Top")
	lawful(t, lattice.Intervals(-1, 0.5, math.Inf(1)), intervals(float64s), "Join Meet Widen Bottom Top")
	best := lattice.KBest(3, cmp.Compare[int])
	lawful(t, best, rapid.Map(rapid.SliceOf(small), func(v []int) lattice.Ranking[int] { return best.Of(v...) }), "Join Bottom")
}

func TestComposedLaws(t *testing.T) {
	least, flat, power, ranges := lattice.Min[int](), lattice.Flat[int](), lattice.PowerSet[int](), lattice.Intervals(0)
	lawful(t, lattice.Dual(least), small, "Join Meet Compare")
	lawful(t, lattice.Dual(power), sets, "Join Meet Top")
	lawful(t, lattice.Dual(ranges), intervals(small), "Join Meet Bottom Top")
	lawful(t, lattice.OrderOnly(ranges), intervals(small), "Meet Bottom Top")
	lawful(t, lattice.OrderOnly(lattice.Product(least, least)), pairs(small, small), "Meet")
	lawful(t, lattice.Product(flat, lattice.Or()), pairs(constants, rapid.Bool()), "Join Meet Bottom Top")
	lawful(t, lattice.Product(ranges, power), pairs(intervals(small), sets), "Join Meet Widen Bottom")
	lawful(t, lattice.Lexicographic(least, lattice.Max[int]()), pairs(small, small), "Join Meet Compare")
	lawful(t, lattice.Lexicographic(least, ranges), pairs(small, intervals(small)), "Join Meet Widen")
	lawful(t, lattice.Lexicographic(ranges, flat), pairs(intervals(small), constants), "Join Meet Widen Bottom Top")
	lawful(t, lattice.Lexicographic(flat, power), pairs(constants, sets), "Join Bottom")
	lawful(t, lattice.Pointwise[int](least), mapsTo(small), "Join Meet Bottom")
	lawful(t, lattice.Pointwise[int](ranges), mapsTo(intervals(small)), "Join Meet Widen Bottom")
	lawful(t, lattice.Dual(lattice.Pointwise[int](power)), mapsTo(sets), "Join Meet Top")
}

// The solver takes a value that is not at or below itself for a NaN.
func TestNaNIsNotBelowItself(t *testing.T) {
	nan, least := math.NaN(), lattice.Min[float64]()
	ranges := lattice.Intervals[float64]()
	for name, reflexive := range map[string]bool{
		"Dual":          belowItself(lattice.Dual(least), nan),
		"Flat":          belowItself(lattice.Flat[float64](), lattice.Known(nan)),
		"Product":       belowItself(lattice.Product(least, least), lattice.PairOf(1.0, nan)),
		"Lexicographic": belowItself(lattice.Lexicographic(least, least), lattice.PairOf(1.0, nan)),
		"Between":       belowItself(ranges, lattice.Between(0, nan)),
		"Hull":          belowItself(ranges, lattice.Between(0, nan).Hull(lattice.Between(1.0, 2))),
		"Intersect":     belowItself(ranges, lattice.Between(1.0, 2).Intersect(lattice.AtLeast(nan))),
		"Add":           belowItself(ranges, lattice.Between(nan, nan).Add(lattice.Unbounded[float64]())),
		"Mul":           belowItself(ranges, lattice.Between(nan, nan).Mul(lattice.Unbounded[float64]())),
	} {
		if reflexive {
			t.Errorf("%s hides a NaN", name)
		}
	}
}

func belowItself[T any](order lattice.Poset[T], v T) bool { return order.Leq(v, v) }

func panicOf(f func()) (cause any) {
	defer func() { cause = recover() }()
	f()
	return nil
}

func TestMisuseIsExplained(t *testing.T) {
	for want, misuse := range map[string]func(){
		"lacks Leq or Join":                    func() { lattice.New(lattice.Funcs[int]{Compare: cmp.Compare[int]}) },
		"KBest(2) has no Meet":                 func() { lattice.Dual(lattice.KBest(2, cmp.Compare[int])) },
		"give Flat a Compare or Min a Bottom":  func() { lattice.Lexicographic(lattice.Flat[int](), lattice.Min[int]()) },
		"needs a k of at least 1":              func() { lattice.KBest(0, cmp.Compare[int]) },
		"index 2 is outside a Seq of length 2": func() { lattice.SeqOf("a", "b").At(2) },
		"a stop of Intervals is NaN":           func() { lattice.Intervals(math.NaN()) },
	} {
		if got := fmt.Sprint(panicOf(misuse)); !strings.Contains(got, want) {
			t.Errorf("the panic is %q, want %q", got, want)
		}
	}
}
