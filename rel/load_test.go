package rel_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// row is a fact of up to four columns.
type row [4]int

// loaded is a relation with the ways to write it, and to read it whole or by its last column.
type loaded struct {
	width   int
	write   func(s *solve.Solver, r row, retract bool)
	all     func(*solve.Solver) []row
	ending  func(*solve.Solver, int) int
	program *solve.Program
}

func loadedPairs(directives func(*rel.Rel2[int, int]) []order.Directive) loaded {
	r, x, y := kit.Binary("r"), kit.Var("x"), kit.Var("y")
	return loaded{
		2,
		func(s *solve.Solver, f row, retract bool) {
			if retract {
				r.Retract(s, f[0], f[1])
			} else {
				r.Insert(s, f[0], f[1])
			}
		},
		func(s *solve.Solver) (rows []row) {
			for a, b := range r.All(s) {
				rows = append(rows, row{a, b})
			}
			return rows
		},
		func(s *solve.Solver, last int) (n int) {
			for range r.Match(s, x, rule.Const(last)) {
				n++
			}
			return n
		},
		solve.MustCompile(rule.Set{rule.When(r.At(x, y)).Then(kit.Unary("first").At(x))}, directives(r)...),
	}
}

// loadedQuads is stored by as many columns as its rule looks it up by.
func loadedQuads(bound int) loaded {
	r := rel.New4("r", kit.Int, kit.Int, kit.Int, kit.Int)
	v := []rule.Term[int]{kit.Var("a"), kit.Var("b"), kit.Var("c"), kit.Var("d")}
	given, found := kit.Ternary("given"), kit.Ternary("found")
	key := []rule.Term[int]{v[0], v[min(1, bound-1)], v[bound-1]}
	return loaded{
		4,
		func(s *solve.Solver, f row, retract bool) {
			if retract {
				r.Retract(s, f[0], f[1], f[2], f[3])
			} else {
				r.Insert(s, f[0], f[1], f[2], f[3])
			}
		},
		func(s *solve.Solver) (rows []row) {
			for f := range r.All(s) {
				rows = append(rows, row{f.A, f.B, f.C, f.D})
			}
			return rows
		},
		func(s *solve.Solver, last int) int { return kit.Count(r.Match(s, v[0], v[1], v[2], rule.Const(last))) },
		solve.MustCompile(rule.Set{
			rule.When(given.At(key[0], key[1], key[2])).Then(found.At(key[0], key[1], key[2])),
			rule.When(found.At(key[0], key[1], key[2]), r.At(v[0], v[1], v[2], v[3])).Then(found.At(v[1], v[2], v[3])),
		}),
	}
}

// load inserts three runs of facts, reads after each, and retracts the first few before the last.
func (l loaded) load(workers int, runs [3][]row, retracted int) *solve.Solver {
	s := l.program.New(solve.Workers(workers))
	for i, run := range runs {
		for _, f := range run {
			l.write(s, f, false)
		}
		s.Stats()
		for k := 0; i == 1 && k < retracted; k++ {
			l.write(s, runs[0][k], true)
		}
	}
	return s
}

func (l loaded) check(t *testing.T, value func(r *rand.Rand, column int) int) {
	// Each run is enough for two goroutines.
	const n, retracted = 67_000, 5000
	var runs [3][]row
	random, want := rand.New(rand.NewPCG(1, 2)), make(map[row]bool, 3*n)
	for i := range runs {
		for range n {
			var f row
			for c := range l.width {
				f[c] = value(random, c)
			}
			runs[i], want[f] = append(runs[i], f), true
		}
		for k := 0; i == 1 && k < retracted; k++ {
			delete(want, runs[0][k])
		}
	}
	s := l.load(3, runs, retracted)
	got, ends := l.all(s), map[int]int{}
	kit.Equal(t, "facts", len(got), len(want))
	for _, f := range got {
		if ends[f[l.width-1]]++; !want[f] {
			t.Fatalf("%v is stored twice, or should not be", f)
		}
		want[f] = false
	}
	for i := 0; i < len(got); i += len(got)/5 + 1 {
		last := got[i][l.width-1]
		kit.Equal(t, fmt.Sprint("facts that end in ", last), l.ending(s, last), ends[last])
	}
	if !slices.Equal(got, l.all(l.load(1, runs, retracted))) {
		t.Error("the order of the facts depends on the workers")
	}
}

