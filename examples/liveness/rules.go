package main

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	point    = lattice.Discrete[ssa.Instruction]()
	variable = lattice.Discrete[*ssa.Alloc]()

	next   = rel.New2("next", point, point)
	reads  = rel.New2("reads", point, variable)
	writes = rel.New2("writes", point, variable)

	liveBefore = rel.New2("liveBefore", point, variable)
	liveAfter  = rel.New2("liveAfter", point, variable)
	deadWrite  = rel.New2("deadWrite", point, variable)

	p, q = rule.NewVar[ssa.Instruction]("p"), rule.NewVar[ssa.Instruction]("q")
	v    = rule.NewVar[*ssa.Alloc]("v")

	program = solve.MustCompile(rule.Set{
		rule.Named("read").When(reads.At(p, v)).Then(liveBefore.At(p, v)),
		rule.Named("back").When(liveBefore.At(q, v), next.At(p, q)).Then(liveAfter.At(p, v)),
		rule.Named("through").When(liveAfter.At(p, v), rule.Not(writes.At(p, v))).Then(liveBefore.At(p, v)),
		rule.Named("dead").When(writes.At(p, v), rule.Not(liveAfter.At(p, v))).Then(deadWrite.At(p, v)),
	})
)
