package published

import (
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// editDistance finds every cost of aligning two strings by insertions and deletions, and
// then the least. The rules are from tests/example/edit_distance in Soufflé (UPL-1.0).
func editDistance() *Program {
	var (
		string1, string2 = rel.New2("String1", number, symbol), rel.New2("String2", number, symbol)
		end1, end2       = rel.New1("End1", number), rel.New1("End2", number)
		notEnd1, notEnd2 = rel.New1("NotEnd1", number), rel.New1("NotEnd2", number)
		match, distance  = rel.New3("Match", number, number, number), rel.New1("Result", number)
		least, notLeast  = rel.New3("MinMatch", number, number, number), rel.New3("NotMinMatch", number, number, number)

		p, q, i, j = numberVar("p"), numberVar("q"), numberVar("i"), numberVar("j")
		e, f, s, t = numberVar("e"), numberVar("f"), numberVar("s"), numberVar("t")
		a          = symbolVar("a")
	)
	return &Program{
		Name: "edit_distance",
		Want: workload.Answer{Size: 12_322, Check: 26_476_741_376_348},
		Rules: rule.Set{
			rule.Named("notEnd1").When(string1.At(p, anySymbol), string1.At(q, anySymbol), rule.Lt(p, q)).Then(notEnd1.At(p)),
			rule.Named("end1").When(string1.At(p, anySymbol), rule.Not(notEnd1.At(p))).Then(end1.At(p)),
			rule.Named("notEnd2").When(string2.At(p, anySymbol), string2.At(q, anySymbol), rule.Lt(p, q)).Then(notEnd2.At(p)),
			rule.Named("end2").When(string2.At(p, anySymbol), rule.Not(notEnd2.At(p))).Then(end2.At(p)),
			rule.Named("start").Then(match.At(zero, zero, zero)),
			rule.Named("keep").
				When(end1.At(e), rule.Lt(i, e), end2.At(f), rule.Lt(j, f), match.At(i, j, s), string1.At(plus1(i), a), string2.At(plus1(j), a)).
				Then(match.At(plus1(i), plus1(j), s)),
			rule.Named("delete").
				When(end1.At(e), rule.Lt(i, e), end2.At(f), rule.Le(j, f), match.At(i, j, s)).
				Then(match.At(plus1(i), j, plus1(s))),
			rule.Named("insert").
				When(end1.At(e), rule.Le(i, e), end2.At(f), rule.Lt(j, f), match.At(i, j, s)).
				Then(match.At(i, plus1(j), plus1(s))),
			rule.Named("notLeast").When(match.At(i, j, s), match.At(i, j, t), rule.Lt(t, s)).Then(notLeast.At(i, j, s)),
			rule.Named("least").When(match.At(i, j, s), rule.Not(notLeast.At(i, j, s))).Then(least.At(i, j, s)),
			rule.Named("result").When(end1.At(e), end2.At(f), least.At(e, f, s)).Then(distance.At(s)),
		},
		generate: twoStrings,
		inputs:   []input{input2(string1), input2(string2)},
		results:  []result{result3(least), result1(distance)},
	}
}

func twoStrings(r *rand.Rand, scale float64) Facts {
	facts, letters := Facts{}, []string{"a", "c", "g", "t"}
	for i := range scaled(110, scale, 3) {
		facts.add("String1", i+1, letters[r.IntN(len(letters))])
		facts.add("String2", i+1, letters[r.IntN(len(letters))])
	}
	return facts
}
