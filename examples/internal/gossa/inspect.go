package gossa

import (
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"iter"

	"golang.org/x/tools/go/ssa"
)

// Instructions yields every instruction of the functions.
func Instructions(functions ...*ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, f := range functions {
			for _, b := range f.Blocks {
				for _, instruction := range b.Instrs {
					if !yield(instruction) {
						return
					}
				}
			}
		}
	}
}

// Entries returns the blocks where control enters f: the first, and the one where it
// resumes after a recovered panic, if it has one.
func Entries(f *ssa.Function) []*ssa.BasicBlock {
	switch {
	case f.Blocks == nil:
		return nil
	case f.Recover == nil:
		return []*ssa.BasicBlock{f.Blocks[0]}
	}
	return []*ssa.BasicBlock{f.Blocks[0], f.Recover}
}

// IsComparison reports whether op is one of == != < <= > >=.
func IsComparison(op token.Token) bool { return op.Precedence() == token.EQL.Precedence() }

// IsConstantCase reports whether the comparison is a case of a switch on a constant, such
// as runtime.GOOS, whose fixed outcome is no news.
func IsConstantCase(test *ssa.BinOp) bool {
	_, constantTag := test.X.(*ssa.Const)
	_, constantCase := test.Y.(*ssa.Const)
	syntax := test.Parent().Syntax()
	if !constantTag || !constantCase || syntax == nil {
		return false
	}
	for node := range ast.Preorder(syntax) {
		if written, ok := node.(*ast.BinaryExpr); ok && written.OpPos == test.Pos() {
			return false
		}
	}
	return true
}

// An Integer is the shape of an integer type.
type Integer struct {
	Bits   int64
	Signed bool
}

var sizes = types.SizesFor("gc", build.Default.GOARCH)

// IntegerOf returns the shape that t has under the current GOARCH, if it is an integer type.
func IntegerOf(t types.Type) (Integer, bool) {
	basic, ok := t.Underlying().(*types.Basic)
	if !ok || basic.Info()&types.IsInteger == 0 {
		return Integer{}, false
	}
	return Integer{8 * sizes.Sizeof(types.Default(basic)), basic.Info()&types.IsUnsigned == 0}, true
}
