package published

import (
	"math/rand/v2"
	"strings"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// earley recognizes a string of a context-free grammar. The rules are from
// tests/example/earley in Soufflé (UPL-1.0).
func earley() *Program {
	var (
		prod, text              = rel.New3("Prod", number, number, symbol), rel.New2("String", number, symbol)
		endProd, notEndProd     = rel.New2("EndProd", number, number), rel.New2("NotEndProd", number, number)
		endString, notEndString = rel.New1("EndString", number), rel.New1("NotEndString", number)
		state, accept           = rel.New4("State", number, number, number, number), rel.New1("Accept", symbol)

		c, d, j, k = numberVar("c"), numberVar("d"), numberVar("j"), numberVar("k")
		p, q, x, y = numberVar("p"), numberVar("q"), numberVar("x"), numberVar("y")
		a, n       = symbolVar("a"), symbolVar("n")
	)
	return &Program{
		Name: "earley",
		Want: workload.Answer{Size: 147_275, Check: 316_216_774_411_275},
		Rules: rule.Set{
			rule.Named("notEndProd").When(prod.At(x, p, anySymbol), prod.At(x, q, anySymbol), rule.Lt(p, q)).Then(notEndProd.At(x, p)),
			rule.Named("endProd").When(prod.At(x, p, anySymbol), rule.Not(notEndProd.At(x, p))).Then(endProd.At(x, plus1(p))),
			rule.Named("notEndString").When(text.At(c, anySymbol), text.At(d, anySymbol), rule.Lt(c, d)).Then(notEndString.At(c)),
			rule.Named("endString").When(text.At(c, anySymbol), rule.Not(notEndString.At(c))).Then(endString.At(plus1(c))),
			rule.Named("start").Then(state.At(one, one, one, one)),
			rule.Named("predict").When(state.At(c, y, p, anyNumber), prod.At(x, zero, n), prod.At(y, p, n)).Then(state.At(c, x, one, c)),
			rule.Named("scan").When(text.At(c, a), state.At(c, x, p, j), prod.At(x, p, a)).Then(state.At(plus1(c), x, plus1(p), j)),
			rule.Named("complete").
				When(state.At(c, y, q, k), endProd.At(y, q), prod.At(y, zero, n), state.At(k, x, p, j), prod.At(x, p, n)).
				Then(state.At(c, x, plus1(p), j)),
			rule.Named("accept").When(state.At(c, one, q, one), endString.At(c), endProd.At(one, q)).Then(accept.At(rule.Const("Yes"))),
		},
		generate: expression,
		inputs:   []input{input3(prod), input2(text)},
		results:  []result{result4(state), result1(accept)},
	}
}

// expression is arithmetic with some brackets, in a grammar that has no precedence.
func expression(r *rand.Rand, scale float64) Facts {
	facts := Facts{}
	for x, production := range []string{"S E", "E E + E", "E E * E", "E ( E )", "E a", "E b"} {
		for slot, name := range strings.Fields(production) {
			facts.add("Prod", x+1, slot, name)
		}
	}
	text := []byte{"ab"[r.IntN(2)]}
	for range scaled(240, scale, 3) {
		text = append(text, "+*"[r.IntN(2)])
		if r.IntN(5) == 0 {
			text = append(text, "(a+b)"...)
		} else {
			text = append(text, "ab"[r.IntN(2)])
		}
	}
	for i, letter := range text {
		facts.add("String", i+1, string(letter))
	}
	return facts
}
