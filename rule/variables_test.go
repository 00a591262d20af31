package rule_test

import (
	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rule"
)

var (
	x, y, z, n = kit.Var("x"), kit.Var("y"), kit.Var("z"), kit.Var("n")
	one, two   = rule.Const(1), rule.Const(2)

	item, out, link = kit.Unary("item"), kit.Unary("out"), kit.Binary("link")
	set, sets       = rule.NewVar[lattice.Set[int]]("set"), lattice.PowerSet[int]()
)
