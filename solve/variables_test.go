package solve_test

import (
	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	x, y, z = kit.Var("x"), kit.Var("y"), kit.Var("z")
	k, m, n = kit.Var("k"), kit.Var("m"), kit.Var("n")
	set     = rule.NewVar[lattice.Set[int]]("set")
	sets    = lattice.PowerSet[int]()
	one     = rule.Const(1)

	paths = solve.MustCompile(rule.Set{kit.Relax})
)

// Names for the vertices of small graphs.
const (
	a = iota + 1
	b
	c
)

// Reachability along links.
var (
	link, reach = kit.Binary("link"), kit.Unary("reach")
	spread      = rule.Named("spread").When(reach.At(x), link.At(x, y)).Then(reach.At(y))
)
