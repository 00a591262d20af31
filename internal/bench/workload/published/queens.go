package published

import (
	"math"
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// placement is a list of queens, as a byte for the column and one for the row of each.
// It stands for the authors' nested records.
type placement string

func place(x, y int32, rest placement) placement { return placement([]byte{byte(x), byte(y)}) + rest }

func (p placement) column() int32   { return int32(p[0]) }
func (p placement) row() int32      { return int32(p[1]) }
func (p placement) rest() placement { return p[2:] }

// queens finds every placement of queens that do not attack each other. The rules are from
// tests/evaluation/inline_nqueens in Soufflé (UPL-1.0), with the inline relations expanded,
// and with a Let for each field that a record pattern binds.
func queens() *Program {
	var (
		list                 = lattice.Discrete[placement]()
		size, upToSize       = rel.New1("size", number), rel.New1("up_to_size", number)
		compatible, solution = rel.New2("compatible", list, number), rel.New1("solution", list)

		px, py, hx, hy, n = numberVar("px"), numberVar("py"), numberVar("hx"), numberVar("hy"), numberVar("n")
		ps, hs, tail      = rule.NewVar[placement]("ps"), rule.NewVar[placement]("hs"), rule.NewVar[placement]("tail")
	)
	matching := func(whole rule.Var[placement], x, y rule.Var[int32]) []rule.Premise {
		return []rule.Premise{
			compatible.At(whole, n),
			rule.Let(x, rule.Call1(placement.column, whole)),
			rule.Let(y, rule.Call1(placement.row, whole)),
			rule.Let(tail, rule.Call1(placement.rest, whole)),
		}
	}
	return &Program{
		Name: "nqueens",
		Want: workload.Answer{Size: 2638, Check: 503_251_213_496},
		Rules: rule.Set{
			rule.Named("solution").When(compatible.At(ps, n), size.At(n)).Then(solution.At(ps)),
			rule.Named("one").Then(upToSize.At(one)),
			rule.Named("count").When(upToSize.At(n), rule.Not(size.At(n))).Then(upToSize.At(plus1(n))),
			rule.Named("single").
				When(upToSize.At(px), upToSize.At(py)).
				Then(compatible.At(rule.Call3(place, px, py, rule.Const[placement]("")), one)),
			rule.Named("extend").
				When(rule.Ne(rule.Sub(px, hx), rule.Sub(py, hy)), rule.Ne(rule.Sub(hx, px), rule.Sub(py, hy))).
				When(upToSize.At(px), upToSize.At(py), upToSize.At(hx), upToSize.At(hy), rule.Ne(px, hx), rule.Ne(py, hy)).
				When(matching(ps, px, py)...).
				When(matching(hs, hx, hy)...).
				When(rule.Gt(px, hx)).
				Then(compatible.At(rule.Call3(place, px, py, hs), plus1(n))),
		},
		generate: board,
		inputs:   []input{input1(size)},
		results:  []result{result1(solution), result2(compatible)},
	}
}

// board grows by a column for each thirtyfold of work.
func board(_ *rand.Rand, scale float64) Facts {
	facts := Facts{}
	facts.add("size", max(1, 6+int(math.Round(math.Log(scale)/math.Log(30)))))
	return facts
}
