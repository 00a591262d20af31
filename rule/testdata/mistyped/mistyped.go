// Package mistyped has a type error on each line that says so, and on no other.
package mistyped

import (
	"cmp"
	"strings"

	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	. "github.com/fpop/fpop/rule/testdata/typed"
)

var (
	_ = Edge.At(U, V, W)
	_ = Edge.At(U, D, W) // wrong
	_ = Edge.At(U, V)    // wrong

	_ = DistTo.At(U, rule.Const[Km](0))
	_ = DistTo.At(U, rule.Const(0))      // wrong
	_ = DistTo.At(rule.Any[string](), D) // wrong

	_ = rule.Add(D, W)
	_ = rule.Add(D, U) // wrong
	_ = rule.Add(U, V) // wrong

	_ = rule.Lt(U, V)
	_ = rule.Eq(U, D) // wrong

	_ = rule.Let(D, rule.Add(W, W))
	_ = rule.Let(rule.Add(W, W), D) // wrong

	_ = rule.Call1(func(City) Km { return 0 }, U)
	_ = rule.Call1(func(City) Km { return 0 }, D) // wrong

	_ = rule.Then(DistTo.At(U, D))
	_ = rule.Then(rule.Not(DistTo.At(U, D))) // wrong

	_ = order.By(AddDist, D, cmp.Compare)
	_ = order.By(AddDist, D, strings.Compare) // wrong
)
