package order_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// scattered returns a ring with random chords, and a hub that has more edges than one batch takes.
func scattered(n, most int) (edges [][3]int) {
	random := rand.New(rand.NewPCG(1, 2))
	for u := range n {
		edges = append(edges, [3]int{u, (u + 1) % n, most + 1}, [3]int{u, random.IntN(n), random.IntN(most + 1)})
		if u != n/2 && u != n/2+1 {
			edges = append(edges, [3]int{n / 2, u, most + 2 + random.IntN(8*most)})
		}
	}
	return edges
}

func TestWavesBeyondATieStillRelaxEachEdgeOnce(t *testing.T) {
	for _, most := range []int{3, 100, 1 << 20} {
		edges := scattered(3000, most)
		for _, budget := range []int{-1, 97} {
			for name, p := range map[string]*solve.Program{
				"dense":  dijkstra,
				"sparse": solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, kit.D, cmp.Compare), order.Sparse(kit.Dist)),
			} {
				t.Run(fmt.Sprint(name, most, budget), func(t *testing.T) {
					s := kit.Paths(p, edges, solve.Workers(1), solve.MaxUpdates(budget))
					for err := s.Solve(t.Context()); err != nil; err = s.Solve(t.Context()) {
						kit.WantError(t, err, solve.ErrLimit)
					}
					kit.Equal(t, "firings", s.Stats().Rules[0].Firings, len(edges))
					kit.WantDistances(t, s, edges)
				})
			}
		}
	}
}

// Best-first improves each of these before it adds anything to it.
func TestAValueThatIsYetToImproveCannotOverflow(t *testing.T) {
	edges := kit.Grid(40, 1, 1000)
	s := kit.Paths(dijkstra, edges, solve.Workers(1))
	for v := 1; v < 40*40; v++ {
		kit.Dist.Insert(s, v, math.MaxInt)
	}
	kit.Solve(t, s)
	kit.WantDistances(t, s, edges)
}

// sums offers key 0, which has the best value there is, a fact's value plus that of an edge.
func sums[T lattice.Number](t *testing.T, l lattice.Lattice[T], best T, sum func(d, w rule.Term[T]) rule.Term[T], d, w T) error {
	t.Helper()
	value, edge := rel.New2("value", kit.Int, l), rel.New3("edge", kit.Int, kit.Int, lattice.Discrete[T]())
	dv, wv := rule.NewVar[T]("d"), rule.NewVar[T]("w")
	s := solve.MustCompile(rule.Set{rule.When(value.At(x, dv), edge.At(x, y, wv)).Then(value.At(y, sum(dv, wv)))}).New()
	value.Insert(s, 0, best)
	value.Insert(s, 1, d)
	edge.Insert(s, 1, 0, w)
	return s.Solve(t.Context())
}

func TestASumThatImprovesNothingStillOverflows(t *testing.T) {
	plus := func(c int8) func(d, w rule.Term[int8]) rule.Term[int8] {
		return func(d, w rule.Term[int8]) rule.Term[int8] { return rule.Add(rule.Add(d, w), rule.Const(c)) }
	}
	twice := func(d, w rule.Term[int8]) rule.Term[int8] { return rule.Add(rule.Add(d, d), w) }
	least, most := lattice.Min[int8](), lattice.Max[int8]()
	for name, err := range map[string]error{
		"up":                 sums(t, least, -128, rule.Add, 100, 100),
		"down":               sums(t, least, -128, rule.Add, -100, -100),
		"under Max":          sums(t, most, 127, rule.Add, 100, 100),
		"unsigned":           sums(t, lattice.Min[uint8](), 0, rule.Add, 200, 100),
		"floating":           sums(t, lattice.Min[float32](), 0, rule.Add, math.MaxFloat32, math.MaxFloat32),
		"on the way":         sums(t, least, -128, plus(-100), 100, 100),
		"at the end":         sums(t, least, -128, plus(100), 100, 1),
		"before the edge is": sums(t, least, -128, twice, 100, -100),
	} {
		t.Run(name, func(t *testing.T) { kit.WantError(t, err, solve.ErrOverflow) })
	}
	if err := sums(t, least, -128, plus(100), 100, -100); err != nil {
		t.Errorf("each step fits, but got %v", err)
	}
}

