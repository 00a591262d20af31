package workload

import (
	"cmp"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	number = lattice.Discrete[int32]()
	least  = lattice.Min[int32]()

	a, b, c, d, i, j, k, n = name("a"), name("b"), name("c"), name("d"), name("i"), name("j"), name("k"), name("n")
	o, p, q, r, s, t, u, v = name("o"), name("p"), name("q"), name("r"), name("s"), name("t"), name("u"), name("v")
	w, w1, w2, x, y, z     = name("w"), name("w1"), name("w2"), name("x"), name("y"), name("z")
)

func name(text string) rule.Var[int32] { return rule.NewVar[int32](text) }

type (
	pairs   = rel.Rel2[int32, int32]
	triples = rel.Rel3[int32, int32, int32]
)

func newPairs(name string) *pairs     { return rel.New2(name, number, number) }
func newTriples(name string) *triples { return rel.New3(name, number, number, number) }

func insertPairs(relations ...*pairs) func(*solve.Solver, Input) {
	return func(s *solve.Solver, in Input) {
		for _, r := range relations {
			for row := range in[r.Name()].Rows() {
				r.Insert(s, row[0], row[1])
			}
		}
	}
}

func insertTriples(s *solve.Solver, in Input, r *triples) {
	for row := range in[r.Name()].Rows() {
		r.Insert(s, row[0], row[1], row[2])
	}
}

func size(length func(*solve.Solver) int) func(*solve.Solver) Answer {
	return func(s *solve.Solver) Answer { return Answer{Size: int64(length(s))} }
}

// ShortestPaths finds the distances from vertex 0 along edge(from, to, weight).
func ShortestPaths() Rules {
	edge, dist := newTriples("edge"), rel.New2("dist", number, least)
	step := rule.Named("step").When(dist.At(u, d), edge.At(u, v, w)).Then(dist.At(v, rule.Add(d, w)))
	start := rule.Named("start").Then(dist.At(rule.Const[int32](0), rule.Const[int32](0)))
	return Rules{
		solve.MustCompile(rule.Set{start, step}, order.By(step, d, cmp.Compare)),
		func(s *solve.Solver, in Input) { insertTriples(s, in, edge) },
		func(s *solve.Solver) (sum Answer) {
			for _, d := range dist.All(s) {
				sum = Answer{sum.Size + 1, sum.Check + int64(d)}
			}
			return sum
		},
	}
}

// Closure finds the transitive closure of edge.
func Closure() Rules {
	edge, path := newPairs("edge"), newPairs("path")
	return Rules{solve.MustCompile(rule.Set{
		rule.Named("base").When(edge.At(x, y)).Then(path.At(x, y)),
		rule.Named("step").When(edge.At(x, y), path.At(y, z)).Then(path.At(x, z)),
	}), insertPairs(edge), size(path.Len)}
}

// SameGeneration finds the pairs equally far below an ancestor by parent(child, parent).
func SameGeneration() Rules {
	parent, sg := newPairs("parent"), newPairs("sg")
	return Rules{solve.MustCompile(rule.Set{
		rule.Named("siblings").When(parent.At(x, p), parent.At(y, p), rule.Ne(x, y)).Then(sg.At(x, y)),
		rule.Named("cousins").When(parent.At(x, a), sg.At(a, b), parent.At(y, b)).Then(sg.At(x, y)),
	}), insertPairs(parent), size(sg.Len)}
}

// Andersen is inclusion-based points-to analysis.
func Andersen() Rules {
	addr, assign, load, store, pt := newPairs("addr"), newPairs("assign"), newPairs("load"), newPairs("store"), newPairs("pt")
	return Rules{solve.MustCompile(rule.Set{
		rule.Named("addr").When(addr.At(p, o)).Then(pt.At(p, o)),
		rule.Named("assign").When(assign.At(p, q), pt.At(q, o)).Then(pt.At(p, o)),
		rule.Named("load").When(load.At(p, q), pt.At(q, r), pt.At(r, o)).Then(pt.At(p, o)),
		rule.Named("store").When(store.At(p, q), pt.At(p, r), pt.At(q, o)).Then(pt.At(r, o)),
	}), insertPairs(addr, assign, load, store), size(pt.Len)}
}

