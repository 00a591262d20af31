package rule_test

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestOrAndNone(t *testing.T) {
	or, and, three := rule.Or, rule.And, rule.Const(3)
	for _, test := range []struct {
		premise rule.Premise
		want    string
	}{
		{or(item.At(x), link.At(kit.Any, x)), "1; 2; 3; 4"},
		{and(item.At(x), or(rule.Lt(x, two), rule.Gt(x, two))), "1; 3"},
		{and(or(link.At(x, one), rule.Eq(x, three)), item.At(x)), "2; 3"},
		{or(rule.Let(x, one), and(item.At(y), rule.Let(x, rule.Mul(y, y)))), "1; 4; 9"},
		{and(item.At(x), or()), ""},
		{and(item.At(x), or(or(), or())), ""},
		{and(item.At(x), and()), "1; 2; 3"},
		{and(item.At(x), rule.None()), ""},
		{and(item.At(x), rule.None(or())), "1; 2; 3"},
		{and(item.At(x), rule.None(item.At(y), rule.Lt(y, x))), "1"},
		{and(item.At(x), rule.None(link.At(x, y)), rule.None(link.At(y, x))), "3"},
		{and(item.At(x), rule.None(link.At(x, y), rule.None(item.At(y)))), "1; 3"},
		{and(item.At(x), rule.None(or(link.At(x, two), link.At(x, one)))), "3"},
		// A binding counts once, and a branch's own variables are part of it.
		{rule.Count(x, or(link.At(two, y), link.At(y, two))), "2"},
		{rule.Count(x, or(item.At(y), and(item.At(z), rule.Let(y, z)))), "6"},
		{rule.Count(x, or(link.At(two, kit.Any), link.At(kit.Any, two))), "3"},
		{rule.Count(x, item.At(y), or(rule.Lt(y, three), rule.Gt(y, one))), "3"},
		{rule.Count(x, or(link.At(y, z), and(item.At(y), or(link.At(y, z), rule.Eq(y, three))))), "4"},
		{rule.Sum(x, y, or(item.At(y), rule.Let(y, two), rule.Let(y, rule.Const(10)))), "16"},
	} {
		t.Run(test.premise.String(), func(t *testing.T) {
			kit.EveryWay(t, rule.Set{rule.When(test.premise).Then(out.At(x))}, func(t *testing.T, s *solve.Solver) {
				kit.Insert(s, item, 1, 2, 3)
				kit.InsertPairs(s, link, [][2]int{{1, 2}, {2, 1}, {2, 4}})
				kit.Solve(t, s)
				kit.Want(t, out.All(s), test.want)
			})
		})
	}
}

// TestTwentyOrs gives each rule two ways at each of twenty steps, which lead from a value
// of 0 to the one wanted. Retracting the second relation's facts leaves only the first way.
func TestTwentyOrs(t *testing.T) {
	const steps = 20
	cheap, dear := rel.New2("cheap", kit.Int, kit.Least), rel.New2("dear", kit.Int, kit.Least)
	first, second := kit.Binary("first"), kit.Binary("second")
	result, anyway := rel.New1("result", kit.Least), rule.Const(-1)
	decode := func(n *big.Int) int { return int(n.Int64()) }
	type step func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise
	for name, test := range map[string]struct {
		step       step
		both, left int
	}{
		"keys": {func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise {
			return rule.And(rule.Or(first.At(i, w), second.At(i, w)), rule.Let(to, rule.Add(from, w)), rule.Or(first.At(i, kit.Any), rule.Lt(to, anyway)))
		}, 20, 40},
		"guards": {func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise {
			return rule.And(cheap.At(i, w), rule.Let(to, rule.Add(from, w)), rule.Or(rule.Le(w, two), rule.Lt(to, anyway)))
		}, 20, 40},
		"lattice values": {func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise {
			return rule.And(rule.Or(dear.At(i, w), cheap.At(i, w)), rule.Let(to, rule.Add(from, w)))
		}, 20, 40},
		"sums of lattice values": {func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise {
			return rule.Or(rule.And(dear.At(i, w), rule.Let(to, rule.Add(from, w))), rule.And(cheap.At(i, w), rule.Let(to, rule.Add(w, from))))
		}, 20, 40},
		"functions of lattice values": {func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise {
			return rule.Or(rule.And(cheap.At(i, w), rule.Let(to, rule.Call2(plus, from, w))), rule.And(first.At(i, anyway), rule.Let(to, from)))
		}, 20, 40},
		"pointers": {func(i, from rule.Term[int], to, w rule.Var[int]) rule.Premise {
			p := rule.NewVar[*big.Int]("p")
			encoded := rule.Let(p, rule.Call2(func(a, b int) *big.Int { return big.NewInt(int64(a + b)) }, from, w))
			return rule.And(rule.Or(rule.And(first.At(i, w), encoded), rule.And(second.At(i, w), encoded)), rule.Let(to, rule.Call1(decode, p)))
		}, 20, 40},
	} {
		t.Run(name, func(t *testing.T) {
			var body []rule.Premise
			total := rule.Const(0)
			for i := range steps {
				next := kit.Var("total")
				body, total = append(body, test.step(rule.Const(i), total, next, kit.Var("w"))), next
			}
			rules := rule.Set{
				rule.When(body...).Then(result.At(total)),
				rule.When(first.At(x, y)).Then(dear.At(x, y), cheap.At(x, y)),
				rule.When(second.At(x, y)).Then(cheap.At(x, y)),
				// This puts the values in a recursion.
				rule.When(result.At(n), first.At(x, kit.Any)).Then(cheap.At(x, n), dear.At(x, n)),
			}
			program := solve.MustCompile(rules)
			kit.AtMost(t, "arrows in the drawing", strings.Count(program.DOT(), "->"), 12)
			for _, options := range [][]solve.Option{nil, {solve.Explain()}} {
				s := program.New(options...)
				for i := range steps {
					first.Insert(s, i, 2)
					second.Insert(s, i, 1)
				}
				kit.Solve(t, s)
				kit.Want(t, result.All(s), fmt.Sprint(test.both))
				for i := range steps {
					second.Retract(s, i, 1)
				}
				kit.Solve(t, s)
				kit.Want(t, result.All(s), fmt.Sprint(test.left))
				kit.AtMost(t, "conclusions in the plan", strings.Count(s.Plan(), "conclude"), 10*steps)
			}
		})
	}
}

