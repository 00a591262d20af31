package main

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/lattice"
)

// at returns the bounds of v in block b. They are empty if it never has a value there.
func (a *analysis) at(b *ssa.BasicBlock, v ssa.Value) span {
	if i, ok := bounds.Get(a.s, a.scopes[b].of(v)); ok {
		return i
	}
	if _, defined := v.(ssa.Instruction); defined {
		return span{}
	}
	return evident(v)
}

func (a *analysis) findings() (found []gossa.Finding) {
	for b := range a.scopes {
		for _, instruction := range b.Instrs {
			switch i := instruction.(type) {
			case *ssa.BinOp:
				found = append(found, a.comparison(i)...)
			case *ssa.Index:
				found = append(found, a.index(i, i.X.Type(), i.Index)...)
			case *ssa.IndexAddr:
				if pointer, ok := i.X.Type().Underlying().(*types.Pointer); ok {
					found = append(found, a.index(i, pointer.Elem(), i.Index)...)
				}
			case *ssa.Return:
				found = append(found, a.results(i)...)
			}
		}
	}
	return found
}

func (a *analysis) comparison(test *ssa.BinOp) []gossa.Finding {
	if !gossa.IsComparison(test.Op) || !isInteger(test.X) || gossa.IsConstantCase(test) {
		return nil
	}
	x, y := a.at(test.Block(), test.X), a.at(test.Block(), test.Y)
	canHold, canFail := !assume(x, test.Op, y).Empty(), !assume(x, negated[test.Op], y).Empty()
	if canHold == canFail {
		return nil
	}
	return []gossa.Finding{gossa.Findingf(test.Pos(), "%v %v %v is always %t", x, test.Op, y, canHold)}
}

func (a *analysis) index(access ssa.Instruction, indexed types.Type, index ssa.Value) []gossa.Finding {
	array, ok := indexed.Underlying().(*types.Array)
	if !ok || !isVariable(index) {
		return nil
	}
	got, valid := a.at(access.Block(), index), lattice.Between(0, array.Len()-1)
	how := "always"
	if inside := got.Intersect(valid); got.Empty() || !inside.Empty() && inside != got {
		return nil
	} else if inside.Empty() {
		how = "never"
	}
	return []gossa.Finding{gossa.Findingf(access.Pos(), "index in %v is %s within an array of %d", got, how, array.Len())}
}

func (a *analysis) results(exit *ssa.Return) (found []gossa.Finding) {
	for k, result := range exit.Results {
		if !isVariable(result) {
			continue
		}
		if got := a.at(exit.Block(), result); !got.Empty() && got != evident(result) {
			found = append(found, gossa.Findingf(exit.Pos(), "result %d is in %v", k+1, got))
		}
	}
	return found
}

func isVariable(v ssa.Value) bool {
	_, isConstant := v.(*ssa.Const)
	return !isConstant && isInteger(v)
}
