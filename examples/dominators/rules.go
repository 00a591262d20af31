package main

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type (
	block  = *ssa.BasicBlock
	blocks = lattice.Set[block]
)

var (
	aBlock = lattice.Discrete[block]()

	entry = rel.New1("entry", aBlock)
	edge  = rel.New2("edge", aBlock, aBlock)

	// Under Dual, the sets that arrive along different edges are intersected.
	dominators = rel.New2("dominators", aBlock, lattice.Dual(lattice.PowerSet[block]()))
	// No two blocks have the same dominators, so a finished set names its block.
	owner     = rel.New2("owner", lattice.Discrete[blocks](), aBlock)
	immediate = rel.New2("immediate", aBlock, aBlock)
	loopHead  = rel.New1("loopHead", aBlock)

	a, b = rule.NewVar[block]("a"), rule.NewVar[block]("b")
	set  = rule.NewVar[blocks]("set")

	program = solve.MustCompile(rule.Set{
		rule.Named("entry").When(entry.At(b)).Then(dominators.At(b, rule.Call1(lattice.Singleton, b))),
		rule.Named("edge").When(dominators.At(a, set), edge.At(a, b)).
			Then(dominators.At(b, rule.Call2(blocks.With, set, b))),

		rule.Named("owner").When(dominators.At(b, set)).Then(owner.At(set, b)),
		rule.Named("immediate").When(dominators.At(b, set), owner.At(rule.Call2(blocks.Without, set, b), a)).
			Then(immediate.At(b, a)),
		rule.Named("loop").When(edge.At(a, b), dominators.At(a, set), rule.If2(blocks.Has, set, b)).
			Then(loopHead.At(b)),
	})
)
