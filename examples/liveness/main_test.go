package main

import (
	"slices"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/examples/internal/gossa/gossatest"
)

func TestStandardPackages(t *testing.T) { compareWithSearch(t, gossatest.Standard(t, command.Mode)) }
func TestRandomFunctions(t *testing.T)  { compareWithSearch(t, gossatest.Random(t, command.Mode, 100)) }

func compareWithSearch(t *testing.T, code *gossa.Code) {
	s := gossatest.Solve(t, command, code)
	outcomes := map[bool]int{}
	for instruction := range gossa.Instructions(code.Functions...) {
		store, ok := instruction.(*ssa.Store)
		if !ok {
			continue
		}
		if v, ok := store.Addr.(*ssa.Alloc); ok && !v.Heap && tracked(v) {
			dead := !isRead(v, after(store), map[*ssa.BasicBlock]bool{})
			outcomes[dead]++
			if deadWrite.Has(s, store, v) != dead {
				t.Errorf("%v: the write to %s is dead: %t, want %t", code.Program.Fset.Position(store.Pos()), v.Comment, !dead, dead)
			}
		}
	}
	if outcomes[true] == 0 || outcomes[false] == 0 {
		t.Errorf("compared %d dead and %d live writes, want some of each", outcomes[true], outcomes[false])
	}
}

func after(store *ssa.Store) []ssa.Instruction {
	all := store.Block().Instrs
	return all[slices.Index(all, ssa.Instruction(store))+1:]
}

// isRead searches forwards from the tail of a block, where the rules work backwards.
func isRead(v *ssa.Alloc, tail []ssa.Instruction, seen map[*ssa.BasicBlock]bool) bool {
	for _, instruction := range tail {
		switch i := instruction.(type) {
		case *ssa.UnOp:
			if i.X == v {
				return true
			}
		case *ssa.Store:
			if i.Addr == v {
				return false
			}
		case *ssa.Alloc:
			if i == v {
				return false
			}
		}
	}
	for _, b := range tail[0].Block().Succs {
		if !seen[b] {
			seen[b] = true
			if isRead(v, b.Instrs, seen) {
				return true
			}
		}
	}
	return false
}

func TestSample(t *testing.T) {
	gossatest.CheckSample(t, command,
		"sample.go:4:8: the value assigned to err is never read",
		"sample.go:15:2: the value assigned to previous is never read")
}
