package rel_test

import (
	"fmt"
	"iter"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The rules here rotate a fact, so that a column out of place shows.
func rotated(premise, head rule.Atom) *solve.Solver {
	return solve.MustCompile(rule.Set{rule.When(premise).Then(head)}).New(solve.Explain())
}

// wantLife checks that the one fact of a relation is added, and then removed by retract.
func wantLife[Row any](t *testing.T, s *solve.Solver, r interface {
	All(*solve.Solver) iter.Seq[Row]
	Added(*solve.Solver) iter.Seq[Row]
	Improved(*solve.Solver) iter.Seq[Row]
	Removed(*solve.Solver) iter.Seq[Row]
	Len(*solve.Solver) int
}, fact string, retract func()) {
	t.Helper()
	kit.Want(t, r.All(s), fact)
	kit.Want(t, r.Added(s), fact)
	kit.Want(t, r.Improved(s), "")
	kit.Equal(t, "Len", r.Len(s), 1)
	retract()
	kit.Solve(t, s)
	kit.Want(t, r.Removed(s), fact)
	kit.Equal(t, "Len after Retract", r.Len(s), 0)
}

func why(t *testing.T, s *solve.Solver, fact rule.Atom) solve.Derivation {
	t.Helper()
	derivation, err := s.Why(fact)
	if err != nil {
		t.Fatal(err)
	}
	return derivation
}

var c1, c2, c3, c4, c5, c6, c7, c8 = kit.Var("a"), kit.Var("b"), kit.Var("c"), kit.Var("d"), kit.Var("e"), kit.Var("f"), kit.Var("g"), kit.Var("h")

func TestNoColumns(t *testing.T) {
	from, to := rel.New0("from"), rel.New0("to")
	s := rotated(from.At(), to.At())
	kit.Equal(t, "Has before", to.Has(s), false)
	from.Insert(s)
	from.Insert(s)
	kit.Solve(t, s)
	kit.Equal(t, "Has, Fact", fmt.Sprint(to.Has(s), to.Fact(why(t, s, to.At())), from.Fact(why(t, s, to.At()))), "true true false")
	kit.Want(t, to.Match(s), "{}")
	wantLife(t, s, to, "{}", func() { from.Retract(s) })
}

func TestOneColumn(t *testing.T) {
	from, to := rel.New1("from", kit.Int), rel.New1("to", kit.Int)
	s := rotated(from.At(c1), to.At(c1))
	from.Insert(s, 1)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 1), to.Has(s, 2)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1)))), "1 true")
	kit.Want(t, to.Match(s, rule.Const(1)), "1")
	wantLife(t, s, to, "1", func() { from.Retract(s, 1) })
}

func TestTwoColumns(t *testing.T) {
	from, to := rel.New2("from", kit.Int, kit.Int), rel.New2("to", kit.Int, kit.Int)
	s := rotated(from.At(c1, c2), to.At(c2, c1))
	from.Insert(s, 1, 2)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 1), to.Has(s, 1, 2)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2)))), "2 1 true")
	kit.WantPairs(t, to.Match(s, c1, rule.Const(1)), "2 1")
	from.Retract(s, 1, 2)
	kit.Solve(t, s)
	kit.WantPairs(t, to.Removed(s), "2 1")
}

func TestThreeColumns(t *testing.T) {
	from, to := rel.New3("from", kit.Int, kit.Int, kit.Int), rel.New3("to", kit.Int, kit.Int, kit.Int)
	s := rotated(from.At(c1, c2, c3), to.At(c2, c3, c1))
	from.Insert(s, 1, 2, 3)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 3, 1), to.Has(s, 1, 2, 3)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2, 3)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2, c3)))), "{2 3 1} true")
	kit.Want(t, to.Match(s, c1, c2, rule.Const(1)), "{2 3 1}")
	wantLife(t, s, to, "{2 3 1}", func() { from.Retract(s, 1, 2, 3) })
}

