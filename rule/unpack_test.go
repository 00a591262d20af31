package rule_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func digits(n int) (tens, ones int, ok bool) { return n / 10, n % 10, n < 100 }

func TestUnpackMatchesEveryKindOfTerm(t *testing.T) {
	for _, test := range []struct {
		premise rule.Premise
		want    string
	}{
		{rule.Unpack2(digits, x, kit.Any, kit.Any), "11; 12; 21; 22"},
		{rule.Unpack2(digits, x, y, y), "11; 22"},
		{rule.Unpack2(digits, x, two, y), "21; 22"},
		{rule.Unpack2(digits, x, rule.Add(y, one), y), "21"},
		{rule.And(link.At(y, z), rule.Unpack2(digits, x, y, z)), "12"},
		{rule.And(rule.Unpack2(digits, x, y, z), link.At(z, y)), "21"},
		{rule.None(rule.Unpack2(digits, x, y, z)), "111"},
	} {
		kit.EveryWay(t, rule.Set{rule.When(item.At(x), test.premise).Then(out.At(x))}, func(t *testing.T, s *solve.Solver) {
			kit.Insert(s, item, 11, 12, 21, 22, 111)
			link.Insert(s, 1, 2)
			kit.Solve(t, s)
			kit.Want(t, out.All(s), test.want)
		})
	}
}

func TestUnpackTakesInterfaceValuesApartInARecursion(t *testing.T) {
	type (
		tree any
		fork struct{ left, right tree }
	)
	whole, left, right := rule.NewVar[tree]("whole"), rule.NewVar[tree]("left"), rule.NewVar[tree]("right")
	part := rel.New1("part", lattice.Discrete[tree]())
	asFork := func(t tree) (left, right tree, ok bool) { f, ok := t.(fork); return f.left, f.right, ok }
	asLeaf := func(t tree) (n int, ok bool) { n, ok = t.(int); return n, ok }
	kit.EveryWay(t, rule.Set{
		rule.When(part.At(whole), rule.Unpack2(asFork, whole, left, right)).Then(part.At(left), part.At(right)),
		rule.When(part.At(whole), rule.Unpack1(asLeaf, whole, x)).Then(out.At(x)),
	}, func(t *testing.T, s *solve.Solver) {
		kit.Insert[tree](s, part, fork{1, fork{2, nil}}, fork{2, 3})
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "1; 2; 3")
		part.Retract(s, fork{1, fork{2, nil}})
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "2; 3")
	})
}

func TestMistakesWithUnpack(t *testing.T) {
	best := rel.New2("best", kit.Int, kit.Most)
	_, err := solve.Compile(rule.Set{rule.When(best.At(x, y), rule.Unpack2(digits, y, z, n)).Then(best.At(z, n))})
	kit.WantError(t, err, solve.ErrUnfinished, "z depends on")
	_, err = solve.Compile(rule.Set{rule.When(item.At(x), rule.Unpack1[int](nil, x, y)).Then(out.At(y))})
	kit.WantError(t, err, solve.ErrInvalid, "Unpack1(nil, x, y)")
	_, err = solve.Compile(rule.Set{rule.When(rule.Unpack2(digits, x, y, z)).Then(out.At(y))})
	kit.WantError(t, err, solve.ErrUnbound, "gives x a value")
}
