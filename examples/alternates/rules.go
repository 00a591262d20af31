package main

import (
	"cmp"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type routes = lattice.Ranking[*route]

var (
	place = lattice.Discrete[string]()
	road  = rel.New3("road", place, place, lattice.Min[int64]())

	t, u, v = rule.NewVar[string]("t"), rule.NewVar[string]("u"), rule.NewVar[string]("v")
	w, rs   = rule.NewVar[int64]("w"), rule.NewVar[routes]("rs")
)

// plan returns the program for the k shortest routes, and the relation of its answer.
func plan(k int, from, to string) (*solve.Program, *rel.Rel1[routes]) {
	var (
		best = lattice.KBest(k, compareRoutes)
		// Keyed by the last road and not the last place, so that a rule can forbid turning back.
		along   = rel.New3("along", place, place, best)
		arrived = rel.New1("arrived", best)

		origin, destination = rule.Const(from), rule.Const(to)

		extend = func(rs routes, next string, length int64) routes {
			return best.Map(rs, func(r *route) *route { return r.then(next, length) })
		}
		start = rule.Named("start").Then(along.At(origin, origin, rule.Const(best.Of(&route{end: from}))))
		step  = rule.Named("step").
			When(along.At(t, u, rs), road.At(u, v, w)).
			When(rule.Ne(v, t), rule.Ne(v, u), rule.Ne(v, origin), rule.Ne(u, destination)).
			Then(along.At(u, v, rule.Call3(extend, rs, v, w)))
		arrive = rule.Named("arrive").When(along.At(rule.Any[string](), destination, rs)).Then(arrived.At(rs))

		longest = rule.Call1(func(rs routes) int64 { return rs.At(rs.Len() - 1).length }, rs)
	)
	return solve.MustCompile(rule.Set{start, step, arrive}, order.By(step, longest, cmp.Compare)), arrived
}