func TestFourColumns(t *testing.T) {
	from, to := rel.New4("from", kit.Int, kit.Int, kit.Int, kit.Int), rel.New4("to", kit.Int, kit.Int, kit.Int, kit.Int)
	s := rotated(from.At(c1, c2, c3, c4), to.At(c2, c3, c4, c1))
	from.Insert(s, 1, 2, 3, 4)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 3, 4, 1), to.Has(s, 1, 2, 3, 4)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2, 3, 4)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2, c3, c4)))), "{2 3 4 1} true")
	kit.Want(t, to.Match(s, c1, c2, c3, rule.Const(1)), "{2 3 4 1}")
	wantLife(t, s, to, "{2 3 4 1}", func() { from.Retract(s, 1, 2, 3, 4) })
}

func TestFiveColumns(t *testing.T) {
	from, to := rel.New5("from", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int), rel.New5("to", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int)
	s := rotated(from.At(c1, c2, c3, c4, c5), to.At(c2, c3, c4, c5, c1))
	from.Insert(s, 1, 2, 3, 4, 5)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 3, 4, 5, 1), to.Has(s, 1, 2, 3, 4, 5)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2, 3, 4, 5)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2, c3, c4, c5)))), "{2 3 4 5 1} true")
	kit.Want(t, to.Match(s, c1, c2, c3, c4, rule.Const(1)), "{2 3 4 5 1}")
	wantLife(t, s, to, "{2 3 4 5 1}", func() { from.Retract(s, 1, 2, 3, 4, 5) })
}

func TestSixColumns(t *testing.T) {
	from, to := rel.New6("from", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int), rel.New6("to", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int)
	s := rotated(from.At(c1, c2, c3, c4, c5, c6), to.At(c2, c3, c4, c5, c6, c1))
	from.Insert(s, 1, 2, 3, 4, 5, 6)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 3, 4, 5, 6, 1), to.Has(s, 1, 2, 3, 4, 5, 6)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2, 3, 4, 5, 6)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2, c3, c4, c5, c6)))), "{2 3 4 5 6 1} true")
	kit.Want(t, to.Match(s, c1, c2, c3, c4, c5, rule.Const(1)), "{2 3 4 5 6 1}")
	wantLife(t, s, to, "{2 3 4 5 6 1}", func() { from.Retract(s, 1, 2, 3, 4, 5, 6) })
}

func TestSevenColumns(t *testing.T) {
	from, to := rel.New7("from", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int), rel.New7("to", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int)
	s := rotated(from.At(c1, c2, c3, c4, c5, c6, c7), to.At(c2, c3, c4, c5, c6, c7, c1))
	from.Insert(s, 1, 2, 3, 4, 5, 6, 7)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 3, 4, 5, 6, 7, 1), to.Has(s, 1, 2, 3, 4, 5, 6, 7)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2, 3, 4, 5, 6, 7)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2, c3, c4, c5, c6, c7)))), "{2 3 4 5 6 7 1} true")
	kit.Want(t, to.Match(s, c1, c2, c3, c4, c5, c6, rule.Const(1)), "{2 3 4 5 6 7 1}")
	wantLife(t, s, to, "{2 3 4 5 6 7 1}", func() { from.Retract(s, 1, 2, 3, 4, 5, 6, 7) })
}

func TestEightColumns(t *testing.T) {
	from, to := rel.New8("from", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int), rel.New8("to", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int)
	s := rotated(from.At(c1, c2, c3, c4, c5, c6, c7, c8), to.At(c2, c3, c4, c5, c6, c7, c8, c1))
	from.Insert(s, 1, 2, 3, 4, 5, 6, 7, 8)
	kit.Solve(t, s)
	kit.Equal(t, "Has", fmt.Sprint(to.Has(s, 2, 3, 4, 5, 6, 7, 8, 1), to.Has(s, 1, 2, 3, 4, 5, 6, 7, 8)), "true false")
	kit.Equal(t, "Get", fmt.Sprint(to.Get(s, 2, 3, 4, 5, 6, 7, 8)), "1 true")
	kit.Equal(t, "Fact", fmt.Sprint(to.Fact(why(t, s, to.At(c1, c2, c3, c4, c5, c6, c7, c8)))), "{2 3 4 5 6 7 8 1} true")
	kit.Want(t, to.Match(s, c1, c2, c3, c4, c5, c6, c7, rule.Const(1)), "{2 3 4 5 6 7 8 1}")
	wantLife(t, s, to, "{2 3 4 5 6 7 8 1}", func() { from.Retract(s, 1, 2, 3, 4, 5, 6, 7, 8) })
}
