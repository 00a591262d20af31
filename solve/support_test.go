package solve_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestAValueFallsWithTheLesserOneThatItGrewFrom(t *testing.T) {
	n := rule.NewVar[int]("n")
	upToFive := func(n int) int { return min(n+1, 5) }
	for _, order := range []lattice.Poset[int]{lattice.Max[int](), lattice.OrderOnly(lattice.Max[int]())} {
		start, count := kit.Unary("start"), rel.New1("count", order)
		s := solve.MustCompile(rule.Set{
			rule.When(start.At(n)).Then(count.At(n)),
			rule.When(count.At(n)).Then(count.At(rule.Call1(upToFive, n))),
		}).New()
		for _, seed := range []*rel.Rel1[int]{start, count} {
			seed.Insert(s, 0)
			kit.Solve(t, s)
			kit.Equal(t, "has reached 5", count.Has(s, 5), true)
			seed.Retract(s, 0)
			kit.Solve(t, s)
			kit.Equal(t, "facts left", count.Len(s), 0)
		}
	}
}
