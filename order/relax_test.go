package order_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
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

// Sums that are written with Add are added and compared in one loop, and those of a function are not.
func TestSumsAgreeWithTheSameByAFunction(t *testing.T) {
	const n = 40
	a, b, c := kit.Var("a"), kit.Var("b"), kit.Var("c")
	for name, l := range map[string]lattice.Lattice[int]{"Min": kit.Least, "Max": kit.Most} {
		toll, span := kit.Binary("toll"), rel.New3("span", kit.Int, kit.Int, l)
		spans := func(add func(p, q rule.Term[int]) rule.Term[int]) map[[2]int]int {
			s := solve.MustCompile(rule.Set{
				rule.When(toll.At(x, c), span.At(x, y, a), span.At(y, z, b)).Then(span.At(x, z, add(add(c, a), b))),
			}).New(solve.Workers(1))
			random, found := rand.New(rand.NewPCG(3, 4)), map[[2]int]int{}
			for i := range 3 * n {
				toll.Insert(s, i, random.IntN(20)-4)
				span.Insert(s, i, i+1+random.IntN(2), random.IntN(100)-10)
				span.Insert(s, i, i+1+random.IntN(5), random.IntN(100)-10)
			}
			kit.Solve(t, s)
			for row := range span.All(s) {
				found[[2]int{row.A, row.B}] = row.C
			}
			return found
		}
		want := spans(func(p, q rule.Term[int]) rule.Term[int] { return rule.Call2(func(p, q int) int { return p + q }, p, q) })
		if got := spans(rule.Add); len(want) < n*n || !maps.Equal(got, want) {
			t.Errorf("%s: %d spans by Add are not the %d by a function", name, len(got), len(want))
		}
	}
}
