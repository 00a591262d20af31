package random

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// TestLargeInputs reaches the layouts, bulk loading and shards that only size brings out.
// The reference is too slow for that, so a solver that takes each fact on its own stands in.
func TestLargeInputs(t *testing.T) {
	forSome(t, 10, func(g *generator) {
		g.size = pick(g, 64, 256, 1024)
		g.program(1+g.spread(3), exactOrders)
		c, random := g.compile(), rand.New(rand.NewPCG(uint64(g.spread(1000)), 0))
		quick, plain := c.New(solve.Workers(pick(g, 1, 2, 3, 16))), c.New(solve.Explain())
		eager := g.chance(50)
		hide.Open(quick).Configure(func(o *engine.Options) { o.Eager = eager })
		for range 2 {
			for _, r := range g.writable() {
				d, n, span := c.relations[r], pick(g, 3, 30, 300, 1500), pick(g, 8, g.size, g.size)
				for range n {
					fact := draw(random, len(r.Columns), span, g.size)
					write := d.insert
					if n < 100 && random.IntN(2) == 0 {
						write = d.retract
					}
					write(quick, fact)
					write(plain, fact)
					d.has(plain, fact) // which keeps inserts from being staged
				}
			}
			ctx := &impatient{Context: context.Background()}
			ctx.looks.Store(20_000)
			if plain.Configure(solve.MaxUpdates(20_000)); plain.Solve(ctx) != nil {
				return
			}
			if err := quick.Solve(context.Background()); err != nil {
				g.Fatal(err)
			}
			for r, d := range c.relations {
				if r.Closure == naive.None && !slices.Equal(sort(d.all(quick)), sort(d.all(plain))) {
					g.Fatalf("%s has %d facts, want %d", r.Name, d.size(quick), d.size(plain))
				}
			}
		}
	})
}

func draw(random *rand.Rand, columns, firstSpan, span int) (fact tuple) {
	for c := range columns {
		fact[c] = random.IntN(span)
	}
	fact[0] %= firstSpan
	return fact
}

func TestLoadingKeepsExactlyWhatWasInserted(t *testing.T) {
	forSome(t, 20, func(g *generator) {
		spec := g.relation(0, make([]*naive.Order, 1+g.spread(4))...)
		d, random := declare(spec, nil), rand.New(rand.NewPCG(uint64(g.spread(1000)), 0))
		var all terms
		for range spec.Columns {
			all = append(all, rule.Any[int]())
		}
		copied := declare(g.relation(0), nil)
		program := solve.MustCompile(rule.Set{rule.When(d.at(all)).Then(copied.at(nil))}, pick(g, order.Dense, order.Sparse, indexed)(d.Relation))
		s, want := program.New(), map[tuple]bool{}
		for range 3 {
			first, span, sorted := pick(g, 2, 100, 20_000), pick(g, 5, 300, 1<<20), g.chance(30)
			for i := range pick(g, 10, 700, 30_000, 70_000) {
				fact := draw(random, len(spec.Columns), first, span)
				if sorted {
					fact[0] = i / 3
				}
				d.insert(s, fact)
				want[fact] = true
			}
			for _, fact := range sample(want) {
				if !d.has(s, fact) {
					g.Fatalf("%v is missing", fact)
				}
				if last := len(all) - 1; g.chance(2) && !slices.Contains(d.match(s, append(all[:last:last], rule.Const(fact[last]))), fact) {
					g.Fatalf("%v is missing from an index", fact)
				}
				if random.IntN(first) == 0 {
					d.retract(s, fact)
					delete(want, fact)
				}
			}
			if got := d.all(s); len(got) != len(want) || d.size(s) != len(want) || slices.ContainsFunc(got, func(t tuple) bool { return !want[t] }) {
				g.Fatalf("%d facts, counted as %d; want %d", len(got), d.size(s), len(want))
			}
			if g.chance(50) && s.Solve(context.Background()) == nil {
				s = s.Clone()
			}
		}
	})
}

func indexed(r order.Relation) order.Directive { return order.Index(r, 0) }

// sample returns some of the facts, the same ones on every run.
func sample(facts map[tuple]bool) (some []tuple) {
	every := 1 + len(facts)/100
	for fact := range maps.Keys(facts) {
		if (fact[0]+fact[1]+fact[2]+fact[3])%every == 0 {
			some = append(some, fact)
		}
	}
	return sort(some)[:min(len(some), 200)]
}

// forSome runs a costly test on one in every few of rapid's cases.
func forSome(t *testing.T, few int, test func(*generator)) {
	if testing.Short() {
		few *= 5
	}
	rapid.Check(t, func(t *rapid.T) {
		if g := (&generator{T: t}); g.spread(1<<20)%few == 1 {
			test(g)
		}
	})
}
