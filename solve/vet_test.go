package solve_test

import (
	"cmp"
	"errors"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestVetFindsAMistypedVariable(t *testing.T) {
	member, grants, may := kit.Binary("member"), kit.Binary("grants"), kit.Binary("may")
	err := solve.MustCompile(rule.Set{rule.Named("inherit").When(member.At(x, y), grants.At(z, k)).Then(may.At(x, k))}).Vet()
	kit.WantError(t, err, solve.ErrSuspect, "y is used only once, in member.At(x, y)", "z is used only once", "rule.Any",
		"no variable connects member.At(x, y) with grants.At(z, k)")
	for _, problem := range err.(interface{ Unwrap() []error }).Unwrap() {
		e, ok := errors.AsType[*solve.Error](problem)
		if !ok || !errors.Is(e, solve.ErrSuspect) || e.Rule != "inherit" || !strings.HasSuffix(e.File, "vet_test.go") || e.Line == 0 {
			t.Errorf("got %#v", problem)
		}
	}
}

func TestVet(t *testing.T) {
	type body = []rule.Premise
	item, out, flag := kit.Unary("item"), kit.Unary("out"), rel.New0("flag")
	limit, best := rel.New1("limit", kit.Most), rel.New2("best", kit.Int, kit.Most)
	apart, five, x2 := rel.NewPartition("apart", item), rule.Const(5), kit.Var("x")
	every := kit.Var("_every")
	never := func(int) bool { t.Error("Vet called a function"); return false }
	for _, test := range []struct {
		body body
		want string // the only suspect, if there is one
	}{
		{body{link.At(x, y)}, "y is used only once"},
		{body{link.At(x, kit.Var("_to"))}, ""},
		{body{item.At(x), rule.Let(y, rule.Add(x, one))}, "begin its name with _"},
		{body{item.At(x), rule.Or(link.At(x, y), reach.At(x))}, "y is used only once"},
		{body{rule.Count(x, item.At(y))}, "y is used only once, in item.At(y)"},
		{body{rule.Sum(x, y, item.At(y))}, ""},
		{body{rule.Count(x, rule.Or(item.At(y), reach.At(y)))}, ""},
		{body{item.At(x), rule.None(link.At(x, y)), rule.None(link.At(y, x), item.At(y))}, "y is used only once, in link.At(x, y)"},
		{body{item.At(x), rule.ForAll(link.At(x, y), reach.At(y))}, ""},

		{body{link.At(x, x2), item.At(x2)}, "two variables are called x"},
		{body{item.At(x), kit.Unary("item").At(x)}, "two relations are called item"},

		{body{item.At(x), rule.Not(item.At(x))}, "never fire, as Not(item.At(x)) cannot hold"},
		{body{link.At(x, one), rule.None(link.At(x, kit.Any))}, "never fire"},
		{body{link.At(x, y), rule.Eq(x, y), rule.Not(link.At(y, x))}, "never fire"},
		{body{link.At(x, y), rule.Not(link.At(y, x))}, ""},
		{body{link.At(x, kit.Any), rule.Not(link.At(x, one))}, ""},
		{body{best.At(x, one), rule.Not(best.At(x, five))}, ""},
		{body{best.At(x, n), limit.At(n), rule.Not(best.At(x, n))}, ""},
		{body{item.At(x), rule.Ne(x, x)}, "as Ne(x, x) cannot hold;"},
		{body{item.At(x), rule.Lt(x, x)}, "never fire"},
		{body{item.At(x), rule.Le(x, x)}, ""},
		{body{item.At(x), rule.Eq(one, five)}, "never fire"},
		{body{item.At(x), rule.Ge(one, five)}, "never fire"},
		{body{item.At(x), rule.Ge(five, one), rule.Ne(one, five), rule.Eq(one, rule.Const(1))}, ""},
		{body{rule.Let(x, one), rule.Eq(x, five)}, "never fire"},
		{body{item.At(x), rule.Lt(x, one), rule.Gt(x, five)}, "as Gt(x, 5) cannot hold beside the other premises"},
		{body{item.At(x), rule.Gt(x, one), rule.Lt(x, five)}, ""},
		{body{item.At(x), rule.Ge(x, one), rule.Le(x, one)}, ""},
		{body{link.At(x, y), link.At(y, z), rule.Lt(x, y), rule.Le(y, z), rule.Ge(x, z)}, "never fire"},
		{body{item.At(x), rule.Gt(x, one), rule.Or(rule.Eq(x, one), rule.Not(item.At(x)))}, "no branch of Or("},
		{body{item.At(x), rule.Or(rule.Lt(x, one), rule.Gt(x, five))}, ""},
		{body{item.At(x), rule.Or()}, "never fire"},
		{body{item.At(x), rule.None()}, "never fire"},
		{body{item.At(x), rule.If1(never, one)}, ""},
		{body{apart.At(x, kit.Any)}, "no rule of the program refines"},
		{body{out.At(x), item.At(x)}, "never add a fact"},
		{body{out.At(y), link.At(y, x)}, ""},

		{body{item.At(x), link.At(y, y)}, "no variable connects item.At(x) with link.At(y, y)"},
		{body{rule.Or(item.At(x), rule.And(reach.At(x), link.At(y, y)))}, "no variable connects reach.At(x) with link.At(y, y)"},
		{body{rule.Sum(x, rule.Mul(y, z), item.At(y), reach.At(z))}, "no variable connects"},
		{body{item.At(x), link.At(every, every)}, ""},
		{body{item.At(x), reach.At(y), rule.Lt(x, y)}, ""},
		{body{item.At(y), reach.At(z), link.At(y, z), rule.Let(x, y)}, ""},
		{body{item.At(x), flag.At(), link.At(one, kit.Any)}, ""},
		{body{item.At(x), limit.At(n), rule.Gt(n, one), rule.Count(k, reach.At(kit.Any)), rule.Gt(k, one)}, ""},
		{body{link.At(x, y), rule.Or(rule.And(item.At(x), item.At(y)), rule.Eq(x, y))}, ""},
	} {
		r := rule.When(test.body...).Then(out.At(x))
		err := solve.MustCompile(rule.Set{r}).Vet()
		if test.want == "" && err != nil || test.want != "" && (!errors.Is(err, solve.ErrSuspect) || !strings.Contains(err.Error(), test.want) || strings.Contains(err.Error(), "\n")) {
			t.Errorf("%s: got %v, want %q", r, err, test.want)
		}
	}
}

func TestVetAcceptsPartitionsAndDirectives(t *testing.T) {
	apart := rel.NewPartition("apart", reach)
	nearest := rule.When(reach.At(x), kit.Ternary("road").At(x, y, n)).Then(reach.At(y))
	kit.Equal(t, "error", solve.MustCompile(rule.Set{
		nearest, rule.When(link.At(x, x), reach.At(y), rule.Not(link.At(y, y))).Then(apart.At(x, y)),
	}, order.By(nearest, n, cmp.Compare)).Vet(), nil)
}
