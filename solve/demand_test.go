package solve_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// routing is the declarations of the tests of goals.
type routing struct {
	arc, path *rel.Rel2[int, int]
	far       *rel.Rel3[int, int, int]
	x, y, z   rule.Var[int]
	// closures has the rules for path, and distances those for far, by how they recur.
	closures, distances map[string]rule.Set
}

func newRouting() routing {
	arc, path, far := kit.Binary("arc"), kit.Binary("path"), rel.New3("far", kit.Int, kit.Int, kit.Least)
	x, y, z, d, w := kit.Var("x"), kit.Var("y"), kit.Var("z"), kit.D, kit.W
	one, longer := rule.Named("one"), rule.Named("longer")
	hop, leg := one.When(arc.At(x, y)).Then(path.At(x, y)), one.When(kit.Edge.At(x, y, w)).Then(far.At(x, y, w))
	return routing{arc, path, far, x, y, z, map[string]rule.Set{
		"left":   {hop, longer.When(path.At(x, y), arc.At(y, z)).Then(path.At(x, z))},
		"right":  {hop, longer.When(arc.At(x, y), path.At(y, z)).Then(path.At(x, z))},
		"double": {hop, longer.When(path.At(x, y), path.At(y, z)).Then(path.At(x, z))},
	}, map[string]rule.Set{
		"left":   {leg, longer.When(far.At(x, y, d), kit.Edge.At(y, z, w)).Then(far.At(x, z, rule.Add(d, w)))},
		"right":  {leg, longer.When(kit.Edge.At(x, y, w), far.At(y, z, d)).Then(far.At(x, z, rule.Add(w, d)))},
		"double": {leg, longer.When(far.At(x, y, d), far.At(y, z, w)).Then(far.At(x, z, rule.Add(d, w)))},
	}}
}

// chain returns a solver with the arcs from 0 to n, and the left-linear closure among its rules.
func (g routing) chain(n int, more rule.Set, options ...solve.Option) *solve.Solver {
	s := solve.MustCompile(slices.Concat(g.closures["left"], more)).New(options...)
	kit.InsertPairs(s, g.arc, kit.Chain(n))
	return s
}

func (g routing) from(x int) rule.Atom { return g.path.At(rule.Const(x), kit.Any) }

func (g routing) reached(s *solve.Solver, x int) (n int) {
	for range g.path.Match(s, rule.Const(x), kit.Any) {
		n++
	}
	return n
}

// workFor returns how many bindings it takes to answer some goals.
func workFor(t *testing.T, s *solve.Solver, goals ...rule.Atom) int {
	t.Helper()
	before := hide.Open(s).Work()
	if err := s.SolveFor(t.Context(), goals...); err != nil {
		t.Fatal(err)
	}
	return hide.Open(s).Work() - before
}

// perStep is a generous bound on the bindings for each step of one search.
const perStep = 40

func TestAClosureFromEitherEndCostsOneSearch(t *testing.T) {
	const n = 2000
	g := newRouting()
	for shape, rules := range g.closures {
		for want, goal := range map[int][2]rule.Term[int]{n - 1: {rule.Const(1), kit.Any}, n: {kit.Any, rule.Const(n)}, 1: {rule.Const(1), rule.Const(n)}} {
			t.Run(fmt.Sprint(shape, goal), func(t *testing.T) {
				s := solve.MustCompile(rules).New()
				kit.InsertPairs(s, g.arc, kit.Chain(n))
				kit.AtMost(t, "work", workFor(t, s, g.path.At(goal[0], goal[1])), perStep*n)
				found := 0
				for range g.path.Match(s, goal[0], goal[1]) {
					found++
				}
				kit.Equal(t, "answers", found, want)
				kit.Equal(t, "Solved", s.Solved(), false)
			})
		}
	}
}

func TestOneSourceCostsOneDijkstra(t *testing.T) {
	g, edges := newRouting(), kit.Grid(40, 1, 1000)
	want := kit.BellmanFord(edges)
	for shape, rules := range g.distances {
		t.Run(shape, func(t *testing.T) {
			s := solve.MustCompile(rules).New()
			kit.InsertTriples(s, kit.Edge, edges)
			kit.AtMost(t, "work", workFor(t, s, g.far.At(rule.Const(0), kit.Any, kit.Any)), perStep*len(edges)/2)
			kit.AtMost(t, "firings", s.Stats().Rules[1].Firings, len(edges)*11/10)
			kit.Mentions(t, s.Plan(), "goal far by [0]: narrowed", "best first")
			kit.Equal(t, "Len", g.far.Len(s), len(want))
			for v, distance := range want {
				if got, _ := g.far.Get(s, 0, v); v != 0 && got != distance {
					t.Fatalf("the distance to %d is %d, want %d", v, got, distance)
				}
			}
		})
	}
}

