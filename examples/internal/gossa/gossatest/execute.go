package gossatest

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"slices"

	"golang.org/x/exp/constraints"
	"golang.org/x/tools/go/ssa"
)

// Execute runs a function from [Random] on machine integers, for a range of arguments
// and a bounded number of steps. It calls observe whenever a register gets a new value,
// extended to 64 bits; a truth value is 0 or 1.
func Execute(f *ssa.Function, observe func(v ssa.Value, bits uint64)) {
	if len(f.Params) != 2 {
		return
	}
	m := machine{map[ssa.Value]uint64{}, observe}
	for _, a := range []int64{0, 5, 127, -1, math.MaxInt64, math.MinInt64} {
		for _, b := range []int64{1, -128, math.MaxInt32, math.MaxInt64 - 1} {
			m.set(f.Params[0], uint64(a))
			m.set(f.Params[1], uint64(b))
			var from *ssa.BasicBlock
			for block, steps := f.Blocks[0], 0; block != nil && steps < 150; steps++ {
				from, block = block, m.run(from, block)
			}
		}
	}
}

type machine struct {
	registers map[ssa.Value]uint64
	observe   func(ssa.Value, uint64)
}

func (m machine) get(v ssa.Value) uint64 {
	c, ok := v.(*ssa.Const)
	switch {
	case !ok:
		return m.registers[v]
	case c.Value.Kind() == constant.Bool:
		return bit(constant.BoolVal(c.Value))
	case constant.Sign(c.Value) < 0:
		return uint64(c.Int64())
	}
	return c.Uint64()
}

func (m machine) set(v ssa.Value, bits uint64) {
	bits, _ = arithmeticOf(v)(token.ADD, bits, 0) // wraps to the type of v
	if old, ok := m.registers[v]; !ok || old != bits {
		m.registers[v] = bits
		m.observe(v, bits)
	}
}

// run returns the next block, or nil after a return or a panic.
func (m machine) run(from, block *ssa.BasicBlock) *ssa.BasicBlock {
	// The phis of a block all read before any writes.
	var incoming []uint64
	for _, instruction := range block.Instrs {
		if phi, ok := instruction.(*ssa.Phi); ok {
			incoming = append(incoming, m.get(phi.Edges[slices.Index(block.Preds, from)]))
		}
	}
	for i, instruction := range block.Instrs {
		switch v := instruction.(type) {
		case *ssa.Phi:
			m.set(v, incoming[i])
		case *ssa.Convert:
			m.set(v, m.get(v.X))
		case *ssa.ChangeType:
			m.set(v, m.get(v.X))
		case *ssa.UnOp:
			x := m.get(v.X)
			m.set(v, map[token.Token]uint64{token.SUB: -x, token.XOR: ^x, token.NOT: 1 - x}[v.Op])
		case *ssa.BinOp:
			bits, ok := arithmeticOf(v.X)(v.Op, m.get(v.X), m.get(v.Y))
			if !ok {
				return nil
			}
			m.set(v, bits)
		case *ssa.If:
			return block.Succs[1-m.get(v.Cond)]
		case *ssa.Jump:
			return block.Succs[0]
		case *ssa.Return:
		default:
			panic("cannot execute " + v.String())
		}
	}
	return nil
}

var arithmetics = map[types.BasicKind]func(token.Token, uint64, uint64) (uint64, bool){
	types.Bool: arithmetic[uint8], types.UntypedBool: arithmetic[uint8],
	types.Int8: arithmetic[int8], types.Uint8: arithmetic[uint8], types.Int16: arithmetic[int16],
	types.Int32: arithmetic[int32], types.Uint32: arithmetic[uint32],
	types.Int64: arithmetic[int64], types.Uint64: arithmetic[uint64],
}

func arithmeticOf(v ssa.Value) func(token.Token, uint64, uint64) (uint64, bool) {
	return arithmetics[v.Type().(*types.Basic).Kind()]
}

func arithmetic[T constraints.Integer](op token.Token, left, right uint64) (bits uint64, ok bool) {
	x, y := T(left), T(right)
	switch op {
	case token.ADD:
		x += y
	case token.SUB:
		x -= y
	case token.MUL:
		x *= y
	case token.AND:
		x &= y
	case token.OR:
		x |= y
	case token.XOR:
		x ^= y
	case token.AND_NOT:
		x &^= y
	case token.QUO, token.REM:
		if y == 0 {
			return 0, false
		}
		x = choose(op == token.QUO, x/y, x%y)
	case token.SHL, token.SHR:
		if y < 0 {
			return 0, false
		}
		x = choose(op == token.SHL, x<<y, x>>y)
	case token.EQL, token.NEQ:
		return bit((x == y) == (op == token.EQL)), true
	case token.LSS, token.GEQ:
		return bit((x < y) == (op == token.LSS)), true
	case token.GTR, token.LEQ:
		return bit((x > y) == (op == token.GTR)), true
	}
	return uint64(x), true
}

func bit(b bool) uint64 { return choose[uint64](b, 1, 0) }

func choose[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
