package main

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

func prepare(code *gossa.Code) (*solve.Solver, func() []gossa.Finding) {
	s := program.New()
	for _, f := range code.Functions {
		insertFlow(s, f, insertAccesses(s, f))
	}
	return s, func() []gossa.Finding { return findings(s) }
}

// insertAccesses returns the instructions that read or write a variable.
func insertAccesses(s *solve.Solver, f *ssa.Function) map[ssa.Instruction]bool {
	accesses := map[ssa.Instruction]bool{}
	for _, v := range f.Locals {
		if !tracked(v) {
			continue
		}
		// A declaration writes the zero value, each time round a loop.
		for _, use := range append([]ssa.Instruction{v}, *v.Referrers()...) {
			accesses[use] = true
			if isLoad(use) {
				reads.Insert(s, use, v)
			} else {
				writes.Insert(s, use, v)
			}
		}
	}
	return accesses
}

// tracked reports whether v is only ever loaded and stored as a whole. What is read after
// a recovered panic may be read after any instruction, so it is not tracked either.
func tracked(v *ssa.Alloc) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		if store, ok := use.(*ssa.Store); ok {
			return store.Val == v
		}
		return !isLoad(use) || use.Block() == v.Parent().Recover
	})
}

func isLoad(instruction ssa.Instruction) bool {
	op, ok := instruction.(*ssa.UnOp)
	return ok && op.Op == token.MUL
}

// insertFlow links the first instruction of each block and the accesses.
func insertFlow(s *solve.Solver, f *ssa.Function, accesses map[ssa.Instruction]bool) {
	for _, b := range f.Blocks {
		last := b.Instrs[0]
		for _, instruction := range b.Instrs[1:] {
			if accesses[instruction] {
				next.Insert(s, last, instruction)
				last = instruction
			}
		}
		for _, successor := range b.Succs {
			next.Insert(s, last, successor.Instrs[0])
		}
	}
}

func findings(s *solve.Solver) (found []gossa.Finding) {
	for write, v := range deadWrite.All(s) {
		if store, ok := write.(*ssa.Store); ok && !implicit(store, v) {
			found = append(found, gossa.Findingf(store.Pos(), "the value assigned to %s is never read", v.Comment))
		}
	}
	return found
}

// implicit reports whether the store is no assignment in the source: it is to a temporary,
// or it binds a parameter, or a type switch's variable in a clause that ignores it.
func implicit(store *ssa.Store, v *ssa.Alloc) bool {
	_, isParameter := store.Val.(*ssa.Parameter)
	declares := store.Pos() == v.Pos()
	return !token.IsIdentifier(v.Comment) || v.Comment == "_" || !v.Pos().IsValid() ||
		declares && (store.Val.Pos() == v.Pos() && isParameter || !slices.ContainsFunc(*v.Referrers(), isLoad))
}
