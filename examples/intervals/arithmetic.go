package main

import (
	"go/constant"
	"go/token"
	"math"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/lattice"
)

var (
	natural  = lattice.AtLeast[int64](0)
	positive = lattice.AtLeast[int64](1)

	negated = map[token.Token]token.Token{
		token.EQL: token.NEQ, token.NEQ: token.EQL, token.LSS: token.GEQ,
		token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
	}
	mirrored = map[token.Token]token.Token{
		token.EQL: token.EQL, token.NEQ: token.NEQ, token.LSS: token.GTR,
		token.GTR: token.LSS, token.LEQ: token.GEQ, token.GEQ: token.LEQ,
	}
)

func exactly(n int64) span { return lattice.Between(n, n) }

func isInteger(v ssa.Value) bool {
	_, ok := gossa.IntegerOf(v.Type())
	return ok
}

// whole is every value of v's type.
func whole(v ssa.Value) span {
	switch t, _ := gossa.IntegerOf(v.Type()); {
	case t.Signed:
		return lattice.Between[int64](math.MinInt64>>(64-t.Bits), math.MaxInt64>>(64-t.Bits))
	case t.Bits < 64:
		return lattice.Between[int64](0, 1<<t.Bits-1)
	}
	return natural
}

// evident is what can be said of v without looking at its operands.
func evident(v ssa.Value) span {
	switch v := v.(type) {
	case *ssa.Const:
		if n, fits := constant.Int64Val(constant.ToInt(v.Value)); fits {
			return exactly(n)
		}
		return lattice.AtLeast[int64](math.MaxInt64)
	case *ssa.Call:
		if f, ok := v.Call.Value.(*ssa.Builtin); ok && (f.Name() == "len" || f.Name() == "cap" || f.Name() == "copy") {
			return whole(v).Intersect(natural)
		}
	}
	return whole(v)
}

// wrap turns a mathematical result into a value of v's type. Without an upper bound it
// may overflow even a uint64.
func wrap(v ssa.Value, exact span) span {
	if _, bounded := exact.High(); exact.Empty() || bounded && exact.SubsetOf(whole(v)) {
		return exact
	}
	return whole(v)
}

// assume returns the part of x for which x op y can hold.
func assume(x span, op token.Token, y span) span {
	switch op {
	case token.EQL:
		return x.Intersect(y)
	case token.LSS:
		return x.Intersect(y.Sub(positive))
	case token.LEQ:
		return x.Intersect(y.Sub(natural))
	case token.GTR:
		return x.Intersect(y.Add(positive))
	case token.GEQ:
		return x.Intersect(y.Add(natural))
	}
	// At the ends of int64 a strict bound rounds outwards, so this may keep y itself.
	return assume(x, token.LSS, y).Hull(assume(x, token.GTR, y))
}

func applyUnary(v version, x span) span {
	if op, ok := v.value.(*ssa.UnOp); ok && op.Op == token.SUB {
		x = exactly(0).Sub(x)
	} else if ok {
		x = exactly(-1).Sub(x) // ^x
	}
	return wrap(v.value, x)
}

func applyBinary(v version, x, y span) span {
	if x.Empty() || y.Empty() {
		return span{}
	}
	return wrap(v.value, exactBinary(x, v.value.(*ssa.BinOp).Op, y))
}

func exactBinary(x span, op token.Token, y span) span {
	towardsZero := func(i span) span { return i.Hull(exactly(0)) }
	switch {
	case op == token.ADD:
		return x.Add(y)
	case op == token.SUB:
		return x.Sub(y)
	case op == token.MUL:
		return x.Mul(y)
	case op == token.SHR:
		return shrink(x, y.Intersect(natural), func(a, b int64) int64 { return a >> b })
	case op == token.QUO && y.SubsetOf(natural):
		return shrink(x, y.Intersect(positive), func(a, b int64) int64 { return a / b })
	case op == token.REM && y.SubsetOf(natural):
		most := towardsZero(y.Intersect(positive).Sub(exactly(1)))
		return towardsZero(x).Intersect(most.Hull(exactly(0).Sub(most)))
	case op == token.AND && x.SubsetOf(natural) && y.SubsetOf(natural):
		return towardsZero(x).Intersect(towardsZero(y))
	case op == token.AND && y.SubsetOf(natural):
		return towardsZero(y)
	case op == token.REM, (op == token.AND || op == token.AND_NOT) && x.SubsetOf(natural):
		return towardsZero(x)
	}
	return lattice.Unbounded[int64]()
}

// shrink bounds a division or right shift, whose extremes are at the corners. The caller
// has removed from y what would panic.
func shrink(x, y span, f func(a, b int64) int64) span {
	xLow, _ := x.Low()
	yLow, _ := y.Low()
	xHigh, xBounded := x.High()
	yHigh, yBounded := y.High()
	switch {
	case y.Empty():
		return y
	case !xBounded:
		return natural
	case !yBounded:
		return exactly(0).Hull(shrink(x, lattice.Between(yLow, math.MaxInt64), f))
	}
	return lattice.Between(min(f(xLow, yLow), f(xLow, yHigh)), max(f(xHigh, yLow), f(xHigh, yHigh)))
}
