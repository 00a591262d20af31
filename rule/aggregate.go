package rule

import (
	"cmp"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/lattice"
)

// Count binds n to the number of ways to satisfy body, which may be 0.
//
// As in every aggregate, the variables that the rule binds outside it are its
// group, and it ranges over the distinct bindings of everything inside, [Any]
// included. The relations inside cannot depend on the rule's heads.
func Count[N constraints.Integer](n Var[N], body ...Premise) Premise {
	return aggregate("Count", kernel.Count[N], n, Const(struct{}{}), body)
}

// Sum binds total to the sum of t over the ways to satisfy body, or to 0 if
// there are none. A sum that does not fit is solve.ErrOverflow. See [Count] for
// groups.
func Sum[T lattice.Number](total Var[T], t Term[T], body ...Premise) Premise {
	return aggregate("Sum", kernel.Sum[T], total, t, body)
}

// Min binds least to the least t over the ways to satisfy body, and fails if
// there are none. See [Count] for groups.
func Min[T cmp.Ordered](least Var[T], t Term[T], body ...Premise) Premise {
	return aggregate("Min", func() kernel.Reducer { return kernel.Extreme[T](false) }, least, t, body)
}

// Max binds greatest to the greatest t over the ways to satisfy body, and
// fails if there are none. See [Count] for groups.
func Max[T cmp.Ordered](greatest Var[T], t Term[T], body ...Premise) Premise {
	return aggregate("Max", func() kernel.Reducer { return kernel.Extreme[T](true) }, greatest, t, body)
}

// Fold binds result to start, passed through step with the value of t for each
// way to satisfy body. The order of the values is unspecified and must not
// matter to step, which must not modify its arguments. It does matter to the rounding
// of floating-point addition, so add with [Sum]. See [Count] for groups.
func Fold[R, T any](result Var[R], start R, step func(R, T) R, t Term[T], body ...Premise) Premise {
	fold := aggregate("Fold", func() kernel.Reducer { return kernel.Fold(start, step) }, result, t, body)
	hide.Open(fold).User, hide.Open(fold).Start = ir.User(step), vec.One(start)
	return fold
}

func aggregate(name string, newReducer func() kernel.Reducer, result, t termOpener, body []Premise) Premise {
	return newPremise(ir.Premise{
		Kind: ir.Aggregate, Name: name, NewReducer: newReducer, Args: terms(result, t), Body: premises(body...),
	})
}