func TestTwentyOrsInsideAnAggregateAndNone(t *testing.T) {
	body := []rule.Premise{item.At(x)}
	for i := range 20 {
		body = append(body, rule.Or(link.At(x, rule.Const(i)), rule.Gt(x, two)), rule.Or(link.At(x, rule.Const(i)), link.At(rule.Const(i), x), out.At(x)))
	}
	count, empty := kit.Unary("count"), rel.New0("empty")
	s := solve.MustCompile(rule.Set{rule.When(rule.Count(n, body...)).Then(count.At(n)), rule.When(rule.None(body...)).Then(empty.At())}).New()
	kit.Insert(s, item, 1, 2, 3, 4)
	kit.Solve(t, s)
	kit.Equal(t, "empty", empty.Has(s), true)
	kit.Insert(s, out, 1, 2, 3)
	for i := range 20 {
		link.Insert(s, 1, i)
	}
	kit.Solve(t, s)
	kit.Want(t, count.All(s), "2")
	kit.Equal(t, "empty", empty.Has(s), false)
}

func TestWhyCitesTheBranchesThatHeld(t *testing.T) {
	for _, ors := range []int{1, 20} {
		body, want := []rule.Premise{item.At(x)}, []string{"item(7)"}
		for i := range ors {
			// Some can stand alone, and others need the premises before them.
			c := rule.Const(i)
			body = append(body, rule.Or(link.At(x, c), rule.And(link.At(c, x), [2]rule.Premise{rule.And(), rule.If1(odd, x)}[i/10])))
			want = append(want, [2]string{fmt.Sprintf("link(7, %d)", i), fmt.Sprintf("link(%d, 7)", i)}[i%2])
		}
		s := solve.MustCompile(rule.Set{rule.Named("all").When(body...).Then(out.At(x))}).New(solve.Explain())
		item.Insert(s, 7)
		for i := 0; i < ors; i += 2 {
			kit.InsertPairs(s, link, [][2]int{{7, i}, {i + 1, 7}})
		}
		kit.Solve(t, s)
		why, err := s.Why(out.At(kit.Any))
		kit.Equal(t, "error", err, nil)
		var got []string
		for _, premise := range why.Premises() {
			got = append(got, premise.Conclusion())
		}
		kit.Equal(t, "rule", why.Rule(), "all")
		kit.Equal(t, "premises", fmt.Sprint(got), fmt.Sprint(want))
		kit.Equal(t, "relations in Stats", len(s.Stats().Relations), 3)
	}
}

func TestAFunctionSeesOnlyWhatPassedEveryOrBeforeIt(t *testing.T) {
	body := []rule.Premise{link.At(x, kit.Any)}
	for i := range 20 {
		passed := func(n int) bool {
			if n < i {
				t.Errorf("the function in Or %d saw %d", i, n)
			}
			return n > i
		}
		body = append(body, rule.Or(rule.And(item.At(x), rule.If1(passed, x)), rule.And(link.At(x, x), rule.If1(passed, x))))
	}
	s := solve.MustCompile(rule.Set{rule.When(body...).Then(out.At(x))}).New()
	for i := range 22 {
		item.Insert(s, i)
		link.Insert(s, i, i&^1)
		kit.Solve(t, s)
	}
	kit.Want(t, out.All(s), "20; 21")
}

