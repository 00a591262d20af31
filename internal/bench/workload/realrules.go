package workload

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Hops counts the edges on the shortest way from vertex 0 to each other.
func Hops() Rules {
	edge, hops := newPairs("edge"), rel.New2("hops", number, least)
	zero, one := rule.Const[int32](0), rule.Const[int32](1)
	return Rules{
		solve.MustCompile(rule.Set{
			rule.Named("start").Then(hops.At(zero, zero)),
			rule.Named("step").When(hops.At(u, n), edge.At(u, v)).Then(hops.At(v, rule.Add(n, one))),
		}),
		insertPairs(edge),
		func(s *solve.Solver) (sum Answer) {
			for _, n := range hops.All(s) {
				sum = Answer{sum.Size + 1, sum.Check + int64(n)}
			}
			return sum
		},
	}
}

// Pareto finds every best trade of time against distance from an origin, along
// edge(from, to, time, distance).
func Pareto() Rules {
	origin, edge := rel.New1("origin", number), rel.New4("edge", number, number, number, number)
	cost, zero := lattice.OrderOnly(least), rule.Const[int32](0)
	best := rel.New3("best", number, cost, cost)
	return Rules{
		solve.MustCompile(rule.Set{
			rule.Named("start").When(origin.At(v)).Then(best.At(v, zero, zero)),
			rule.Named("step").When(best.At(u, t, d), edge.At(u, v, w1, w2)).Then(best.At(v, rule.Add(t, w1), rule.Add(d, w2))),
		}),
		func(s *solve.Solver, in Input) {
			for row := range in["origin"].Rows() {
				origin.Insert(s, row[0])
			}
			for row := range in["edge"].Rows() {
				edge.Insert(s, row[0], row[1], row[2], row[3])
			}
		},
		size(best.Len),
	}
}

// Aliases is the field-sensitive alias analysis of Zheng and Rugina, over edges for
// assignment (a), dereference (d) and field access (f_i), each with its reverse. The
// size counts value aliases and the checksum memory aliases.
func Aliases() Rules {
	assign, assignBar, deref, derefBar := newPairs("a"), newPairs("abar"), newPairs("d"), newPairs("dbar")
	field, fieldBar, vertex := newTriples("f_i"), newTriples("fbar_i"), rel.New1("vertex", number)
	value, memory, to, from := newPairs("value"), newPairs("memory"), newPairs("to"), newPairs("from")
	return Rules{
		solve.MustCompile(rule.Set{
			rule.Named("assigned").When(assign.At(x, y)).Then(vertex.At(x), vertex.At(y), to.At(x, y)),
			rule.Named("dereferenced").When(deref.At(x, y)).Then(vertex.At(x), vertex.At(y)),
			rule.Named("accessed").When(field.At(x, y, rule.Any[int32]())).Then(vertex.At(x), vertex.At(y)),
			rule.Named("self").When(vertex.At(x)).Then(value.At(x, x)),
			rule.Named("cell").When(derefBar.At(x, u), value.At(u, v), deref.At(v, y)).Then(memory.At(x, y)),
			rule.Named("contents").When(memory.At(x, y)).Then(value.At(x, y)),
			rule.Named("field").When(fieldBar.At(x, u, k), value.At(u, v), field.At(v, y, k)).Then(value.At(x, y)),
			rule.Named("toCell").When(assign.At(x, u), memory.At(u, y)).Then(to.At(x, y)),
			rule.Named("from").When(assignBar.At(x, y)).Then(from.At(x, y)),
			rule.Named("fromCell").When(memory.At(x, u), assignBar.At(u, y)).Then(from.At(x, y)),
			rule.Named("forward").When(value.At(x, y), to.At(y, z)).Then(value.At(x, z)),
			rule.Named("backward").When(from.At(x, y), value.At(y, z)).Then(value.At(x, z)),
		}),
		func(s *solve.Solver, in Input) {
			insertPairs(assign, assignBar, deref, derefBar)(s, in)
			insertTriples(s, in, field)
			insertTriples(s, in, fieldBar)
		},
		func(s *solve.Solver) Answer { return Answer{int64(value.Len(s)), int64(memory.Len(s))} },
	}
}
