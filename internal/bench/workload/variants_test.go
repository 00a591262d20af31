package workload_test

import (
	"fmt"
	"iter"
	"slices"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A cliff is ways to state one problem that should all cost about the same.
type cliff struct {
	name     string
	variants func(scale float64) []problem
}

var cliffs = []cliff{
	{"premises/sssp", shortestPathOrders},
	{"premises/samegen", sameGenerationOrders},
	{"premises/andersen", andersenOrders},
	{"premises/triangles", triangleOrders},
	{"premises/cyk", cykOrders},
	{"premises/constprop", constantOrders},
	{"linearity/tc_dense", closureShapes("tc_dense")},
	{"linearity/tc_sparse", closureShapes("tc_sparse")},
	{"inserts", insertOrders},
	{"keys/sssp", keyTypes("sssp")},
	{"keys/tc_dense", keyTypes("tc_dense")},
	{"keys/triangles", keyTypes("triangles")},
	{"hub", hubs},
}

var (
	number, least = lattice.Discrete[int32](), lattice.Min[int32]()
	zero          = rule.Const[int32](0)

	i, j, k, p, q, r = variable("i"), variable("j"), variable("k"), variable("p"), variable("q"), variable("r")
	w, w1, w2        = variable("w"), variable("w1"), variable("w2")
	x, y, z          = variable("x"), variable("y"), variable("z")
)

func variable(name string) rule.Var[int32] { return rule.NewVar[int32](name) }

type pairs = rel.Rel2[int32, int32]

func newPairs(name string) *pairs { return rel.New2(name, number, number) }

func insert2(relations ...*pairs) func(*solve.Solver, workload.Input) {
	return func(s *solve.Solver, in workload.Input) {
		for _, r := range relations {
			for row := range in[r.Name()].Rows() {
				r.Insert(s, row[0], row[1])
			}
		}
	}
}

func insert3(s *solve.Solver, r *rel.Rel3[int32, int32, int32], t *workload.Table) {
	for row := range t.Rows() {
		r.Insert(s, row[0], row[1], row[2])
	}
}

func sizeOf(length func(*solve.Solver) int) func(*solve.Solver) workload.Answer {
	return func(s *solve.Solver) workload.Answer { return workload.Answer{Size: int64(length(s))} }
}

func sumOf[K any](r *rel.Rel2[K, int32]) func(*solve.Solver) workload.Answer {
	return func(s *solve.Solver) (sum workload.Answer) {
		for _, value := range r.All(s) {
			sum.Size++
			sum.Check += int64(value)
		}
		return sum
	}
}

// permutations yields every order of the numbers below n.
func permutations(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if n == 0 {
			yield(nil)
			return
		}
		for rest := range permutations(n - 1) {
			for at := n - 1; at >= 0; at-- {
				if !yield(slices.Insert(slices.Clone(rest), at, n-1)) {
					return
				}
			}
		}
	}
}

// when is rule.When with its premises reordered.
type when func(...rule.Premise) rule.Builder

// reordered gives base a program for every order of the n premises that rules passes to when.
func reordered(base problem, n int, rules func(when) rule.Set) (variants []problem) {
	for positions := range permutations(n) {
		base.name = "order="
		for _, at := range positions {
			base.name += fmt.Sprint(at)
		}
		base.rules.Program = solve.MustCompile(rules(func(premises ...rule.Premise) (b rule.Builder) {
			for _, at := range positions {
				b = b.When(premises[at])
			}
			return b
		}))
		variants = append(variants, base)
	}
	return variants
}

// restated is a standard workload with relations of the caller's, and as yet no program.
func restated(name string, scale float64, insert func(*solve.Solver, workload.Input), answer func(*solve.Solver) workload.Answer) problem {
	base := scaled(workload.Named(name), scale, 1)
	base.rules = workload.Rules{Insert: insert, Answer: answer}
	return base
}

func shortestPathOrders(scale float64) []problem {
	edge, dist := rel.New3("edge", number, number, number), rel.New2("dist", number, least)
	base := restated("sssp", scale, func(s *solve.Solver, in workload.Input) { insert3(s, edge, in["edge"]) }, sumOf(dist))
	return reordered(base, 2, func(when when) rule.Set {
		return rule.Set{
			rule.Then(dist.At(zero, zero)),
			when(dist.At(x, w1), edge.At(x, y, w)).Then(dist.At(y, rule.Add(w1, w))),
		}
	})
}

