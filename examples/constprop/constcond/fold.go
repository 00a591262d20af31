package constcond

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/lattice"
)

// A literal is a constant.Value in a form that == compares. It holds a bool, a string,
// an int64 or, only above the range of that, a uint64.
type literal struct{ value any }

// longestString keeps repeated doubling from exhausting memory.
const longestString = 1 << 12

var varying = lattice.Varying[literal]()

func (l literal) exact() constant.Value {
	if n, ok := l.value.(uint64); ok {
		return constant.MakeUint64(n)
	}
	return constant.Make(l.value)
}

func (l literal) String() string { return l.exact().String() }

func truth(b bool) knowledge { return lattice.Known(literal{b}) }

// followed reports whether t is an integer, boolean or string type.
func followed(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&(types.IsInteger|types.IsBoolean|types.IsString) != 0
}

// known is c as a value of type t, wrapped round as at run time.
func known(c constant.Value, t types.Type) knowledge {
	integer, isInteger := gossa.IntegerOf(t)
	switch {
	case c == nil || !followed(t):
		return varying
	case c.Kind() == constant.String && len(constant.StringVal(c)) > longestString:
		return varying
	case !isInteger:
		return lattice.Known(literal{constant.Val(c)})
	}
	bits, _ := constant.Uint64Val(constant.BinaryOp(constant.ToInt(c), token.AND, constant.MakeUint64(math.MaxUint64)))
	spare := 64 - integer.Bits
	if integer.Signed {
		return lattice.Known(literal{int64(bits) << spare >> spare})
	}
	if bits = bits << spare >> spare; bits > math.MaxInt64 {
		return lattice.Known(literal{bits})
	}
	return lattice.Known(literal{int64(bits)})
}

func foldUnary(v ssa.Value, operand knowledge) knowledge {
	x, ok := operand.Value()
	if !ok {
		return operand
	}
	if op, ok := v.(*ssa.UnOp); ok {
		return known(constant.UnaryOp(op.Op, x.exact(), 0), v.Type())
	}
	return known(x.exact(), v.Type())
}

// foldBinary is varying where the operation panics.
func foldBinary(v ssa.Value, left, right knowledge) knowledge {
	l, leftKnown := left.Value()
	r, rightKnown := right.Value()
	if !leftKnown || !rightKnown {
		return varying
	}
	x, op, y := l.exact(), v.(*ssa.BinOp).Op, r.exact()
	switch {
	case gossa.IsComparison(op):
		return truth(constant.Compare(x, op, y))
	case op == token.SHL || op == token.SHR:
		count, ok := constant.Uint64Val(y)
		if !ok {
			return varying
		}
		return known(constant.Shift(x, op, uint(min(count, 64))), v.Type())
	case divides(op) && constant.Sign(y) == 0:
		return varying
	case op == token.QUO:
		op = token.QUO_ASSIGN // how go/constant spells integer division
	}
	return known(constant.BinaryOp(x, op, y), v.Type())
}

func divides(op token.Token) bool { return op == token.QUO || op == token.REM }
