package solve_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestMissingSolversAndProgramsAreNamed(t *testing.T) {
	for name, use := range map[string]func(){
		"nil solver":   func() { edge.Insert(nil, "a", "b", 1) },
		"zero solver":  func() { new(solve.Solver).Stats() },
		"nil program":  func() { (*solve.Program)(nil).New() },
		"zero program": func() { new(solve.Program).New() },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				err, _ := recover().(error)
				kit.Equal(t, "panics with ErrInvalid", errors.Is(err, solve.ErrInvalid), true)
			}()
			use()
		})
	}
	var none context.Context
	kit.WantError(t, routes.New().Solve(none), solve.ErrInvalid, "context is nil")
}

func TestSolvedTellsWhetherSolveIsDue(t *testing.T) {
	s := routes.New(solve.Explain())
	distTo.Insert(s, "Oslo", 0)
	edge.Insert(s, "Oslo", "Bergen", 463)
	why, err := s.Why(distTo.At(rule.Const[City]("Bergen"), d))
	kit.WantError(t, err, solve.ErrNoFact, "call Solve")
	kit.Equal(t, "print", why.String(), "no derivation\n")
	_, err = s.Why(rel.New0("distTo").At())
	kit.WantError(t, err, solve.ErrNoFact, "no rule of this program")
	for _, edit := range []func(){
		func() {},
		func() { edge.Insert(s, "Bergen", "Molde", 450) },
		func() { distTo.Retract(s, "Oslo", 0) },
	} {
		edit()
		kit.Equal(t, "solved before", s.Solved(), false)
		kit.Solve(t, s)
		kit.Equal(t, "solved after", s.Solved(), true)
	}
}

func TestVariablesOfOneNamePrintApart(t *testing.T) {
	twin := rule.NewVar[City]("u")
	r := rule.When(distTo.At(u, d), edge.At(twin, v, w)).Then(distTo.At(twin, w))
	kit.Equal(t, "rule", r.String(), "When(distTo.At(u, d), edge.At(u#2, v, w)).Then(distTo.At(u#2, w))")
}

func TestBadFactsInALongRunAreRefusedAlone(t *testing.T) {
	for bad, kind := range map[string]error{"NaN": solve.ErrNaN, "slice": solve.ErrPanic} {
		value, s := rel.New1("value", lattice.Discrete[any]()), routes.New()
		for i := range 5000 {
			if value.Insert(s, i); i == 2500 {
				value.Insert(s, map[string]any{"NaN": math.NaN(), "slice": []int{1}}[bad])
			}
		}
		kit.WantError(t, s.Solve(t.Context()), kind, "value")
		kit.Equal(t, "facts beside a "+bad, value.Len(s), 5000)
	}
}

func TestManyValuesUnderOneKeyCanBeRetracted(t *testing.T) {
	const n = 100_000 // far too many for a search at each retraction
	peak, s := rel.New3("peak", kit.Text, lattice.Max[int](), lattice.Min[int]()), routes.New()
	for range 2 {
		for i := range n {
			peak.Insert(s, "window", i, i)
		}
	}
	peak.Insert(s, "other", 5, 5)
	for i := range n {
		if i != 7 && i != 9 {
			peak.Retract(s, "window", i, i)
		}
	}
	peak.Insert(s, "window", 3, 3)
	peak.Insert(s, "window", 3, 3)
	peak.Retract(s, "other", 5, 5)
	for _, want := range []string{"[{window 9 3}]", "[{window 9 7}]"} {
		kit.Solve(t, s)
		kit.Equal(t, "facts", fmt.Sprint(slices.Collect(peak.All(s))), want)
		s = s.Clone()
		peak.Retract(s, "window", 3, 3)
	}
}
