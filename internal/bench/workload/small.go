package workload

import (
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Liveness finds the variables that are live before each point of a function, from
// flow(point, next), use(point, variable) and def(point, variable).
func Liveness() Rules {
	flow, use, def, live := newPairs("flow"), newPairs("use"), newPairs("def"), newPairs("live")
	return Rules{solve.MustCompile(rule.Set{
		rule.Named("use").When(use.At(p, x)).Then(live.At(p, x)),
		rule.Named("flow").When(live.At(q, x), flow.At(p, q), rule.Not(def.At(p, x))).Then(live.At(p, x)),
	}), insertPairs(flow, use, def), size(live.Len)}
}

// SmallFunction returns an input of 50 rows for [Liveness].
func SmallFunction(seed uint64) Input {
	const points, jumps, accesses, variables = 18, 3, 15, 6
	r := new(splitMix(seed))
	flow, use, def := r.pairs(jumps, points), &Table{Width: 2}, &Table{Width: 2}
	for p := range int32(points - 1) {
		flow.Add(p, p+1)
	}
	for range accesses {
		use.Add(r.below(points), r.below(variables))
		def.Add(r.below(points), r.below(variables))
	}
	return Input{"flow": flow, "use": use, "def": def}
}
