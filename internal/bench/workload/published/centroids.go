package published

import (
	"fmt"
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// centroids finds the vertices of a tree that have at most half of it on any side. The
// rules are from tests/example/centroids in Soufflé (UPL-1.0).
func centroids() *Program {
	var (
		edge, inSubtree       = rel.New2("Edge", symbol, symbol), rel.New3("InSubtree", symbol, symbol, symbol)
		leaf, notLeaf         = rel.New1("Leaf", symbol), rel.New1("NotLeaf", symbol)
		treeSize, subtreeSize = rel.New1("TreeCard", number), rel.New3("SubtreeCard", symbol, symbol, number)
		centroid, notCentroid = rel.New1("Centroid", symbol), rel.New1("NotCentroid", symbol)

		a, b, m, n, p = symbolVar("a"), symbolVar("b"), symbolVar("m"), symbolVar("n"), symbolVar("p")
		c, d          = numberVar("c"), numberVar("d")
	)
	return &Program{
		Name: "centroids",
		Want: workload.Answer{Size: 3999, Check: 8_518_602_096_075},
		Rules: rule.Set{
			rule.Named("reverse").When(edge.At(n, m)).Then(edge.At(m, n)),
			rule.Named("notLeaf").When(edge.At(a, n), edge.At(b, n), rule.Ne(a, b)).Then(notLeaf.At(n)),
			rule.Named("leaf").When(edge.At(anySymbol, n), rule.Not(notLeaf.At(n))).Then(leaf.At(n)),
			rule.Named("root").When(edge.At(m, n)).Then(inSubtree.At(m, n, n)),
			rule.Named("below").When(edge.At(m, n), edge.At(n, p), inSubtree.At(n, p, a), rule.Ne(m, p)).Then(inSubtree.At(m, n, a)),
			rule.Named("treeSize").
				When(rule.Sum(c, one, leaf.At(anySymbol)), rule.Sum(d, one, notLeaf.At(anySymbol))).
				Then(treeSize.At(rule.Add(c, d))),
			rule.Named("subtreeSize").When(edge.At(m, n), rule.Sum(c, one, inSubtree.At(m, n, anySymbol))).Then(subtreeSize.At(m, n, c)),
			rule.Named("notCentroid").
				When(treeSize.At(c), subtreeSize.At(n, anySymbol, d), rule.Gt(d, rule.Call1(half, c))).
				Then(notCentroid.At(n)),
			rule.Named("centroid").When(edge.At(n, anySymbol), rule.Not(notCentroid.At(n))).Then(centroid.At(n)),
		},
		generate: tree,
		inputs:   []input{input2(edge)},
		results:  []result{result3(subtreeSize), result1(centroid)},
	}
}

func half(n int32) int32 { return n / 2 }

func tree(r *rand.Rand, scale float64) Facts {
	facts := Facts{}
	for v := range scaled(2000, scale, 2) - 1 {
		facts.add("Edge", fmt.Sprint("v", v+1), fmt.Sprint("v", r.IntN(v+1)))
	}
	return facts
}
