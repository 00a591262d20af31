package main

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

func prepare(code *gossa.Code) (*solve.Solver, func() []gossa.Finding) {
	s := program.New()
	for _, f := range code.Functions {
		for _, b := range gossa.Entries(f) {
			entry.Insert(s, b)
		}
		for _, b := range f.Blocks {
			for _, next := range b.Succs {
				edge.Insert(s, b, next)
			}
		}
	}
	return s, func() []gossa.Finding { return findings(s) }
}

func findings(s *solve.Solver) (found []gossa.Finding) {
	for b, parent := range immediate.All(s) {
		role := ""
		if loopHead.Has(s, b) {
			role = "heads a loop and "
		}
		found = append(found, gossa.Findingf(position(b), "%s: block %d (%s) %sis immediately dominated by %d (%s)",
			b.Parent().Name(), b.Index, b.Comment, role, parent.Index, parent.Comment))
	}
	return found
}

func position(b block) token.Pos {
	for _, instruction := range b.Instrs {
		// A phi has the position of its variable's declaration.
		if _, isPhi := instruction.(*ssa.Phi); !isPhi && instruction.Pos().IsValid() {
			return instruction.Pos()
		}
	}
	return b.Parent().Pos()
}