func TestWhyOfAGoalCitesTheRulesAsWritten(t *testing.T) {
	g := newRouting()
	for shape, want := range map[string]string{
		"left":   "edge(1, 2, 10); far(1, 2, 10) one; edge(2, 3, 20); far(1, 3, 30) longer; edge(3, 4, 40); far(1, 4, 70) longer",
		"right":  "edge(1, 2, 10); edge(2, 3, 20); edge(3, 4, 40); far(3, 4, 40) one; far(2, 4, 60) longer; far(1, 4, 70) longer",
		"double": "edge(1, 2, 10); far(1, 2, 10) one; edge(2, 3, 20); far(2, 3, 20) one; far(1, 3, 30) longer; edge(3, 4, 40); far(3, 4, 40) one; far(1, 4, 70) longer",
	} {
		s, fact := solve.MustCompile(g.distances[shape]).New(solve.Explain()), g.far.At(rule.Const(1), rule.Const(4), kit.Any)
		kit.InsertTriples(s, kit.Edge, [][3]int{{1, 2, 10}, {2, 3, 20}, {3, 4, 40}, {1, 3, 31}})
		workFor(t, s, g.far.At(rule.Const(1), kit.Any, kit.Any))
		for _, s := range []*solve.Solver{s, s.Clone()} {
			why, err := s.Why(fact)
			var steps []string
			for step := range why.All() {
				steps = append(steps, strings.TrimSpace(step.Conclusion()+" "+step.Rule()))
			}
			kit.Equal(t, fmt.Sprint(shape, err), strings.Join(steps, "; "), want)
		}
		kit.Edge.Retract(s, 2, 3, 20)
		_, err := s.Why(fact)
		kit.WantError(t, err, solve.ErrInvalid, "call SolveFor or Solve before Why")
	}
}

func TestGoalsNarrowEarlierStrata(t *testing.T) {
	const n = 1000
	g := newRouting()
	x, y, z, count := g.x, g.y, g.z, kit.Var("count")
	result, probe, same := kit.Binary("result"), kit.Binary("probe"), rel.NewEquivalence[int]("same")
	for name, c := range map[string]struct {
		rules rule.Set
		want  string
	}{
		"Not":                   {rule.Set{rule.When(probe.At(x, y), rule.Not(g.path.At(x, y))).Then(result.At(x, y))}, "[3]"},
		"Count":                 {rule.Set{rule.When(probe.At(x, kit.Any), rule.Count(count, g.path.At(x, kit.Any))).Then(result.At(x, count))}, "[995]"},
		"Count through an atom": {rule.Set{rule.When(probe.At(x, kit.Any), rule.Count(count, probe.At(x, y), g.path.At(y, z))).Then(result.At(x, count))}, "[1988]"},
		"ForAll":                {rule.Set{rule.When(probe.At(x, z), rule.ForAll(g.arc.At(x, y), g.path.At(y, z))).Then(result.At(x, z))}, "[9]"},
		"Not in a recursion": {rule.Set{
			rule.When(probe.At(x, y)).Then(result.At(x, y)),
			rule.When(result.At(x, y), g.arc.At(y, z), rule.Not(g.path.At(rule.Const(4), z))).Then(result.At(x, z)),
		}, "[3 4 9]"},
		"equivalence": {rule.Set{rule.When(probe.At(x, y)).Then(same.At(x, y)), rule.When(same.At(x, y), g.path.At(y, rule.Const(6))).Then(result.At(x, y))}, "[3 5]"},
	} {
		t.Run(name, func(t *testing.T) {
			s := g.chain(n, c.rules)
			kit.InsertPairs(s, probe, [][2]int{{5, 3}, {5, 9}})
			kit.AtMost(t, "work", workFor(t, s, result.At(rule.Const(5), kit.Any)), 3*perStep*n)
			var got []int
			for _, v := range result.All(s) {
				got = append(got, v)
			}
			slices.Sort(got)
			kit.Equal(t, "result", fmt.Sprint(got), c.want)
		})
	}
}

func TestFunctionsWaitForEarlierStrata(t *testing.T) {
	g, probe, result, count := newRouting(), kit.Binary("probe"), kit.Binary("result"), kit.Var("count")
	for want, c := range map[int]struct {
		premise rule.Premise
		shown   rule.Var[int]
	}{
		0: {rule.Not(g.path.At(g.x, g.y)), g.y},
		4: {rule.Count(count, g.path.At(g.x, kit.Any)), count},
		6: {rule.Count(count, probe.At(g.x, g.z), g.path.At(g.z, kit.Any)), count},
	} {
		shown := map[int]bool{}
		note := rule.If1(func(v int) bool { shown[v] = true; return true }, c.shown)
		s := g.chain(5, rule.Set{rule.When(probe.At(g.x, g.y), c.premise, note).Then(result.At(g.x, g.y))}, solve.Workers(1))
		kit.InsertPairs(s, probe, [][2]int{{1, 0}, {1, 4}, {2, 1}})
		workFor(t, s, result.At(rule.Const(1), kit.Any), result.At(rule.Const(1), rule.Const(77)))
		kit.Want(t, maps.Keys(shown), fmt.Sprint(want))
	}
}