func TestLongRunsOfInsertsAreStoredAlikeByAnyNumberOfWorkers(t *testing.T) {
	below := func(bounds ...int) func(*rand.Rand, int) int {
		return func(r *rand.Rand, c int) int { return r.IntN(bounds[c]) }
	}
	skewed := func(r *rand.Rand, _ int) int { return r.IntN(1 + r.IntN(1+r.IntN(20_000))) }
	pairs := loadedPairs(func(*rel.Rel2[int, int]) []order.Directive { return nil })
	sparse := loadedPairs(func(r *rel.Rel2[int, int]) []order.Directive { return []order.Directive{order.Sparse(r)} })
	for name, c := range map[string]struct {
		loaded
		value func(*rand.Rand, int) int
	}{
		"skewed":       {pairs, skewed},
		"hashed":       {sparse, skewed},
		"dense":        {pairs, below(4000, 100)},
		"hubs":         {pairs, below(3, 1<<30)},
		"wide entries": {loadedQuads(1), below(3000, 5, 5, 5)},
		"wide groups":  {loadedQuads(2), below(300, 100, 3, 9)},
	} {
		t.Run(name, func(t *testing.T) { c.check(t, c.value) })
	}
}

func TestSeveralRelationsAreLoadedAtOnce(t *testing.T) {
	const n = 30_000
	s, relations := solve.MustCompile(nil).New(solve.Workers(4)), []*rel.Rel2[int, int]{kit.Binary("a"), kit.Binary("b"), kit.Binary("c"), kit.Binary("d")}
	for i := range n {
		for k, r := range relations {
			r.Insert(s, i/(k+1), k)
		}
	}
	for k, r := range relations {
		kit.Equal(t, r.Name(), r.Len(s), n/(k+1))
		kit.Equal(t, "the last fact", r.Has(s, n/(k+1)-1, k), true)
	}
}

// The relations share a dictionary, which a second worker fills while the caller does other things.
func TestLongRunsOfInsertsMixWithEverythingElse(t *testing.T) {
	const n = 60_000
	number := lattice.Discrete[float64]()
	plain, best, same := rel.New2("plain", number, number), rel.New2("best", number, lattice.Min[int]()), rel.NewEquivalence[float64]("same")
	a, b, c := rule.NewVar[float64]("a"), rule.NewVar[float64]("b"), kit.Var("c")
	program := solve.MustCompile(rule.Set{rule.When(plain.At(a, b), best.At(a, c), same.At(a, b)).Then(best.At(b, c))})
	firsts := func(workers int) (values []float64) {
		s := program.New(solve.Workers(workers))
		for i := range n {
			v := float64(i)
			switch plain.Insert(s, v, -v); {
			case i%17_000 == 16_000:
				plain.Insert(s, v, math.NaN())
			case i%25_000 == 24_000:
				same.Insert(s, v+0.5, v)
			case i%8 == 0:
				best.Insert(s, v+0.25, i)
			}
		}
		kit.Equal(t, "a fact in a clone", plain.Has(s.Clone(), n-1, 1-n), true)
		for v := range best.All(s) {
			for k := range 4 {
				plain.Insert(s, v, v+float64(k))
			}
		}
		kit.WantError(t, s.Solve(t.Context()), solve.ErrNaN, "plain")
		kit.Equal(t, "facts", plain.Len(s), n+4*best.Len(s))
		for v := range plain.All(s) {
			values = append(values, v)
		}
		return values
	}
	if !slices.Equal(firsts(1), firsts(2)) {
		t.Error("the order of the facts depends on the workers")
	}
}

func TestLongRunsIntoAConcludedRelationCanBeRetracted(t *testing.T) {
	const n = 5000
	near, x, y := kit.Binary("near"), kit.Var("x"), kit.Var("y")
	kit.EveryWay(t, rule.Set{rule.When(near.At(x, y)).Then(near.At(y, x))}, func(t *testing.T, s *solve.Solver) {
		for i := range 2 * n {
			near.Insert(s, i%n, i%n+1)
		}
		kit.Solve(t, s)
		kit.Equal(t, "facts", near.Len(s), 2*n)
		near.Retract(s, n-1, n)
		near.Retract(s, n-1, n-2) // only derived
		kit.Solve(t, s)
		kit.Equal(t, "facts left", near.Len(s), 2*n-2)
		kit.Equal(t, "inserted facts left", len(maps.Collect(near.Inserted(s))), n-1)
	})
}

func TestLongRunsIntoALatticeKeepEveryGoodValue(t *testing.T) {
	const keys, values = 1000, 5
	cost, s := rel.New3("cost", kit.Int, lattice.Min[float64](), kit.Int), solve.MustCompile(nil).New()
	for i := range 2 * keys * values {
		if cost.Insert(s, i%keys, float64(values-i/keys%values), 7); i == 3000 {
			cost.Insert(s, -1, math.NaN(), 7)
		}
	}
	kit.WantError(t, s.Solve(t.Context()), solve.ErrNaN, "cost")
	kit.Equal(t, "inserted facts", kit.Count(cost.Inserted(s)), keys*values)
	for key := range keys / 2 {
		cost.Retract(s, key, 1, 7)
	}
	kit.Solve(t, s)
	kit.Equal(t, "facts", cost.Len(s), keys)
	for f := range cost.All(s) {
		kit.Equal(t, fmt.Sprint("the cost of ", f.A), f.B, float64(2-2*f.A/keys))
	}
}
