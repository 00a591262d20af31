package solve_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// wantBlamed checks that err is one problem, laid at the rule named bad.
func wantBlamed(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	problem := kit.WantError(t, err, kind, parts...)
	kit.Equal(t, "problems in "+err.Error(), strings.Count(err.Error(), "\n")+1, 1)
	kit.Equal(t, "rule", problem.Rule, "bad")
	kit.Mentions(t, err.Error(), fmt.Sprintf("_test.go:%d: rule bad: ", problem.Line))
}

func TestCompileErrors(t *testing.T) {
	p, q, e := kit.Unary("p"), kit.Unary("q"), kit.Binary("e")
	low, high := rel.New2("low", kit.Int, kit.Least), rel.New2("high", kit.Int, kit.Most)
	joinOnly := rel.New2("joinOnly", kit.Int, lattice.New(lattice.Funcs[int]{
		Name: "bits", Leq: func(a, b int) bool { return a&^b == 0 }, Join: func(a, b int) int { return a | b },
	}))
	bad, double := rule.Named("bad"), func(n int) int { return 2 * n }
	for kind, cases := range map[error][]struct {
		rule     *rule.Rule
		mentions string
	}{
		solve.ErrUnbound: {
			{bad.When(p.At(x)).Then(e.At(x, y)), "gives y a value|e.At(x, y)|bind it"},
			{bad.Then(p.At(x)), "gives x a value"},
			{bad.When(p.At(x), rule.Lt(x, y)).Then(q.At(x)), "gives y a value|Lt(x, y)"},
			{bad.When(p.At(x), rule.Eq(y, x)).Then(q.At(x)), "gives y a value|Let"},
			{bad.When(p.At(x), rule.Not(e.At(x, y))).Then(q.At(x)), "gives y a value|rule.Any"},
			{bad.When(p.At(rule.Add(x, one))).Then(q.At(one)), "gives x a value"},
			{bad.When(low.At(x, rule.Threshold(n))).Then(q.At(x)), "gives n a value"},
			{bad.When(rule.Count(n, p.At(x))).Then(e.At(x, n)), "gives x a value|local to an aggregate"},
			{bad.When(rule.Sum(n, y, p.At(x))).Then(q.At(n)), "gives y a value"},
			{bad.When(p.At(kit.Var("x"))).Then(q.At(x)), "another call of NewVar"},
			{bad.When(p.At(x), rule.ForAll(e.At(x, y), e.At(y, z))).Then(q.At(x)), "gives z a value"},
			{bad.When(rule.Let(x, y), rule.Let(y, x)).Then(q.At(x)), "in terms of itself"},
		},
		solve.ErrInvalid: {
			{bad.When(p.At(x)).Then(), "concludes nothing"},
			{bad.When(nil).Then(q.At(one)), "is nil"},
			{bad.When(p.At(x)).Then(rule.Atom{}), "zero Atom"},
			{bad.When(rule.Not(rule.Atom{})).Then(q.At(one)), "zero Atom"},
			{bad.When(p.At(rule.Var[int]{})).Then(q.At(one)), "zero Var|NewVar"},
			{bad.When(p.At(nil)).Then(q.At(one)), "is nil"},
			{bad.When(p.At(x)).Then(q.At(rule.Add(x, nil))), "is nil"},
			{bad.When(p.At(x), rule.Let(rule.Var[int]{}, x)).Then(q.At(x)), "zero Var"},
			{bad.When(p.At(x), rule.Count(n, nil)).Then(q.At(x)), "is nil"},
			{bad.When(p.At(x), rule.If1[int](nil, x)).Then(q.At(x)), "function in If1(nil, x) is nil"},
			{bad.When(p.At(x), rule.Each[int, int](y, x, nil)).Then(q.At(y)), "function|is nil"},
			{bad.When(rule.Fold[int, int](n, 0, nil, x, p.At(x))).Then(q.At(n)), "function|is nil"},
			{bad.When(p.At(x)).Then(q.At(rule.Call1[int, int](nil, x))), "function|is nil"},
			{bad.When(p.At(x)).Then(e.At(x, kit.Any)), "Any has no value|use a variable"},
			{bad.When(p.At(x), rule.Lt(x, kit.Any)).Then(q.At(x)), "Any has no value"},
			{bad.When(p.At(x)).Then(low.At(x, rule.Threshold(x))), "leave Threshold out"},
		},
		solve.ErrCycle: {
			{bad.When(p.At(x), rule.Not(q.At(x))).Then(q.At(x)), "q -> q|Not(q.At(x))|ForAll"},
			{bad.When(p.At(x), rule.Count(n, e.At(x, y))).Then(e.At(x, n)), "e -> e|lattice.PowerSet"},
			{bad.When(p.At(x), rule.Sum(n, y, e.At(x, y))).Then(e.At(x, n)), "e -> e|map lattice"},
			{bad.When(p.At(x), rule.Min(n, y, e.At(x, y))).Then(e.At(x, n)), "e -> e|lattice.Min"},
			{bad.When(p.At(x), rule.Max(n, y, e.At(x, y))).Then(e.At(x, n)), "e -> e|lattice.Max"},
			{bad.When(p.At(x), rule.ForAll(e.At(x, y), p.At(y))).Then(e.At(x, x)), "e -> e|only the second atom"},
		},
		solve.ErrUnfinished: {
			{bad.When(low.At(x, n)).Then(low.At(n, x)), "n depends on|low.At(x, n)|Each"},
			{bad.When(low.At(x, n), e.At(n, y)).Then(low.At(y, n)), "n depends on|e.At(n, y)"},
			{bad.When(low.At(x, n)).Then(low.At(rule.Call1(double, n), n)), "may still improve"},
			{bad.When(low.At(x, n), rule.Let(y, n)).Then(low.At(y, n)), "y depends on"},
			{bad.When(low.At(x, n), rule.Not(p.At(n))).Then(low.At(x, n)), "n depends on"},
		},
		solve.ErrLattice: {
			{bad.When(low.At(x, n), high.At(x, n)).Then(p.At(x)), "n stands in|low|high|Threshold(n)"},
			{bad.When(joinOnly.At(x, n), joinOnly.At(y, n)).Then(e.At(x, y)), "n stands in|bits has no Meet"},
		},
	} {
		for _, test := range cases {
			t.Run(test.rule.String(), func(t *testing.T) {
				program, err := solve.Compile(rule.Set{test.rule})
				wantBlamed(t, err, kind, strings.Split(test.mentions, "|")...)
				kit.Equal(t, "program", program, nil)
			})
		}
	}
}

