package published

import (
	"fmt"
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// twoSAT decides a formula of two-literal clauses by closing its implications. The rules
// are from tests/example/2sat in Soufflé (UPL-1.0).
func twoSAT() *Program {
	var (
		clause, opposite          = rel.New4("Clause", symbol, symbol, symbol, symbol), rel.New2("Not", symbol, symbol)
		implies                   = rel.New4("Impl", symbol, symbol, symbol, symbol)
		inconsistent, satisfiable = rel.New1("Incon", symbol), rel.New1("Satisfiable", symbol)

		m, n, p, u, v, w = symbolVar("m"), symbolVar("n"), symbolVar("p"), symbolVar("u"), symbolVar("v"), symbolVar("w")
		pos, neg         = rule.Const("Pos"), rule.Const("Neg")
	)
	return &Program{
		Name: "two_sat",
		Want: workload.Answer{Size: 95_632, Check: 206_812_476_059_198},
		Rules: rule.Set{
			rule.Named("signs").Then(opposite.At(pos, neg), opposite.At(neg, pos)),
			rule.Named("left").When(opposite.At(m, p), clause.At(p, u, n, v)).Then(implies.At(m, u, n, v)),
			rule.Named("right").When(opposite.At(m, p), clause.At(n, v, p, u)).Then(implies.At(m, u, n, v)),
			rule.Named("chain").When(implies.At(m, u, p, w), implies.At(p, w, n, v)).Then(implies.At(m, u, n, v)),
			rule.Named("inconsistent").When(implies.At(pos, u, neg, u), implies.At(neg, u, pos, u)).Then(inconsistent.At(u)),
			rule.Named("yes").When(rule.Not(inconsistent.At(anySymbol))).Then(satisfiable.At(rule.Const("Yes"))),
			rule.Named("no").When(inconsistent.At(anySymbol)).Then(satisfiable.At(rule.Const("No"))),
		},
		generate: formula,
		inputs:   []input{input4(clause)},
		results:  []result{result4(implies), result1(satisfiable)},
	}
}

// formula has two clauses a variable, which is past the point where random ones can be satisfied.
func formula(r *rand.Rand, scale float64) Facts {
	facts, n, signs := Facts{}, scaled(200, scale, 3), []string{"Pos", "Neg"}
	for range 2 * n {
		facts.add("Clause", signs[r.IntN(2)], fmt.Sprint("x", r.IntN(n)), signs[r.IntN(2)], fmt.Sprint("x", r.IntN(n)))
	}
	return facts
}
