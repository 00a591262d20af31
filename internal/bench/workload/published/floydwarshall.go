package published

import (
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// floydWarshall finds all shortest paths and their vertices, with a fact for each pair in
// each iteration. The rules are from tests/example/floydwarshall in Soufflé (UPL-1.0).
func floydWarshall() *Program {
	var (
		nodes, edge = rel.New1("fw.NumNodes", number), rel.New2("fw.Edge", number, number)
		dist        = rel.New4("fw.ShortestKPath", number, number, number, number)
		next        = rel.New4("fw.Next", number, number, number, number)
		shortest    = rel.New3("fw.ShortestPath", number, number, number)
		witness     = rel.New3("fw.ShortestPathWitness", number, number, number)

		i, j, k, n, u   = numberVar("i"), numberVar("j"), numberVar("k"), numberVar("n"), numberVar("u")
		d, d1, d2, succ = numberVar("d"), numberVar("d1"), numberVar("d2"), numberVar("succ")
		none            = rule.Const[int32](-1)
	)
	return &Program{
		Name: "floydwarshall",
		Want: workload.Answer{Size: 7454, Check: 16_094_924_973_227},
		Rules: rule.Set{
			rule.Named("first").Then(dist.At(one, one, zero, zero), next.At(one, one, zero, one)),
			rule.Named("diagonal").
				When(dist.At(i, i, zero, zero), nodes.At(n), rule.Lt(i, n)).
				Then(dist.At(plus1(i), plus1(i), zero, zero), next.At(plus1(i), plus1(i), zero, plus1(i))),
			rule.Named("edge").When(edge.At(i, j)).Then(dist.At(i, j, zero, one), next.At(i, j, zero, j)),
			rule.Named("gapBelow").
				When(dist.At(i, j, anyNumber, anyNumber), rule.Not(edge.At(plus1(i), j)), rule.Ne(plus1(i), j), nodes.At(n), rule.Lt(i, n)).
				Then(dist.At(plus1(i), j, zero, plus1(n)), next.At(plus1(i), j, zero, none)),
			rule.Named("gapBeside").
				When(dist.At(i, j, anyNumber, anyNumber), rule.Not(edge.At(i, plus1(j))), rule.Ne(i, plus1(j)), nodes.At(n), rule.Lt(j, n)).
				Then(dist.At(i, plus1(j), zero, plus1(n)), next.At(i, plus1(j), zero, none)),
			rule.Named("keep").
				When(dist.At(i, j, k, d), dist.At(i, plus1(k), k, d1), dist.At(plus1(k), j, k, d2), next.At(i, j, k, succ),
					rule.Le(d, rule.Add(d1, d2)), nodes.At(n), rule.Lt(k, n)).
				Then(dist.At(i, j, plus1(k), d), next.At(i, j, plus1(k), succ)),
			rule.Named("shorten").
				When(dist.At(i, j, k, d), dist.At(i, plus1(k), k, d1), dist.At(plus1(k), j, k, d2), next.At(i, plus1(k), k, succ),
					rule.Gt(d, rule.Add(d1, d2)), nodes.At(n), rule.Lt(k, n)).
				Then(dist.At(i, j, plus1(k), rule.Add(d1, d2)), next.At(i, j, plus1(k), succ)),
			rule.Named("shortest").When(dist.At(i, j, n, d), rule.Ne(d, plus1(n)), nodes.At(n)).Then(shortest.At(i, j, d)),
			rule.Named("firstWitness").
				When(next.At(i, j, n, anyNumber), dist.At(i, j, n, d), rule.Ne(d, plus1(n)), nodes.At(n)).
				Then(witness.At(i, j, i)),
			rule.Named("nextWitness").When(witness.At(i, j, u), next.At(u, j, n, succ), nodes.At(n)).Then(witness.At(i, j, succ)),
		},
		generate: digraph,
		inputs:   []input{input1(nodes), input2(edge)},
		results:  []result{result3(shortest), result3(witness)},
	}
}

// digraph has no loops, which would give a vertex two distances from itself.
func digraph(r *rand.Rand, scale float64) Facts {
	facts, n := Facts{}, scaled(40, scale, 3)
	facts.add("fw.NumNodes", n)
	for range 4 * n {
		from := r.IntN(n)
		facts.add("fw.Edge", 1+from, 1+(from+1+r.IntN(n-1))%n)
	}
	return facts
}
