package rule_test

import (
	"math"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func calculate[T comparable](t *testing.T, op func(a, b rule.Term[T]) rule.Term[T], a, b T) (T, error) {
	result := rule.NewVar[T]("result")
	return evaluate(t, result, rule.Let(result, op(rule.Const(a), rule.Const(b))), func(*solve.Solver) {})
}

func TestDivAndModAreGos(t *testing.T) {
	values := []int8{math.MinInt8, -7, -2, -1, 0, 1, 2, 7, math.MaxInt8}
	for _, a := range values {
		for _, b := range values {
			quotient, divErr := calculate(t, rule.Div[int8], a, b)
			remainder, modErr := calculate(t, rule.Mod[int8], a, b)
			switch {
			case b == 0:
				kit.WantError(t, divErr, solve.ErrDivision, "/ 0", "rule.Ne")
				kit.WantError(t, modErr, solve.ErrDivision, "% 0")
			case a == math.MinInt8 && b == -1:
				kit.WantError(t, divErr, solve.ErrOverflow, "-128 / -1", "int8")
				kit.Equal(t, "error of Mod", modErr, nil)
			case divErr != nil || modErr != nil || quotient != a/b || remainder != a%b:
				t.Errorf("%d by %d gives %d, %v and %d, %v", a, b, quotient, divErr, remainder, modErr)
			}
		}
	}
}

func TestDivOfFloats(t *testing.T) {
	got, err := calculate(t, rule.Div[float64], -1, -4)
	kit.Equal(t, "error", err, nil)
	kit.Equal(t, "quotient", got, 0.25)
	_, err = calculate(t, rule.Div[float64], 1, 0)
	kit.WantError(t, err, solve.ErrDivision)
	_, err = calculate(t, rule.Div[float64], math.MaxFloat64, 0.5)
	kit.WantError(t, err, solve.ErrOverflow)
}

func TestEarlierPremisesProtectADivision(t *testing.T) {
	zero, divide := rule.Const(0), rule.Let(z, rule.Div(rule.Const(12), y))
	for _, body := range [][]rule.Premise{
		{link.At(x, y), rule.Ne(y, zero), divide},
		{link.At(x, y), item.At(x), divide},
		{link.At(x, y), rule.None(rule.Eq(y, zero)), divide},
		{link.At(x, y), rule.Or(item.At(x), rule.Gt(y, zero)), divide},
		// The guard has to wait for the atom after the division.
		{link.At(x, y), rule.Eq(x, n), divide, item.At(n)},
	} {
		kit.EveryWay(t, rule.Set{rule.When(body...).Then(out.At(z))}, func(t *testing.T, s *solve.Solver) {
			kit.InsertPairs(s, link, [][2]int{{1, 4}, {2, 0}})
			item.Insert(s, 1)
			kit.Solve(t, s)
			kit.Want(t, out.All(s), "3")
		})
	}
}
