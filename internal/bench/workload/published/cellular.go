package published

import (
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// cellularAutomata runs a one-dimensional automaton, with a fact for each cell at each
// time. The rules are from tests/example/cellular_automata in Soufflé (UPL-1.0).
func cellularAutomata() *Program {
	var (
		blank, length, last = rel.New1("default", number), rel.New1("parameters", number), rel.New1("terminate", number)
		values, transition  = rel.New2("values", number, number), rel.New4("transition", number, number, number, number)
		indices, element    = rel.New1("indices", number), rel.New2("element", number, number)
		left, right         = rel.New2("left", number, number), rel.New2("right", number, number)
		neighbourhood       = rel.New4("neighbourhood", number, number, number, number)
		prev, next          = rel.New3("prev", number, number, number), rel.New3("next", number, number, number)
		cell, environment   = rel.New3("cell", number, number, number), rel.New5("environment", number, number, number, number, number)

		t, i, x, l, c, r = numberVar("t"), numberVar("i"), numberVar("x"), numberVar("l"), numberVar("c"), numberVar("r")

		inRow           = element.At(i, anyNumber)
		isFirst, isLast = rule.Not(element.At(minus1(i), anyNumber)), rule.Not(element.At(plus1(i), anyNumber))
	)
	return &Program{
		Name: "cellular_automata",
		Want: workload.Answer{Size: 144_360, Check: 310_210_860_349_057},
		Rules: rule.Set{
			rule.Named("firstIndex").Then(indices.At(zero)),
			rule.Named("nextIndex").When(indices.At(i), length.At(l), rule.Ge(i, zero), rule.Lt(plus1(i), l)).Then(indices.At(plus1(i))),
			rule.Named("unset").When(indices.At(i), rule.Not(values.At(i, anyNumber)), blank.At(x)).Then(element.At(i, x)),
			rule.Named("set").When(indices.At(i), values.At(i, x)).Then(element.At(i, x)),
			rule.Named("noLeft").When(isFirst, inRow, blank.At(x)).Then(left.At(i, x)),
			rule.Named("left").When(element.At(minus1(i), x), inRow).Then(left.At(i, x)),
			rule.Named("noRight").When(isLast, inRow, blank.At(x)).Then(right.At(i, x)),
			rule.Named("right").When(element.At(plus1(i), x), inRow).Then(right.At(i, x)),
			rule.Named("neighbourhood").When(left.At(i, l), element.At(i, c), right.At(i, r)).Then(neighbourhood.At(i, l, c, r)),

			rule.Named("noPrev").When(isFirst, cell.At(t, i, anyNumber), blank.At(x)).Then(prev.At(t, i, x)),
			rule.Named("prev").When(cell.At(t, minus1(i), x), inRow).Then(prev.At(t, i, x)),
			rule.Named("noNext").When(isLast, cell.At(t, i, anyNumber), blank.At(x)).Then(next.At(t, i, x)),
			rule.Named("next").When(cell.At(t, plus1(i), x), inRow).Then(next.At(t, i, x)),
			rule.Named("start").When(element.At(i, x)).Then(cell.At(zero, i, x)),
			rule.Named("step").
				When(rule.Not(last.At(t)), environment.At(t, i, l, c, r), transition.At(l, c, r, x)).
				Then(cell.At(plus1(t), i, x)),
			rule.Named("environment").When(prev.At(t, i, l), cell.At(t, i, c), next.At(t, i, r)).Then(environment.At(t, i, l, c, r)),
		},
		generate: rule110,
		inputs:   []input{input1(blank), input1(length), input1(last), input2(values), input4(transition)},
		results:  []result{result3(cell), result5(environment), result4(neighbourhood)},
	}
}

func rule110(r *rand.Rand, scale float64) Facts {
	facts, width := Facts{}, scaled(120, scale, 3)
	facts.add("default", 0)
	facts.add("parameters", width)
	facts.add("terminate", 5*width)
	for i := range width {
		if r.IntN(2) == 0 {
			facts.add("values", i, 1)
		}
	}
	for bits := range 8 {
		facts.add("transition", bits>>2, bits>>1&1, bits&1, 110>>bits&1)
	}
	return facts
}