// spans joins spans with a toll at their start or where they meet, and returns the result after each of several edits.
func spans(t *testing.T, l lattice.Lattice[int], least int, tollAt rule.Var[int], add func(p, q rule.Term[int]) rule.Term[int], options ...solve.Option) (states []map[[2]int]int) {
	t.Helper()
	const n = 70
	a, b, c := kit.Var("a"), kit.Var("b"), kit.Var("c")
	toll, span := rel.New2("toll", kit.Int, l), rel.New3("span", kit.Int, kit.Int, l)
	s := solve.MustCompile(rule.Set{
		rule.When(toll.At(tollAt, c), span.At(x, y, a), span.At(y, z, b)).Then(span.At(x, z, add(add(c, a), b))),
	}).New(options...)
	random := rand.New(rand.NewPCG(3, 4))
	extend := func(from, to int) {
		for i := from; i < to; i++ {
			toll.Insert(s, i, least+random.IntN(20))
			span.Insert(s, i, i+2, 60)
			span.Insert(s, i, i+1+random.IntN(5), least+random.IntN(100))
		}
	}
	for _, edit := range []func(){
		func() { extend(0, n) },
		func() { span.Retract(s, n/2, n/2+2, 60) },
		func() { span.Insert(s, n/3, n/2, least) },
		func() { extend(n, n+n/4) }, // beyond the grid
	} {
		edit()
		for err := s.Solve(t.Context()); err != nil; err = s.Solve(t.Context()) {
			kit.WantError(t, err, solve.ErrLimit)
		}
		found := map[[2]int]int{}
		for row := range span.All(s) {
			found[[2]int{row.A, row.B}] = row.C
		}
		states = append(states, found)
	}
	return states
}

// Sums that are written with Add are added and compared in one loop, and those of a function are not.
func TestSumsAgreeWithTheSameByAFunction(t *testing.T) {
	byFunction := func(p, q rule.Term[int]) rule.Term[int] { return rule.Call2(func(p, q int) int { return p + q }, p, q) }
	for name, c := range map[string]struct {
		order lattice.Lattice[int]
		least int
		toll  rule.Var[int]
	}{"Min": {kit.Least, 0, y}, "Min with both signs": {kit.Least, -8, y}, "Max": {kit.Most, -8, y}, "a toll at the start": {kit.Least, 0, x}} {
		want := spans(t, c.order, c.least, c.toll, byFunction, solve.Workers(1))
		for way, option := range map[string]solve.Option{"alone": solve.Workers(1), "in shards": solve.Workers(3), "in instalments": solve.MaxUpdates(333)} {
			if got := spans(t, c.order, c.least, c.toll, rule.Add, option); len(want[0]) < 2000 || !slices.EqualFunc(got, want, maps.Equal) {
				t.Errorf("%s, %s: %d spans by Add are not the %d by a function", name, way, len(got[0]), len(want[0]))
			}
		}
	}
}

// As span grows, the plan of this rule changes and changes back.
func TestAPlanThatComesBackKeepsItsOwnCounts(t *testing.T) {
	a, b, c := kit.Var("a"), kit.Var("b"), kit.Var("c")
	add := func(p, q rule.Term[int]) rule.Term[int] { return rule.Call2(func(p, q int) int { return p + q }, p, q) }
	toll, span := kit.Binary("toll"), rel.New3("span", kit.Int, kit.Int, kit.Least)
	s := solve.MustCompile(rule.Set{
		rule.When(toll.At(x, c), span.At(x, y, a), span.At(y, z, b)).Then(span.At(x, z, add(add(c, a), b))),
	}).New(solve.Workers(1))
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 70 {
		toll.Insert(s, i, random.IntN(20))
		span.Insert(s, i, i+2, 60)
		span.Insert(s, i, i+1+random.IntN(5), random.IntN(100))
	}
	firings, concluded := kit.Work(t, s), 0
	for _, step := range s.Stats().Steps {
		if strings.HasPrefix(step.Step, "conclude") {
			concluded += step.Rows
		}
	}
	kit.Equal(t, "rows concluded", concluded, firings)
}