// Triangles lists the triangles of edge.
func Triangles() Rules {
	edge, tri := newPairs("edge"), newTriples("tri")
	return Rules{solve.MustCompile(rule.Set{
		rule.Named("tri").When(edge.At(a, b), edge.At(b, c), edge.At(a, c)).Then(tri.At(a, b, c)),
	}), insertPairs(edge), size(tri.Len)}
}

// CYK finds the cheapest parse of every span by every symbol.
func CYK() Rules {
	token, concat := rel.New4("token", number, number, number, number), rel.New4("concat", number, number, number, number)
	parse := rel.New4("parse", number, number, number, least)
	return Rules{
		solve.MustCompile(rule.Set{
			rule.Named("token").When(token.At(a, i, j, w)).Then(parse.At(a, i, j, w)),
			rule.Named("concat").When(concat.At(n, a, b, w), parse.At(a, i, j, w1), parse.At(b, j, k, w2)).
				Then(parse.At(n, i, k, rule.Add(rule.Add(w, w1), w2))),
		}),
		func(s *solve.Solver, in Input) {
			for _, r := range []*rel.Rel4[int32, int32, int32, int32]{token, concat} {
				for row := range in[r.Name()].Rows() {
					r.Insert(s, row[0], row[1], row[2], row[3])
				}
			}
		},
		func(s *solve.Solver) (sum Answer) {
			for row := range parse.All(s) {
				sum = Answer{sum.Size + 1, sum.Check + int64(row.D)}
			}
			return sum
		},
	}
}

// ConstantPropagation finds the value of each variable after each point. The checksum
// counts those that are not constant.
func ConstantPropagation() Rules {
	flow, assign := newPairs("flow"), newTriples("assign")
	out, value := rel.New3("out", number, number, lattice.Flat[int32]()), rule.NewVar[lattice.Constant[int32]]("value")
	return Rules{
		solve.MustCompile(rule.Set{
			rule.Named("assign").When(assign.At(p, x, c)).Then(out.At(p, x, rule.Call1(lattice.Known, c))),
			rule.Named("flow").When(out.At(p, x, value), flow.At(p, q), rule.Not(assign.At(q, x, rule.Any[int32]()))).Then(out.At(q, x, value)),
		}),
		func(s *solve.Solver, in Input) {
			insertPairs(flow)(s, in)
			insertTriples(s, in, assign)
		},
		func(s *solve.Solver) Answer {
			sum := Answer{Size: int64(out.Len(s))}
			for row := range out.All(s) {
				if _, known := row.C.Value(); !known {
					sum.Check++
				}
			}
			return sum
		},
	}
}

// Minimization counts the classes of a complete automaton, edge(letter, from, to).
func Minimization() Rules {
	edge, accepts, state := newTriples("edge"), rel.New1("accepts", number), rel.New1("state", number)
	distinguished, s2, t2 := rel.NewPartition("distinguished", state), name("s2"), name("t2")
	return Rules{
		solve.MustCompile(rule.Set{
			rule.Named("state").When(edge.At(rule.Any[int32](), s, rule.Any[int32]())).Then(state.At(s)),
			rule.Named("accepting").When(accepts.At(s), state.At(t), rule.Not(accepts.At(t))).Then(distinguished.At(s, t)),
			rule.Named("step").When(edge.At(c, s, s2), edge.At(c, t, t2), distinguished.At(s2, t2)).Then(distinguished.At(s, t)),
		}),
		func(s *solve.Solver, in Input) {
			insertTriples(s, in, edge)
			for row := range in["accepts"].Rows() {
				accepts.Insert(s, row[0])
			}
		},
		func(s *solve.Solver) (sum Answer) {
			for range distinguished.Blocks(s) {
				sum.Size++
			}
			return sum
		},
	}
}
