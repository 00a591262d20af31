package kernel

import (
	"math"
	"math/big"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
)

// Sum adds numbers exactly, so that the result depends neither on their order nor on what has
// been added and taken away again. Floats are rounded once, at the end.
func Sum[T Number]() Reducer {
	if IsFloat[T]() {
		return invertible(func(t *floatTotal, v T) { t.add(float64(v), 1) }, func(t *floatTotal, v T) { t.add(float64(v), -1) }, floatResult[T])
	}
	return invertible((*total[T]).add, (*total[T]).subtract, (*total[T]).result)
}

func sumOverflow[T Number]() fault.Stop {
	return fault.Stop{Err: fault.New(fault.ErrOverflow, "a sum does not fit in %T; use a wider type", T(0))}
}

// total is a sum of integers, which overflows only if the whole of it does.
type total[T Number] struct {
	sum   T
	wraps int
}

func (t *total[T]) add(v T) { t.move(t.sum+v, v > 0, v < 0) }

func (t *total[T]) subtract(v T) { t.move(t.sum-v, v < 0, v > 0) }

func (t *total[T]) move(to T, up, down bool) {
	if up && to < t.sum {
		t.wraps++
	} else if down && to > t.sum {
		t.wraps--
	}
	t.sum = to
}

func (t *total[T]) result() (T, bool) {
	if t.wraps != 0 {
		panic(sumOverflow[T]())
	}
	return t.sum, true
}

// floatTotal is an exact sum, as in Shewchuk's expansions: parts that do not overlap, least first.
type floatTotal struct {
	parts []float64
	rare  *rareFloats
}

// rareFloats is the values that would overflow the parts, and counts of those that are not finite.
type rareFloats struct {
	huge          big.Float
	up, down, nan int
}

// exactBits is enough for any sum of up to 2^64 floats.
const exactBits = 1074 + 1024 + 64

// add adds v, or with a sign of -1 takes it away.
func (t *floatTotal) add(v float64, sign int) {
	if math.Abs(v) >= 0x1p950 || math.IsNaN(v) {
		t.addRare(v, sign)
		return
	}
	v *= float64(sign)
	parts := t.parts[:0]
	for _, part := range t.parts {
		if math.Abs(v) < math.Abs(part) {
			v, part = part, v
		}
		high := v + part
		if low := part - (high - v); low != 0 {
			parts = append(parts, low)
		}
		v = high
	}
	parts = append(parts, v)
	t.parts = parts
}

func (t *floatTotal) addRare(v float64, sign int) {
	if t.rare == nil {
		t.rare = &rareFloats{}
		t.rare.huge.SetPrec(exactBits)
	}
	switch r := t.rare; {
	case math.IsInf(v, 1):
		r.up += sign
	case math.IsInf(v, -1):
		r.down += sign
	case math.IsNaN(v):
		r.nan += sign
	default:
		r.huge.Add(&r.huge, big.NewFloat(v*float64(sign)))
	}
}

func floatResult[T Number](t *floatTotal) (T, bool) {
	var sum float64
	switch r := t.rare; {
	case r == nil:
		sum = round(t.parts)
	case r.nan > 0 || r.up > 0 && r.down > 0:
		return T(math.NaN()), true
	case r.up+r.down > 0:
		return T(math.Inf(r.up - r.down)), true
	default:
		exact := new(big.Float).Copy(&r.huge)
		for _, part := range t.parts {
			exact.Add(exact, big.NewFloat(part))
		}
		sum, _ = exact.Float64()
	}
	if !finite(T(sum)) {
		panic(sumOverflow[T]())
	}
	return T(sum), true
}

// round returns the float that is nearest to the sum of the parts.
func round(parts []float64) (sum float64) {
	for i, part := range slices.Backward(parts) {
		next := sum + part
		lost := part - (next - sum)
		if sum = next; lost == 0 {
			continue
		}
		// If exactly half a unit was lost, the parts below decide which way.
		if other := sum + 2*lost; i > 0 && (lost < 0) == (parts[i-1] < 0) && other-sum == 2*lost {
			return other
		}
		break
	}
	return sum
}
