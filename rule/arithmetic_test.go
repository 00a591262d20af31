package rule_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// evaluate solves a rule that concludes what premise binds result to.
func evaluate[T comparable](t *testing.T, result rule.Var[T], premise rule.Premise, facts func(*solve.Solver)) (T, error) {
	answer := rel.New1("answer", lattice.Discrete[T]())
	s := solve.MustCompile(rule.Set{rule.When(premise).Then(answer.At(result))}).New()
	facts(s)
	err := s.Solve(t.Context())
	value, _ := answer.Get(s)
	return value, err
}

// wantExact compares Add, Sub and Mul on every pair of values with big integers.
func wantExact[T int8 | uint8 | int64 | uint64](t *testing.T, values ...T) {
	exact := func(v T) *big.Int {
		n, _ := new(big.Int).SetString(fmt.Sprint(v), 10)
		return n
	}
	result, least, most := rule.NewVar[T]("result"), exact(slices.Min(values)), exact(slices.Max(values))
	for _, a := range values {
		for _, b := range values {
			for term, want := range map[rule.Term[T]]*big.Int{
				rule.Add(rule.Const(a), rule.Const(b)): new(big.Int).Add(exact(a), exact(b)),
				rule.Sub(rule.Const(a), rule.Const(b)): new(big.Int).Sub(exact(a), exact(b)),
				rule.Mul(rule.Const(a), rule.Const(b)): new(big.Int).Mul(exact(a), exact(b)),
			} {
				got, err := evaluate(t, result, rule.Let(result, term), func(*solve.Solver) {})
				if want.Cmp(least) < 0 || want.Cmp(most) > 0 {
					kit.WantError(t, err, solve.ErrOverflow, fmt.Sprintf("%T", a))
				} else if err != nil || exact(got).Cmp(want) != 0 {
					t.Errorf("%s = %v, %v; want %v", term, got, err, want)
				}
			}
		}
	}
}

func TestArithmeticIsExactOrAnError(t *testing.T) {
	wantExact[int8](t, math.MinInt8, -64, -2, -1, 0, 1, 2, 64, math.MaxInt8)
	wantExact[uint8](t, 0, 1, 2, 16, 128, math.MaxUint8)
	wantExact[int64](t, math.MinInt64, -1<<32, -1, 0, 1, 1<<31, 1<<32, math.MaxInt64)
	wantExact[uint64](t, 0, 1, 1<<32, 1<<63, math.MaxUint64)
}

func TestSumOverflowsOnlyIfTheTotalDoes(t *testing.T) {
	small, part, total := rel.New1("small", lattice.Discrete[int8]()), rule.NewVar[int8]("part"), rule.NewVar[int8]("total")
	sum := func(parts ...int8) (int8, error) {
		return evaluate(t, total, rule.Sum(total, part, small.At(part)), func(s *solve.Solver) { kit.Insert(s, small, parts...) })
	}
	kit.Equal(t, "sum", fmt.Sprint(sum(100, 101, 102, -100, -101)), "102 <nil>")
	_, err := sum(100, 28)
	kit.WantError(t, err, solve.ErrOverflow)
	_, err = evaluate(t, total, rule.Count(total, item.At(x)), func(s *solve.Solver) { kit.InsertRange(s, item, 128) })
	kit.WantError(t, err, solve.ErrOverflow, "128")
}

func TestFloatSumDoesNotDependOnTheOrderOfInserts(t *testing.T) {
	reals, part, total := rel.New1("reals", lattice.Discrete[float64]()), rule.NewVar[float64]("part"), rule.NewVar[float64]("total")
	sum := func(parts ...float64) string {
		return fmt.Sprint(evaluate(t, total, rule.Sum(total, part, reals.At(part)), func(s *solve.Solver) { kit.Insert(s, reals, parts...) }))
	}
	kit.Equal(t, "sum", sum(1e100, 1, -1e100, 0.1), sum(1e100, -1e100, 0.1, 1))
}
