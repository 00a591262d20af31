package random

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// sized is programs over two edge relations, for sizes at which sets are bitmaps, removals give
// up, and a solver turns to ranks and editable forms of its own accord.
type sized struct {
	edges    [2]*rel.Rel2[int, int]
	programs map[string]rule.Set
	results  []func(*solve.Solver) []string
}

func texts[V any](r *rel.Rel2[int, V]) func(*solve.Solver) []string {
	return func(s *solve.Solver) (all []string) {
		for k, v := range r.All(s) {
			all = append(all, fmt.Sprint(k, " ", v))
		}
		slices.Sort(all)
		return all
	}
}

func newSized() *sized {
	x, y, z, n, zero := kit.Var("x"), kit.Var("y"), kit.Var("z"), kit.Var("n"), rule.Const(0)
	e, f, p, q := kit.Binary("e"), kit.Binary("f"), kit.Binary("p"), kit.Binary("q")
	three, set, alike := lattice.KBest(3, cmp.Compare[int]), rule.NewVar[lattice.Set[int]]("set"), rel.NewEquivalence[int]("alike")
	least, sets, best := rel.New2("least", kit.Int, kit.Least), rel.New2("sets", kit.Int, lattice.PowerSet[int]()), rel.New2("best", kit.Int, three)
	base, when := rule.When(e.At(x, y)).Then(p.At(x, y)), rule.When
	few := func(t rule.Term[int]) rule.Term[int] { return rule.Mod(t, rule.Const(4)) }
	collect := when(f.At(x, y)).Then(sets.At(few(x), rule.Call1(lattice.Singleton[int], y)))
	return &sized{[2]*rel.Rel2[int, int]{e, f}, map[string]rule.Set{
		"right-linear": {base, when(e.At(x, y), p.At(y, z)).Then(p.At(x, z)), when(p.At(x, y), f.At(y, z), rule.Not(p.At(z, x))).Then(q.At(x, z))},
		"left-linear":  {base, when(p.At(x, y), e.At(y, z), rule.Not(f.At(z, kit.Any))).Then(p.At(x, z))},
		"non-linear":   {base, when(p.At(x, y), p.At(y, z)).Then(p.At(x, z)), when(f.At(x, kit.Any), rule.Count(n, p.At(x, kit.Any))).Then(q.At(x, n))},
		"mutual":       {base, when(f.At(x, y), p.At(y, z)).Then(q.At(x, z)), when(e.At(x, y), q.At(y, z)).Then(p.At(x, z))},
		"both ends":    {when(f.At(x, y)).Then(p.At(x, y)), when(e.At(x, y), p.At(y, z), e.At(n, z)).Then(p.At(x, n))},
		"distances": {
			when(f.At(x, y)).Then(least.At(few(x), y)),
			when(least.At(x, n), e.At(x, y)).Then(least.At(y, rule.Call2(func(n, y int) int { return n + y%3 }, n, y))),
		},
		"aggregates": {
			when(f.At(z, kit.Any), rule.Lt(z, rule.Const(40)), rule.Sum(n, y, e.At(x, y), f.At(y, kit.Any), rule.Lt(x, rule.Mul(z, z)))).Then(p.At(z, n)),
			when(rule.Max(n, rule.Add(x, y), e.At(x, y), rule.Not(f.At(y, kit.Any)))).Then(q.At(zero, n)),
		},
		"collecting": {
			when(e.At(x, y)).Then(least.At(few(x), rule.Add(x, y)), best.At(few(y), rule.Call1(func(v int) lattice.Ranking[int] { return three.Of(v) }, x))),
			collect, when(sets.At(x, set), rule.Each(y, set, lattice.Set[int].All), e.At(y, z)).Then(p.At(x, z)),
		},
		"sets in cycles": {collect, when(sets.At(x, set), e.At(x, y), rule.Lt(y, rule.Const(30))).Then(sets.At(y, set))},
		"blocks":         {when(f.At(x, y)).Then(alike.At(x, y)), when(e.At(x, y), alike.At(x, y), e.At(y, z)).Then(alike.At(x, z), p.At(x, z))},
	}, []func(*solve.Solver) []string{pairsOf(p), pairsOf(q), texts(least), texts(sets), texts(best)}}
}

// pairsOf stands for a large relation by its size and a checksum.
func pairsOf(r *rel.Rel2[int, int]) func(*solve.Solver) []string {
	return func(s *solve.Solver) []string {
		sum := uint64(0)
		for a, b := range r.All(s) {
			h := (uint64(a)<<32 | uint64(b)) * 0x9e3779b97f4a7c15
			sum += h ^ h>>29
		}
		return []string{fmt.Sprint(r.Name(), r.Len(s), sum)}
	}
}

func TestRemovalsAtSize(t *testing.T) {
	z := newSized()
	names, few := slices.Sorted(maps.Keys(z.programs)), 12
	if testing.Short() {
		few *= 4
	}
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		random := rand.New(rand.NewPCG(seed, 0))
		if random.IntN(few) != 0 {
			return
		}
		name, vertices := names[random.IntN(len(names))], 40<<random.IntN(3)
		program, held := solve.MustCompile(z.programs[name]), [2][][2]int{}
		s := program.New(solve.Workers(1 + random.IntN(2)))
		insert := func(i int) {
			if edge := [2]int{random.IntN(vertices), random.IntN(vertices)}; !slices.Contains(held[i], edge) {
				held[i] = append(held[i], edge)
				z.edges[i].Insert(s, edge[0], edge[1])
			}
		}
		for i := range vertices * (2 + random.IntN(3)) {
			insert(i % 5 / 4)
		}
		for edit := range 25 {
			for range 1 << random.IntN(3) {
				if i := random.IntN(2); random.IntN(3) == 0 || len(held[i]) == 0 {
					insert(i)
				} else {
					at := random.IntN(len(held[i]))
					z.edges[i].Retract(s, held[i][at][0], held[i][at][1])
					held[i] = slices.Delete(held[i], at, at+1)
				}
			}
			for stops := random.IntN(4); stops > 0; stops-- {
				ctx := &impatient{Context: t.Context()}
				ctx.looks.Store(int64(random.IntN(200)))
				_ = s.Solve(ctx) // it may well be cancelled
			}
			if random.IntN(12) == 0 {
				s = s.Clone()
			}
			fresh := program.New()
			for i, edges := range held {
				kit.InsertPairs(fresh, z.edges[i], edges)
			}
			if err := cmp.Or(s.Solve(t.Context()), fresh.Solve(t.Context())); err != nil {
				t.Fatal(err)
			}
			for _, result := range z.results {
				if got, want := result(s), result(fresh); !slices.Equal(got, want) {
					t.Fatalf("%s on %d vertices, after edit %d: got %v, want %v", name, vertices, edit, got, want)
				}
			}
		}
	})
}
