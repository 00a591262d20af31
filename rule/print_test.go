package rule_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

func TestRulesPrintAsTheyWereBuilt(t *testing.T) {
	type colour string
	word, ready := rel.New2("word", lattice.Discrete[colour](), lattice.Discrete[time.Duration]()), rel.New0("ready")
	base := rule.Named("r").When(item.At(x))
	for _, test := range []struct {
		got  fmt.Stringer
		want string
	}{
		{x, "x"},
		{rule.Mul(rule.Add(x, one), rule.Sub(y, two)), "Mul(Add(x, 1), Sub(y, 2))"},
		{rule.Call2(plus, x, y), "Call2(plus, x, y)"},
		{rule.Call1(lattice.Singleton, x), "Call1(Singleton, x)"},
		{rule.Call1(func(n int) int { return n }, x), "Call1(func, x)"},
		{word.At(rule.Const[colour]("a\"\n"), rule.Const(time.Second)), `word.At("a\"\n", 1s)`},
		{link.At(kit.Any, rule.Threshold(x)), "link.At(_, Threshold(x))"},
		{rule.Eq(x, y), "Eq(x, y)"},
		{rule.Ne(x, y), "Ne(x, y)"},
		{rule.Lt(x, y), "Lt(x, y)"},
		{rule.Le(x, y), "Le(x, y)"},
		{rule.Gt(x, y), "Gt(x, y)"},
		{rule.Ge(x, y), "Ge(x, y)"},
		{rule.If1(odd, x), "If1(odd, x)"},
		{rule.If1(lattice.SetOf(1).Has, x), "If1(Has, x)"},
		{rule.Let(x, one), "Let(x, 1)"},
		{rule.Each(x, y, below), "Each(x, y, below)"},
		{rule.Each(x, set, lattice.Set[int].All), "Each(x, set, All)"},
		{rule.Not(ready.At()), "Not(ready.At())"},
		{rule.ForAll(link.At(x, y), out.At(y)), "ForAll(link.At(x, y), out.At(y))"},
		{rule.Div(rule.Mod(x, y), two), "Div(Mod(x, y), 2)"},
		{rule.Or(item.At(x), rule.And(link.At(x, y), rule.None(out.At(y)))), "Or(item.At(x), And(link.At(x, y), None(out.At(y))))"},
		{rule.Unpack2(digits, x, y, kit.Any), "Unpack2(digits, x, y, _)"},
		{rule.Count(n, item.At(x), rule.If1(odd, x)), "Count(n, item.At(x), If1(odd, x))"},
		{rule.Sum(n, x, item.At(x)), "Sum(n, x, item.At(x))"},
		{rule.Min(n, x, item.At(x)), "Min(n, x, item.At(x))"},
		{rule.Max(n, x, item.At(x)), "Max(n, x, item.At(x))"},
		{rule.Fold(n, 7, plus, x, item.At(x)), "Fold(n, 7, plus, x, item.At(x))"},
		{base.When(link.At(x, y)).Then(out.At(y), ready.At()), `Named("r").When(item.At(x), link.At(x, y)).Then(out.At(y), ready.At())`},
		{rule.Set{rule.Then(ready.At()), base.Then(out.At(x))}, "Then(ready.At())\n" + `Named("r").When(item.At(x)).Then(out.At(x))`},
	} {
		kit.Equal(t, "text", test.got.String(), test.want)
	}
}

func TestBuildersShareNothing(t *testing.T) {
	premises := []rule.Premise{item.At(x), item.At(y), item.At(z)}
	base := rule.When(premises[:1]...).When(premises[1:]...)
	first, second := base.When(rule.Lt(x, y)), base.When(rule.Gt(x, y))
	premises[0] = nil
	kit.Mentions(t, first.Then(out.At(x)).String(), "When(item.At(x), item.At(y), item.At(z), Lt(x, y))")
	kit.Mentions(t, second.Then(out.At(x)).String(), "When(item.At(x), item.At(y), item.At(z), Gt(x, y))")
}

func TestRuleNames(t *testing.T) {
	_, _, line, _ := runtime.Caller(0)
	kit.Equal(t, "name", rule.When(item.At(x)).Then(out.At(x)).Name(), fmt.Sprint("out@print_test.go:", line+1))
	kit.Equal(t, "name", rule.Named("copy").Then(out.At(one)).Name(), "copy")
}
