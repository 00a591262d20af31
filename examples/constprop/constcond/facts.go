package constcond

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

// NewSolver returns a solver that holds the facts of the functions, ready to solve.
func NewSolver(functions []*ssa.Function) *solve.Solver {
	s := program.New()
	for _, f := range functions {
		for _, b := range gossa.Entries(f) {
			reached.Insert(s, b)
		}
	}
	for instruction := range gossa.Instructions(functions...) {
		insert(s, instruction)
	}
	return s
}

func insert(s *solve.Solver, instruction ssa.Instruction) {
	b := instruction.Block()
	switch i := instruction.(type) {
	case *ssa.Jump:
		jump.Insert(s, b, b.Succs[0])
	case *ssa.If:
		branch.Insert(s, b, b.Succs[0], operand(s, i.Cond), truth(true))
		branch.Insert(s, b, b.Succs[1], i.Cond, truth(false))
	case ssa.Value:
		switch from := inputs(i); {
		case from == nil:
		case isPhi(i):
			for k, x := range from {
				phi.Insert(s, b.Preds[k], b, i, operand(s, x))
			}
		case len(from) == 1:
			unary.Insert(s, b, i, operand(s, from[0]))
		default:
			binary.Insert(s, b, i, operand(s, from[0]), operand(s, from[1]))
		}
	}
}

func isPhi(v ssa.Value) bool {
	_, ok := v.(*ssa.Phi)
	return ok
}

// operand returns v, after giving it a value if no rule will.
func operand(s *solve.Solver, v ssa.Value) ssa.Value {
	if c, ok := v.(*ssa.Const); ok {
		value.Insert(s, v, known(c.Value, c.Type()))
	} else if inputs(v) == nil {
		value.Insert(s, v, varying)
	}
	return v
}

// inputs returns what the rules compute v from, or nil if they do not.
func inputs(v ssa.Value) []ssa.Value {
	if !followed(v.Type()) {
		return nil
	}
	switch v := v.(type) {
	case *ssa.Phi:
		return v.Edges
	case *ssa.BinOp:
		return []ssa.Value{v.X, v.Y}
	case *ssa.UnOp:
		if v.Op != token.MUL && v.Op != token.ARROW {
			return []ssa.Value{v.X}
		}
	case *ssa.ChangeType:
		return []ssa.Value{v.X}
	case *ssa.Convert:
		if _, ok := gossa.IntegerOf(v.Type()); ok {
			return []ssa.Value{v.X}
		}
	}
	return nil
}