func sameGenerationOrders(scale float64) []problem {
	parent, sg := newPairs("parent"), newPairs("sg")
	return reordered(restated("samegen", scale, insert2(parent), sizeOf(sg.Len)), 3, func(when when) rule.Set {
		return rule.Set{
			when(parent.At(x, p), parent.At(y, p), rule.Ne(x, y)).Then(sg.At(x, y)),
			when(parent.At(x, p), sg.At(p, q), parent.At(y, q)).Then(sg.At(x, y)),
		}
	})
}

func andersenOrders(scale float64) []problem {
	addr, assign, load, store, pt := newPairs("addr"), newPairs("assign"), newPairs("load"), newPairs("store"), newPairs("pt")
	return reordered(restated("andersen", scale, insert2(addr, assign, load, store), sizeOf(pt.Len)), 3, func(when when) rule.Set {
		return rule.Set{
			rule.When(addr.At(p, x)).Then(pt.At(p, x)),
			rule.When(assign.At(p, q), pt.At(q, x)).Then(pt.At(p, x)),
			when(load.At(p, q), pt.At(q, r), pt.At(r, x)).Then(pt.At(p, x)),
			when(store.At(p, q), pt.At(p, r), pt.At(q, x)).Then(pt.At(r, x)),
		}
	})
}

func triangleOrders(scale float64) []problem {
	edge, tri := newPairs("edge"), rel.New3("tri", number, number, number)
	return reordered(restated("triangles", scale, insert2(edge), sizeOf(tri.Len)), 3, func(when when) rule.Set {
		return rule.Set{when(edge.At(x, y), edge.At(y, z), edge.At(x, z)).Then(tri.At(x, y, z))}
	})
}

func cykOrders(scale float64) []problem {
	concat, parse := rel.New4("concat", number, number, number, number), rel.New4("parse", number, number, number, least)
	insert := func(s *solve.Solver, in workload.Input) {
		for name, r := range map[string]*rel.Rel4[int32, int32, int32, int32]{"token": parse, "concat": concat} {
			for row := range in[name].Rows() {
				r.Insert(s, row[0], row[1], row[2], row[3])
			}
		}
	}
	answer := func(s *solve.Solver) (sum workload.Answer) {
		for row := range parse.All(s) {
			sum.Size++
			sum.Check += int64(row.D)
		}
		return sum
	}
	return reordered(restated("cyk", scale, insert, answer), 3, func(when when) rule.Set {
		return rule.Set{when(concat.At(x, y, z, w), parse.At(y, i, j, w1), parse.At(z, j, k, w2)).
			Then(parse.At(x, i, k, rule.Add(rule.Add(w, w1), w2)))}
	})
}

func constantOrders(scale float64) []problem {
	flow, assign := newPairs("flow"), rel.New3("assign", number, number, number)
	out, value := rel.New3("out", number, number, lattice.Flat[int32]()), rule.NewVar[lattice.Constant[int32]]("value")
	insert := func(s *solve.Solver, in workload.Input) {
		insert2(flow)(s, in)
		insert3(s, assign, in["assign"])
	}
	answer := func(s *solve.Solver) workload.Answer {
		sum := sizeOf(out.Len)(s)
		for row := range out.All(s) {
			if _, known := row.C.Value(); !known {
				sum.Check++
			}
		}
		return sum
	}
	return reordered(restated("constprop", scale, insert, answer), 3, func(when when) rule.Set {
		return rule.Set{
			rule.When(assign.At(p, x, w)).Then(out.At(p, x, rule.Call1(lattice.Known, w))),
			when(out.At(p, x, value), flow.At(p, q), rule.Not(assign.At(q, x, rule.Any[int32]()))).Then(out.At(q, x, value)),
		}
	})
}

func closureShapes(name string) func(float64) []problem {
	return func(scale float64) []problem {
		edge, path := newPairs("edge"), newPairs("path")
		base := restated(name, scale, insert2(edge), sizeOf(path.Len))
		shape := func(name string, first, second *pairs) problem {
			base.name, base.rules.Program = name, solve.MustCompile(rule.Set{
				rule.When(edge.At(x, y)).Then(path.At(x, y)),
				rule.When(first.At(x, y), second.At(y, z)).Then(path.At(x, z)),
			})
			return base
		}
		return []problem{shape("right-linear", edge, path), shape("left-linear", path, edge)}
	}
}