func TestCycleIsPrintedInFull(t *testing.T) {
	p, q, r := kit.Unary("p"), kit.Unary("q"), kit.Unary("r")
	_, err := solve.Compile(rule.Set{
		rule.Named("first").When(p.At(x)).Then(q.At(x)),
		rule.Named("second").When(q.At(x)).Then(r.At(x)),
		rule.Named("bad").When(reach.At(x), rule.Not(r.At(x))).Then(p.At(x)),
	})
	wantBlamed(t, err, solve.ErrCycle, "r -> p -> q -> r", "bad, first, second")
}

func TestEveryProblemIsReportedAtOnce(t *testing.T) {
	p, q := kit.Unary("p"), kit.Unary("q")
	_, file, line, _ := runtime.Caller(0)
	_, err := solve.Compile(rule.Set{
		rule.Named("unbound").When(p.At(x)).Then(link.At(y, z)),
		rule.Named("cyclic").When(p.At(x), rule.Not(q.At(x))).Then(q.At(x)),
		rule.Named("unfinished").When(kit.Dist.At(x, n)).Then(kit.Dist.At(n, x)),
		rule.Named("empty").When(p.At(x)).Then(),
	}, order.FIFO(spread))
	want := []solve.Error{
		{Rule: "unbound", Line: line + 2, Err: solve.ErrUnbound},
		{Rule: "unbound", Line: line + 2, Err: solve.ErrUnbound},
		{Rule: "cyclic", Line: line + 3, Err: solve.ErrCycle},
		{Rule: "unfinished", Line: line + 4, Err: solve.ErrUnfinished},
		{Rule: "empty", Line: line + 5, Err: solve.ErrInvalid},
		{Rule: "spread", Line: line + 6, Err: solve.ErrDirective},
	}
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok || len(joined.Unwrap()) != len(want) {
		t.Fatalf("want %d problems, got:\n%v", len(want), err)
	}
	for i, one := range joined.Unwrap() {
		got := kit.WantError(t, one, want[i].Err)
		kit.Equal(t, "place", fmt.Sprint(got.Rule, got.File, got.Line), fmt.Sprint(want[i].Rule, file, want[i].Line))
		kit.WantError(t, err, want[i].Err)
	}
}

func TestOneMistakeDoesNotHideACycle(t *testing.T) {
	_, err := solve.Compile(rule.Set{rule.When(link.At(x, x), rule.Not(reach.At(x))).Then(reach.At(y))})
	kit.WantError(t, err, solve.ErrUnbound)
	kit.WantError(t, err, solve.ErrCycle)
}

func TestUnnamedRuleIsKnownByItsHeadAndPlace(t *testing.T) {
	unnamed := rule.When(reach.At(x)).Then(link.At(x, y))
	_, err := solve.Compile(rule.Set{unnamed})
	problem := kit.WantError(t, err, solve.ErrUnbound)
	kit.Equal(t, "rule", problem.Rule, unnamed.Name())
	kit.Mentions(t, problem.Rule, "link", fmt.Sprint("compile_test.go:", problem.Line))
}

func TestNilRule(t *testing.T) {
	_, err := solve.Compile(rule.Set{spread, nil})
	kit.WantError(t, err, solve.ErrInvalid, "entry 1")
	_, err = solve.Compile(rule.Set{{}})
	kit.WantError(t, err, solve.ErrInvalid, "entry 0")
	kit.WantPanic(t, solve.ErrInvalid, func() { solve.MustCompile(rule.Set{nil}) })
}

func TestEmptyProgramStoresFacts(t *testing.T) {
	s := solve.MustCompile(nil).New()
	reach.Insert(s, 1)
	kit.Solve(t, s)
	kit.Want(t, reach.All(s), "1")
}

func TestRuleListedTwiceRunsOnce(t *testing.T) {
	kit.Equal(t, "program", solve.MustCompile(rule.Set{spread, spread}).String(), spread.String())
}
