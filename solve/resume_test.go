package solve_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The scan that was stopped must not go on through rows that have since been laid out anew.
func TestResumingAfterAnEarlierStratumWasRebuiltToTheSameFacts(t *testing.T) {
	const n = 2000
	a, b, m := rule.NewVar[int]("a"), rule.NewVar[int]("b"), rule.NewVar[int]("m")
	up, down, seen, number := rel.New0("up"), rel.New0("down"), kit.Binary("seen"), lattice.Discrete[int]()
	rising, falling, level := kit.Binary("rising"), kit.Binary("falling"), rel.New3("level", number, number, lattice.Max[int]())
	s := solve.MustCompile(rule.Set{
		rule.When(up.At(), rising.At(a, b)).Then(level.At(a, b, a)),
		rule.When(down.At(), falling.At(a, b)).Then(level.At(a, b, a)),
		rule.When(level.At(a, b, m)).Then(seen.At(b, m)),
	}).New(solve.MaxUpdates(n + n/2))
	for i := range n {
		rising.Insert(s, i, i)
	}
	for i := range n {
		falling.Insert(s, n-1-i, n-1-i)
		falling.Insert(s, i*7%n, i*7%n)
	}
	up.Insert(s)
	kit.WantError(t, s.Solve(t.Context()), solve.ErrLimit, "seen")
	up.Retract(s)
	down.Insert(s)
	s.Configure(solve.MaxUpdates(-1))
	kit.Solve(t, s)
	kit.Equal(t, "facts seen", seen.Len(s), n)
}