func TestAnOrThatWaitsForAVariableStillProtectsWhatFollows(t *testing.T) {
	quotient := rule.NewVar[int]("quotient")
	threeWays := func() rule.Premise { return rule.Or(item.At(x), link.At(x, kit.Any), link.At(kit.Any, x)) }
	nonzero := rule.Or(rule.And(link.At(x, y), rule.Ne(x, rule.Const(0))), rule.Eq(x, rule.Const(1)))
	divides := rule.And(rule.Let(quotient, rule.Div(rule.Const(6), x)), rule.Ne(quotient, x))
	s := solve.MustCompile(rule.Set{
		rule.When(item.At(x), nonzero, divides, threeWays(), rule.Let(y, rule.Add(x, quotient)), threeWays()).Then(out.At(y)),
	}).New()
	for i := range 4 {
		item.Insert(s, i)
		link.Insert(s, i, 5)
	}
	kit.Solve(t, s)
	kit.Want(t, out.All(s), "5; 7")
}

func TestBranchesDoNotJoinEachOthersValues(t *testing.T) {
	left, right, both := rel.New1("left", sets), rel.New1("right", sets), rel.New0("both")
	body := []rule.Premise{rule.Or(left.At(set), right.At(set))}
	for range 4 {
		body = append(body, rule.Or(item.At(one), item.At(two)))
	}
	body = append(body, rule.If1(func(s lattice.Set[int]) bool { return s.Len() > 1 }, set))
	rules := rule.Set{rule.When(body...).Then(both.At(), left.At(set), right.At(set))}
	kit.EveryWay(t, rules, func(t *testing.T, s *solve.Solver) {
		item.Insert(s, 1)
		left.Insert(s, lattice.SetOf(1))
		right.Insert(s, lattice.SetOf(2))
		kit.Solve(t, s)
		kit.Want(t, left.All(s), "{1}")
		right.Insert(s, lattice.SetOf(3))
		kit.Solve(t, s)
		kit.Want(t, left.All(s), "{1, 2, 3}")
	})
}

func TestADirectiveOrdersAllBranchesAsOne(t *testing.T) {
	road, dist := kit.Ternary("road"), rel.New2("dist", kit.Int, kit.Least)
	relax := rule.When(dist.At(x, n), rule.Or(road.At(x, y, z), road.At(y, x, z))).Then(dist.At(y, rule.Add(n, z)))
	s := solve.MustCompile(rule.Set{relax}, order.By(relax, n, cmp.Compare)).New()
	const towns = 200
	for i := range towns {
		road.Insert(s, i+1, i, 1)
		road.Insert(s, i, i+2, 3)
	}
	dist.Insert(s, 0, 0)
	kit.AtMost(t, "firings", kit.Work(t, s), 4*towns)
}

func TestMistakesWithOrAndNone(t *testing.T) {
	best := rel.New2("best", kit.Int, kit.Most)
	var many, circular []rule.Premise
	for range 4 {
		many = append(many, rule.Or(item.At(x), link.At(x, x)))
	}
	for range 20 {
		circular = append(circular, rule.Or(rule.And(best.At(x, n), rule.If1(odd, n)), best.At(one, n)))
	}
	for _, test := range []struct {
		rule *rule.Rule
		kind error
		text string
	}{
		{rule.When(rule.Or(link.At(x, y), item.At(x))).Then(out.At(y)), solve.ErrUnbound, "the branch item.At(x) gives it no value"},
		{rule.When(rule.Or(link.At(x, y), item.At(x)), rule.None(item.At(y))).Then(out.At(x)), solve.ErrUnbound, "y is used outside Or("},
		{rule.When(rule.Sum(n, y, rule.Or(link.At(x, y), item.At(x)))).Then(out.At(n)), solve.ErrUnbound, "y is used outside"},
		{rule.When(rule.None(item.At(x))).Then(out.At(x)), solve.ErrUnbound, "local to"},
		{rule.When(rule.Or(item.At(x), nil)).Then(out.At(x)), solve.ErrInvalid, "nil"},
		{rule.When(item.At(x), rule.None(link.At(x, y), out.At(y))).Then(out.At(x)), solve.ErrCycle, "None(link.At(x, y), out.At(y)) needs out finished"},
		{rule.When(item.At(x), rule.None(rule.Not(out.At(x)))).Then(out.At(x)), solve.ErrCycle, "needs out finished"},
		{rule.When(item.At(x), rule.Or(rule.Lt(x, one), rule.Not(out.At(x)))).Then(out.At(x)), solve.ErrCycle, "Not(out.At(x)) needs out finished"},
		{rule.When(rule.Count(n, rule.Or(item.At(x), out.At(x)))).Then(out.At(n)), solve.ErrCycle, "needs out finished"},
		{rule.When(rule.Or(best.At(x, n), link.At(x, n))).When(many...).Then(best.At(n, x)), solve.ErrUnfinished, "n depends on"},
		{rule.When(item.At(x)).When(circular...).Then(out.At(n)), solve.ErrInvalid, "a rule of its own"},
	} {
		_, err := solve.Compile(rule.Set{test.rule})
		kit.WantError(t, err, test.kind, test.text)
	}
}
