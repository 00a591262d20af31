package order_test

import (
	"regexp"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	path   = kit.Binary("path")
	base   = rule.Named("base").When(link.At(x, y)).Then(path.At(x, y))
	extend = rule.Named("extend").When(path.At(x, y), link.At(y, z), reach.At(z)).Then(path.At(x, z))
)

func TestHintsShowInThePlanAndChangeNoResult(t *testing.T) {
	const size = 80
	for _, test := range []struct {
		hint order.Directive
		plan string
	}{
		{order.Join(extend, 1, 2), `on path.*\n.*link.At.*\n.*reach.At`},
		{order.Join(extend, 2), `on path.*\n.*reach.At.*\n.*link.At`},
		{order.Index(path, 1), `path by .*\[1\]`},
		{order.Dense(path), `path by .*, dense`},
		{order.Sparse(path), `path by .*, sparse`},
		{order.Dense(link), `link by .*, dense`},
	} {
		t.Run(test.hint.String(), func(t *testing.T) {
			for _, workers := range []int{1, 4} {
				s := solve.MustCompile(rule.Set{base, extend}, test.hint).New(solve.Workers(workers))
				kit.InsertPairs(s, link, kit.Chain(size))
				kit.InsertRange(s, reach, size+1)
				kit.Solve(t, s)
				if !regexp.MustCompile(test.plan).MatchString(s.Plan()) {
					t.Errorf("no %s in:\n%s", test.plan, s.Plan())
				}
				kit.Equal(t, "paths", path.Len(s), size*(size+1)/2)
				link.Retract(s, size-2, size-1)
				kit.Solve(t, s)
				kit.Equal(t, "paths after a cut", path.Len(s), (size-2)*(size-1)/2+1)
				kit.WantPairs(t, path.Match(s, x, rule.Const(2)), "0 2; 1 2")
			}
		})
	}
}

func TestIndexIsBuiltAheadOfTheQuery(t *testing.T) {
	grows := func(directives ...order.Directive) bool {
		s := solve.MustCompile(rule.Set{base}, directives...).New()
		kit.InsertPairs(s, link, kit.Chain(1000))
		kit.Solve(t, s)
		before := s.Plan()
		kit.WantPairs(t, path.Match(s, x, rule.Const(7)), "6 7")
		kit.WantPairs(t, path.Match(s, rule.Const(7), y), "7 8")
		return s.Plan() != before
	}
	kit.Equal(t, "the queries build an index", grows(), true)
	kit.Equal(t, "they do after Index", grows(order.Index(path, 0), order.Index(path, 1)), false)
}

func TestDenseGivesWayToAHugeKeySpace(t *testing.T) {
	if testing.Short() {
		t.Skip("fills large arrays")
	}
	wide := rel.New5("wide", kit.Int, kit.Int, kit.Int, kit.Int, kit.Least)
	s := solve.MustCompile(rule.Set{rule.When(link.At(x, y)).Then(wide.At(x, y, y, x, x))}, order.Dense(wide)).New()
	for i := range 5000 {
		link.Insert(s, i, -i)
		if i == 3 {
			kit.Solve(t, s)
		}
	}
	kit.Solve(t, s)
	kit.Equal(t, "facts", wide.Len(s), 5000)
	kit.Equal(t, "has the first", wide.Has(s, 1, -1, -1, 1, 1), true)
	for _, r := range s.Stats().Relations {
		kit.AtMost(t, "bytes of "+r.Name, r.Bytes, 257<<20)
	}
}

func TestJoinKeepsAFunctionBehindItsGuard(t *testing.T) {
	share := rule.When(reach.At(x), link.At(x, kit.Any), path.At(rule.Call1(func(n int) int { return 6 / n }, x), y)).Then(reach.At(y))
	s := solve.MustCompile(rule.Set{share}, order.Join(share, 2, 0, 1)).New()
	kit.Insert(s, reach, 0, 3)
	link.Insert(s, 3, 3)
	path.Insert(s, 2, 9)
	kit.Solve(t, s)
	kit.Want(t, reach.All(s), "0; 3; 9")
}