func TestGoalsReuseEachOther(t *testing.T) {
	g, size, count := newRouting(), kit.Binary("size"), kit.Var("count")
	s := g.chain(1000, rule.Set{rule.When(g.arc.At(g.x, kit.Any), rule.Count(count, g.path.At(g.x, kit.Any))).Then(size.At(g.x, count))})
	workFor(t, s, size.At(rule.Const(0), kit.Any))
	kit.Equal(t, "work for what another goal needed", workFor(t, s, g.from(0)), 0)
	kit.Equal(t, "work within a goal", workFor(t, s, g.path.At(rule.Const(0), rule.Const(7))), 0)
	kit.AtMost(t, "work for a small goal", workFor(t, s, g.from(998)), 4*perStep)
	kit.Equal(t, "Len", g.path.Len(s), 1002)

	g.arc.Insert(s, 1000, 1001)
	kit.AtMost(t, "work for the same goals after an edit", workFor(t, s, size.At(rule.Const(0), kit.Any), g.from(0), g.from(998)), 8000)
	kit.Equal(t, "size", size.Has(s, 0, 1001), true)
	g.arc.Retract(s, 0, 1)
	kit.AtMost(t, "work for another goal after an edit", workFor(t, s, g.from(997)), 8*perStep)

	kit.Solve(t, s)
	kit.Equal(t, "Len after Solve", g.path.Len(s), 1000*1001/2)
	kit.Equal(t, "work once solved", workFor(t, s, g.from(3), size.At(kit.Any, kit.Any)), 0)
	kit.Equal(t, "Solved", s.Solved(), true)
}

func TestPlanSaysWhatIsSolvedWhole(t *testing.T) {
	g, next, same, unneeded := newRouting(), kit.Unary("next"), rel.NewEquivalence[int]("same"), kit.Unary("unneeded")
	s := g.chain(5, rule.Set{
		rule.When(g.arc.At(g.x, kit.Any)).Then(next.At(rule.Add(g.x, rule.Const(1))), unneeded.At(g.x)),
		rule.When(g.arc.At(g.x, g.y)).Then(same.At(g.x, g.y)),
	})
	workFor(t, s, g.path.At(g.x, g.x), next.At(rule.Const(2)), same.At(rule.Const(0), kit.Any))
	kit.Mentions(t, s.Plan(),
		"goal path by []: not narrowed but solved whole, as no key is given",
		"goal next by [0]: not narrowed but solved whole, as rules compute the given keys of next",
		"goal same by [0]: not narrowed but solved whole")
	kit.Equal(t, "facts", fmt.Sprint(g.path.Len(s), next.Len(s), same.Has(s, 0, 5), unneeded.Len(s)), "15 5 true 0")
}

func TestAStoppedGoalDoesNotHoldUpOthers(t *testing.T) {
	g := newRouting()
	for _, budget := range []solve.Option{solve.MaxUpdates(100), solve.MaxFacts(1100)} {
		s := g.chain(1000, nil, budget)
		workFor(t, s, g.from(990))
		problem := kit.WantError(t, s.SolveFor(t.Context(), g.from(0)), solve.ErrLimit, "path was still growing")
		kit.Equal(t, "blamed", problem.Rule+" "+problem.Relation, "longer path")
		kit.AtMost(t, "updates", s.Stats().Rules[1].Updates, 110)
		s.Configure(solve.MaxFacts(1200))
		workFor(t, s, g.from(980))
		kit.Equal(t, "answers", g.reached(s, 990)+g.reached(s, 980), 30)
	}
}

// The right-linear rule would never add up the edges beyond 1, which lead to no answer.
func TestFactoringFailsOnlyWhereSolveDoes(t *testing.T) {
	g, end := newRouting(), kit.Unary("end")
	p := solve.MustCompile(rule.Set{g.distances["right"][1], rule.When(end.At(g.x)).Then(g.far.At(g.x, g.x, rule.Const(0)))})
	for name, beyond := range map[string][][3]int{"negative cycle": {{1, 2, -1}, {2, 1, -1}}, "overflow": {{1, 2, math.MaxInt}}} {
		s := p.New()
		kit.InsertTriples(s, kit.Edge, append(beyond, [3]int{0, 1, 1}, [3]int{0, 9, 5}))
		end.Insert(s, 9)
		workFor(t, s, g.far.At(rule.Const(0), kit.Any, kit.Any))
		kit.Equal(t, name, fmt.Sprint(slices.Collect(g.far.All(s))), "[{0 9 5}]")
	}
}

