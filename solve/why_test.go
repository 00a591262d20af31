package solve_test

import (
	"fmt"
	"iter"
	"runtime/debug"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func why(t *testing.T, s *solve.Solver, fact rule.Atom) solve.Derivation {
	t.Helper()
	derivation, err := s.Why(fact)
	if err != nil {
		t.Fatal(err)
	}
	return derivation
}

// leaves yields the inserted facts that a derivation rests on.
func leaves(root solve.Derivation) iter.Seq[string] {
	return func(yield func(string) bool) {
		root.All()(func(step solve.Derivation) bool {
			return step.Rule() != "" || len(step.Premises()) > 0 || yield(step.Conclusion())
		})
	}
}

// wantRoutes checks that each distance is explained by a route of that length
// over edges that exist.
func wantRoutes(t *testing.T, s *solve.Solver) {
	t.Helper()
	for vertex, distance := range kit.Dist.All(s) {
		at, length := 0, 0
		for step := range why(t, s, kit.Dist.At(rule.Const(vertex), kit.Any)).All() {
			if e, ok := kit.Edge.Fact(step); ok {
				if e.A != at || !kit.Edge.Has(s, e.A, e.B, e.C) {
					t.Fatalf("the route to %d leaves %d by %v", vertex, at, e)
				}
				at, length = e.B, length+e.C
			}
		}
		kit.Equal(t, "end and length of the route", [2]int{at, length}, [2]int{vertex, distance})
	}
}

func TestWhyGivesTheRouteAfterEveryEdit(t *testing.T) {
	edges := kit.Grid(5, 0, 3) // with cycles of length zero
	kit.EveryWay(t, rule.Set{kit.Relax}, func(t *testing.T, s *solve.Solver) {
		s.Configure(solve.Explain())
		kit.InsertTriples(s, kit.Edge, edges)
		kit.Dist.Insert(s, 0, 0)
		for i := 0; i < len(edges); i += 7 {
			kit.Solve(t, s)
			wantRoutes(t, s)
			kit.Edge.Retract(s, edges[i][0], edges[i][1], edges[i][2])
			kit.Edge.Insert(s, i%25, 3*i%25, 1)
		}
	})
}

func TestDerivationIsATypedTree(t *testing.T) {
	s := merge(t, kit.Paths(paths, [][3]int{{0, 1, 5}, {0, 1, 9}}, solve.Explain()))
	root := why(t, s, kit.Dist.At(one, kit.Any))
	kit.Edge.Retract(s, 0, 1, 5)
	kit.Solve(t, s)

	kit.Equal(t, "after an edit", root.String(), "1. dist(0, 0)  inserted\n2. edge(0, 1, 5)  inserted\n3. dist(1, 5)  by relax from 1, 2\n")
	kit.Equal(t, "as a distance", fmt.Sprint(kit.Dist.Fact(root)), "1 5 true")
	kit.Equal(t, "as an edge", fmt.Sprint(kit.Edge.Fact(root)), "{0 0 0} false")
	kit.Equal(t, "second premise", fmt.Sprint(kit.Edge.Fact(root.Premises()[1])), "{0 1 5} true")
	kit.Equal(t, "its rule", root.Premises()[1].Rule(), "")
	kit.Equal(t, "zero Derivation as an edge", fmt.Sprint(kit.Edge.Fact(solve.Derivation{})), "{0 0 0} false")
}

func TestSharedPremisesAreListedOnce(t *testing.T) {
	s := solve.MustCompile(rule.Set{
		rule.When(nat.At(n), nat.At(n), rule.Lt(n, rule.Const(100))).Then(nat.At(rule.Add(n, one))),
	}).New(solve.Explain())
	nat.Insert(s, 0)
	root := why(t, merge(t, s), nat.At(rule.Const(100)))
	kit.Equal(t, "steps", kit.Count(root.All()), 101)
	kit.Equal(t, "first premise", root.Premises()[0], root.Premises()[1])
}

func TestWhyThroughEveryKindOfPremise(t *testing.T) {
	item, goal, gathered := kit.Unary("item"), rel.New0("goal"), rel.New1("gathered", sets)
	same, front := rel.NewEquivalence[int]("same"), rel.New2("front", lattice.OrderOnly(kit.Least), lattice.OrderOnly(kit.Least))
	for name, test := range map[string]struct {
		body []rule.Premise
		want string
	}{
		"none":        {nil, ""},
		"negation":    {[]rule.Premise{item.At(x), rule.Not(link.At(x, kit.Any))}, "item(3)"},
		"aggregate":   {[]rule.Premise{rule.Count(n, link.At(x, y)), item.At(n)}, "item(2)"},
		"forall":      {[]rule.Premise{rule.ForAll(link.At(x, y), item.At(y))}, "item(2); item(3); link(1, 2); link(2, 3)"},
		"joined":      {[]rule.Premise{gathered.At(rule.Const(lattice.SetOf(1, 2)))}, "link(1, 2); link(2, 3)"},
		"equivalence": {[]rule.Premise{same.At(rule.Const(3), one)}, "link(1, 2); link(2, 3)"},
		"front":       {[]rule.Premise{front.At(x, y)}, "link(1, 2)"},
	} {
		t.Run(name, func(t *testing.T) {
			s := solve.MustCompile(rule.Set{
				rule.When(link.At(x, y)).Then(gathered.At(rule.Call1(lattice.Singleton, x)), same.At(x, y), front.At(x, y)),
				rule.Named("top").When(test.body...).Then(goal.At()),
			}).New(solve.Explain())
			kit.Insert(s, item, 1, 2, 3)
			kit.InsertPairs(s, link, [][2]int{{1, 2}, {2, 3}})
			root := why(t, merge(t, s), goal.At())
			kit.Equal(t, "rule", root.Rule(), "top")
			kit.Equal(t, "of goal", goal.Fact(root), true)
			kit.Want(t, leaves(root), test.want)
		})
	}
}

func TestWhyErrors(t *testing.T) {
	s, toOne := merge(t, kit.Paths(paths, [][3]int{{0, 1, 5}})), kit.Dist.At(one, kit.Any)
	_, err := s.Why(toOne)
	kit.WantError(t, err, solve.ErrInvalid, "solve.Explain")

	s.Configure(solve.Explain())
	kit.Want(t, leaves(why(t, merge(t, s), toOne)), "dist(0, 0); edge(0, 1, 5)")
	for _, absent := range []rule.Atom{kit.Dist.At(rule.Const(9), kit.Any), kit.Dist.At(one, rule.Const(4)), nat.At(x)} {
		_, err = s.Why(absent)
		kit.WantError(t, err, solve.ErrNoFact, absent.String())
	}
	_, err = s.Why(rule.Atom{})
	kit.WantError(t, err, solve.ErrInvalid)

	kit.Edge.Retract(s, 0, 1, 5)
	_, err = s.Why(toOne)
	kit.WantError(t, err, solve.ErrInvalid, "call Solve")
}

func TestWhyAMillionDeep(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	const depth = 1_000_000
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	s := solve.MustCompile(rule.Set{counter}).New(solve.Explain())
	nat.Insert(s, 0)
	last := nat.At(rule.Const(depth))
	if found, err := s.SolveUntil(t.Context(), last); !found || err != nil {
		t.Fatalf("SolveUntil = %v, %v", found, err)
	}
	next := 0
	for step := range why(t, s, last).All() {
		if got, _ := nat.Fact(step); got != next {
			t.Fatalf("step %d is %s", next, step.Conclusion())
		}
		next++
	}
	kit.Equal(t, "steps", next, depth+1)
}
