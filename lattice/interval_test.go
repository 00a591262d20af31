package lattice_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/lattice/latticetest"
)

var (
	int8s    = atLimits(rapid.Int8(), -128, -127, -1, 0, 1, 126, 127)
	uint8s   = atLimits(rapid.Uint8(), 0, 1, 16, 128, 254, 255)
	float64s = atLimits(rapid.Float64(), -math.MaxFloat64, -1, math.Copysign(0, -1), math.SmallestNonzeroFloat64, 1, math.MaxFloat64)
)

func atLimits[T any](others *rapid.Generator[T], limits ...T) *rapid.Generator[T] {
	return rapid.OneOf(rapid.SampledFrom(limits), others)
}

type operation[T lattice.Number] struct {
	onIntervals func(a, b lattice.Interval[T]) lattice.Interval[T]
	onNumbers   func(result, a, b *big.Float) *big.Float
}

func arithmetic[T lattice.Number]() map[string]operation[T] {
	return map[string]operation[T]{
		"Add": {lattice.Interval[T].Add, (*big.Float).Add},
		"Sub": {lattice.Interval[T].Sub, (*big.Float).Sub},
		"Mul": {lattice.Interval[T].Mul, (*big.Float).Mul},
	}
}

// result is exact for small integers, and rounded as a float64 would be otherwise.
func (op operation[T]) result(a, b T) float64 {
	exact := op.onNumbers(new(big.Float).SetPrec(4096), big.NewFloat(float64(a)), big.NewFloat(float64(b)))
	rounded, _ := exact.Float64()
	return rounded
}

func holds[T lattice.Number](i lattice.Interval[T], v float64) bool {
	low, hasLow := i.Low()
	high, hasHigh := i.High()
	return !i.Empty() && (!hasLow || float64(low) <= v) && (!hasHigh || v <= float64(high))
}

func checkArithmetic[T lattice.Number](t *testing.T, numbers *rapid.Generator[T]) {
	order, ranges := lattice.Intervals[T](), intervals(numbers)
	for name, op := range arithmetic[T]() {
		t.Run(name+" is sound", rapid.MakeCheck(func(t *rapid.T) {
			a, b := numbers.Draw(t, "a"), numbers.Draw(t, "b")
			as, bs := lattice.Between(a, a), lattice.Between(b, b)
			for range 2 {
				if got, want := op.onIntervals(as, bs), op.result(a, b); !holds(got, want) {
					t.Fatalf("%v.%s(%v) = %v, which lacks %v", as, name, bs, got, want)
				}
				as, bs = as.Hull(ranges.Draw(t, "around a")), bs.Hull(ranges.Draw(t, "around b"))
			}
		}))
		t.Run(name+" is monotone", func(t *testing.T) {
			apply := func(p lattice.Pair[lattice.Interval[T], lattice.Interval[T]]) lattice.Interval[T] {
				return op.onIntervals(p.A, p.B)
			}
			latticetest.Monotone(t, apply, lattice.Product(order, order), order, pairs(ranges, ranges))
		})
	}
}

func TestIntervalArithmetic(t *testing.T) {
	t.Run("int8", func(t *testing.T) { checkArithmetic(t, int8s) })
	t.Run("uint8", func(t *testing.T) { checkArithmetic(t, uint8s) })
	t.Run("float64", func(t *testing.T) { checkArithmetic(t, float64s) })
}

// checkEveryPair requires the tightest interval for every two values of a one-byte type.
func checkEveryPair[T int8 | uint8](t *testing.T, least, greatest T) {
	for i := range 1 << 16 {
		a, b := T(i>>8), T(i)
		as, bs := lattice.Between(a, a), lattice.Between(b, b)
		exact := [...]int{int(a) + int(b), int(a) - int(b), int(a) * int(b)}
		for op, got := range [...]lattice.Interval[T]{as.Add(bs), as.Sub(bs), as.Mul(bs)} {
			want := lattice.Between(T(exact[op]), T(exact[op]))
			if exact[op] < int(least) {
				want = lattice.AtMost(least)
			} else if exact[op] > int(greatest) {
				want = lattice.AtLeast(greatest)
			}
			if got != want {
				t.Fatalf("%v %c %v = %v, want %v", as, "+-*"[op], bs, got, want)
			}
		}
	}
}

func TestIntervalArithmeticOnEveryByte(t *testing.T) {
	checkEveryPair[int8](t, math.MinInt8, math.MaxInt8)
	checkEveryPair[uint8](t, 0, math.MaxUint8)
}

func TestIntervalHasItsMembers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, v := intervals(small).Draw(t, "a"), intervals(small).Draw(t, "b"), small.Draw(t, "v")
		if a.Has(v) != holds(a, float64(v)) || a.Intersect(b).Has(v) != (a.Has(v) && b.Has(v)) {
			t.Fatalf("Has(%d) is wrong for %v or for its intersection with %v", v, a, b)
		}
	})
}

func TestIntervalEdges(t *testing.T) {
	widen := lattice.FuncsOf(lattice.Intervals(10, -10)).Widen
	huge32, huge64 := lattice.Between[float32](3e38, 3e38), lattice.Between[int64](math.MinInt64, math.MinInt64)
	for want, got := range map[string]interface{ String() string }{
		"[]":                          lattice.Between(2, 1).Add(lattice.Unbounded[int]()),
		"[0, 0]":                      lattice.Unbounded[float64]().Mul(lattice.Between(0.0, 0)),
		"[-Inf, 1]":                   lattice.Between(math.Inf(-1), 1),
		"[3.4028235e+38, +Inf]":       huge32.Add(huge32),
		"[9223372036854775807, +Inf]": huge64.Mul(lattice.Between[int64](-1, -1)),
		"[0, 10]":                     widen(lattice.Between(0, 1), lattice.Between(0, 2)),
		"[-10, 10]":                   widen(lattice.Between(0, 1), lattice.Between(-10, 10)),
		"[-Inf, +Inf]":                widen(lattice.Between(0, 1), lattice.Between(-11, 11)),
		"[3, 4]":                      widen(lattice.Interval[int]{}, lattice.Between(3, 4)),
	} {
		if got.String() != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}