func TestAFailedGoalDoesNotFailOthers(t *testing.T) {
	g, share := newRouting(), kit.Binary("share")
	s := g.chain(3, rule.Set{rule.Named("divide").When(g.path.At(g.x, g.y)).Then(share.At(g.x, rule.Div(g.y, g.x)))})
	for range 2 {
		kit.Equal(t, "rule", kit.WantError(t, s.SolveFor(t.Context(), share.At(rule.Const(0), kit.Any)), solve.ErrDivision).Rule, "divide")
	}
	workFor(t, s, share.At(rule.Const(2), kit.Any))
	kit.WantPairs(t, share.All(s), "2 1")
}

func TestGoalsReportProgress(t *testing.T) {
	var last solve.Progress
	g := newRouting()
	s := g.chain(1000, nil, solve.OnProgress(0, func(p solve.Progress) { last = p }))
	workFor(t, s, g.from(0))
	if last.Rule != "longer" || last.Updates < 900 || last.Facts != 1000+last.Updates {
		t.Errorf("the last report is %+v", last)
	}
}

func TestAGoalMayLookUpANaN(t *testing.T) {
	float := lattice.Discrete[float64]()
	in, listed, odd, x := rel.New1("in", float), rel.New1("listed", float), rel.New1("odd", float), rule.NewVar[float64]("x")
	s := solve.MustCompile(rule.Set{
		rule.When(in.At(x)).Then(listed.At(x)),
		rule.When(in.At(x), rule.Not(listed.At(rule.Call1(math.Sqrt, x)))).Then(odd.At(x)),
	}).New()
	in.Insert(s, -1)
	workFor(t, s, odd.At(rule.Const(-1.0)), odd.At(rule.Const(math.NaN())))
	kit.Equal(t, "odd", odd.Has(s, -1), true)
}

func TestGoalsAloneDoNotGrowTheSolver(t *testing.T) {
	g := newRouting()
	for _, solved := range []bool{false, true} {
		s, most := g.chain(10, nil), [2]int{}
		if solved {
			kit.Solve(t, s)
		}
		const rounds = 3000
		unruled := kit.Unary("unruled")
		for i := range rounds {
			g.arc.Insert(s, 100+i, 0)
			g.arc.Retract(s, 99+i, 0)
			g.path.Insert(s, 100+i, -i)
			g.path.Retract(s, 99+i, 1-i)
			unruled.Insert(s, i)
			unruled.Retract(s, i-1)
			workFor(t, s, g.from(100+i), g.from(1e6+i))
			if kit.Equal(t, "answers", g.reached(s, 100+i), 11+min(i, 1)); i%16 == 0 {
				most[2*i/rounds] = max(most[2*i/rounds], hide.Open(s).Bytes())
			}
		}
		kit.AtMost(t, "bytes", most[1], most[0]*5/4)
		if kit.Solve(t, s); solved {
			kit.WantPairs(t, g.arc.Added(s), fmt.Sprint(99+rounds, " 0"))
		}
	}
}

func TestAnswersCanBeReadTogether(t *testing.T) {
	g := newRouting()
	p := solve.MustCompile(g.closures["right"])
	var solvers sync.WaitGroup
	for range 2 {
		solvers.Go(func() {
			s := p.New()
			kit.InsertPairs(s, g.arc, kit.Chain(50))
			workFor(t, s, g.from(0), g.path.At(kit.Any, rule.Const(50)))
			var readers sync.WaitGroup
			for range 2 {
				readers.Go(func() {
					kit.Equal(t, "facts", fmt.Sprint(g.path.Len(s), g.reached(s.Clone(), 0), len(maps.Collect(g.path.All(s)))), "99 50 50")
				})
			}
			readers.Wait()
		})
	}
	solvers.Wait()
}

func TestMistakenGoals(t *testing.T) {
	g := newRouting()
	s := g.chain(3, nil)
	kit.WantError(t, s.SolveFor(t.Context(), rule.Atom{}), solve.ErrInvalid, "zero Atom")
	kit.WantError(t, s.SolveFor(t.Context(), g.path.At(rule.Add(g.x, g.y), kit.Any)), solve.ErrInvalid, "is no pattern")
	for range g.arc.All(s) {
		kit.WantError(t, s.SolveFor(t.Context(), g.from(0)), solve.ErrBusy)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	kit.Equal(t, "cancelled", errors.Is(s.SolveFor(ctx, g.from(0)), context.Canceled), true)
	workFor(t, s)
	workFor(t, s, kit.Unary("unruled").At(kit.Any), g.arc.At(kit.Any, kit.Any))
	kit.Equal(t, "facts", g.path.Len(s), 0)
}
