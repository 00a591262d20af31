package published

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rule"
)

// scalar is Soufflé's symbol and number.
type scalar interface{ string | int32 }

var (
	symbol, number       = lattice.Discrete[string](), lattice.Discrete[int32]()
	anySymbol, anyNumber = rule.Any[string](), rule.Any[int32]()
	zero, one            = rule.Const[int32](0), rule.Const[int32](1)
)

func symbolVar(name string) rule.Var[string] { return rule.NewVar[string](name) }
func numberVar(name string) rule.Var[int32]  { return rule.NewVar[int32](name) }

func plus1(n rule.Term[int32]) rule.Term[int32]  { return rule.Add(n, one) }
func minus1(n rule.Term[int32]) rule.Term[int32] { return rule.Sub(n, one) }
