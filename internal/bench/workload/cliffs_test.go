package workload_test

import (
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// insertOrders joins a large relation with a small one, filled in either order.
func insertOrders(scale float64) []problem {
	addr, assign, pt := newPairs("addr"), newPairs("assign"), newPairs("pt")
	large, small := workload.Named("tc_sparse").Generate(2*scale, 1)["edge"], &workload.Table{Width: 2}
	for v := int32(1); int(v) < large.Len(); v += 1000 {
		small.Add(v, v)
	}
	// An object reaches its own vertex and all that are below it in the tree.
	above, want := make([]int64, large.Len()+1), workload.Answer{}
	for row := range small.Rows() {
		above[row[0]] = 1
	}
	for row := range large.Rows() {
		above[row[0]] += above[row[1]]
		want.Size += above[row[0]]
	}
	program := solve.MustCompile(rule.Set{
		rule.When(addr.At(p, x)).Then(pt.At(p, x)),
		rule.When(assign.At(p, q), pt.At(q, x)).Then(pt.At(p, x)),
	})
	variant := func(name string, relations ...*pairs) problem {
		rules := workload.Rules{Program: program, Insert: insert2(relations...), Answer: sizeOf(pt.Len)}
		return problem{name, rules, workload.Input{"assign": large, "addr": small}, want}
	}
	return []problem{variant("large-first", assign, addr), variant("large-last", addr, assign)}
}

// hubs has as many triangles as spokes, which pass through one vertex or each through its
// own. A join that pairs the edges into the hub with those out of it is quadratic.
func hubs(scale float64) []problem {
	spokes := int32(50_000 * scale)
	variant := func(name string, rules workload.Rules, middle func(spoke int32) int32) problem {
		edge := &workload.Table{Width: 2}
		for v := range spokes {
			edge.Add(v, middle(v), middle(v), spokes+v, v, spokes+v)
		}
		return problem{name, rules, workload.Input{"edge": edge}, workload.Answer{Size: int64(spokes)}}
	}
	variants := []problem{variant("none", workload.Triangles(), func(spoke int32) int32 { return 2*spokes + spoke })}
	for _, ordered := range triangleOrders(0) {
		variants = append(variants, variant(ordered.name, ordered.rules, func(int32) int32 { return 2 * spokes }))
	}
	return variants
}

func TestVariantsDoAboutTheSameWork(t *testing.T) {
	for _, c := range cliffs {
		t.Run(c.name, func(t *testing.T) {
			variants := c.variants(0.02)
			var work []int
			for _, v := range variants {
				work = append(work, firings(v.solved(t, 1)))
			}
			for i, v := range variants {
				if best := slices.Min(work); work[i] > 3*best {
					t.Errorf("%s takes %d firings, against %d at best", v.name, work[i], best)
				}
			}
		})
	}
}

// No variant of a cliff should take three times as long as the best. For keys that
// applies to solve-ms, since inserting has to hash them.
func BenchmarkCliff(b *testing.B) {
	for _, c := range cliffs {
		b.Run(c.name, func(b *testing.B) {
			for _, v := range c.variants(1) {
				b.Run(v.name, func(b *testing.B) { v.measure(b, 1) })
			}
		})
	}
}
