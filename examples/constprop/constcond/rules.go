package constcond

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type knowledge = lattice.Constant[literal]

var (
	block    = lattice.Discrete[*ssa.BasicBlock]()
	register = lattice.Discrete[ssa.Value]()

	jump   = rel.New2("jump", block, block)
	branch = rel.New4("branch", block, block, register, lattice.Discrete[knowledge]()) // from, to, if this is that
	unary  = rel.New3("unary", block, register, register)
	binary = rel.New4("binary", block, register, register, register)
	phi    = rel.New4("phi", block, block, register, register) // from, to, result, operand

	// These begin with the entry blocks, the literals, and Varying for what is not followed.
	reached = rel.New1("reached", block)
	value   = rel.New2("value", register, lattice.Flat[literal]())
	taken   = rel.New2("taken", block, block)

	a, b    = rule.NewVar[*ssa.BasicBlock]("a"), rule.NewVar[*ssa.BasicBlock]("b")
	v, x, y = rule.NewVar[ssa.Value]("v"), rule.NewVar[ssa.Value]("x"), rule.NewVar[ssa.Value]("y")
	c, d    = rule.NewVar[knowledge]("c"), rule.NewVar[knowledge]("d")

	program = solve.MustCompile(rule.Set{
		// Varying is above both true and false, so it reaches both thresholds.
		rule.Named("take").
			When(reached.At(a), rule.Or(jump.At(a, b), rule.And(branch.At(a, b, x, c), value.At(x, rule.Threshold(c))))).
			Then(taken.At(a, b), reached.At(b)),

		rule.Named("phi").When(taken.At(a, b), phi.At(a, b, v, x), value.At(x, c)).Then(value.At(v, c)),
		rule.Named("unary").When(reached.At(b), unary.At(b, v, x), value.At(x, c)).
			Then(value.At(v, rule.Call2(foldUnary, v, c))),
		rule.Named("binary").When(reached.At(b), binary.At(b, v, x, y), value.At(x, c), value.At(y, d)).
			Then(value.At(v, rule.Call3(foldBinary, v, c, d))),
	})
)
