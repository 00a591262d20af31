package main

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/solve"
)

// A scope holds the latest version of each value that branches have narrowed.
type scope struct {
	latest lattice.Map[ssa.Value, version]
}

func (in scope) of(v ssa.Value) version {
	if narrowed, ok := in.latest.Get(v); ok {
		return narrowed
	}
	return version{value: v}
}

// An analysis turns functions into facts, and remembers what is needed to read the result.
type analysis struct {
	s      *solve.Solver
	scopes map[*ssa.BasicBlock]scope
	// limits holds what the guards of each version imply whatever the variables are.
	limits map[version]span
}

func prepare(code *gossa.Code) (*solve.Solver, func() []gossa.Finding) {
	a := newAnalysis(code)
	return a.s, a.findings
}

func newAnalysis(code *gossa.Code) *analysis {
	a := &analysis{program.New(), map[*ssa.BasicBlock]scope{}, map[version]span{}}
	for _, f := range code.Functions {
		onPath := map[*ssa.BasicBlock]bool{}
		for _, b := range gossa.Entries(f) {
			a.visit(b, scope{}, onPath)
		}
	}
	return a
}

// visit searches depth first, so it meets a block after its dominators, and an edge to
// a block on the current path is a back edge.
func (a *analysis) visit(b *ssa.BasicBlock, in scope, onPath map[*ssa.BasicBlock]bool) {
	a.scopes[b], onPath[b] = in, true
	for _, instruction := range b.Instrs {
		if v, ok := instruction.(ssa.Value); ok && isInteger(v) {
			a.define(v, in)
		}
	}
	for k, next := range b.Succs {
		out := a.branch(b, k == 0, in)
		a.feedPhis(b, next, out, onPath[next])
		if _, seen := a.scopes[next]; !seen {
			if len(next.Preds) > 1 {
				out = a.scopes[next.Idom()]
			}
			a.visit(next, out, onPath)
		}
	}
	onPath[b] = false
}

func (a *analysis) define(v ssa.Value, in scope) {
	result := version{value: v}
	var x ssa.Value
	switch v := v.(type) {
	case *ssa.Phi:
		return
	case *ssa.BinOp:
		binary.Insert(a.s, result, a.use(v.X, in), a.use(v.Y, in))
		return
	case *ssa.UnOp:
		if v.Op == token.SUB || v.Op == token.XOR {
			x = v.X
		}
	case *ssa.Convert:
		x = v.X
	case *ssa.ChangeType:
		x = v.X
	}
	if x != nil && isInteger(x) {
		unary.Insert(a.s, result, a.use(x, in))
	} else {
		bounds.Insert(a.s, result, evident(v))
	}
}

// use returns the version of v in scope, after giving bounds to a value that no
// instruction defines.
func (a *analysis) use(v ssa.Value, in scope) version {
	if _, defined := v.(ssa.Instruction); !defined {
		bounds.Insert(a.s, version{value: v}, evident(v))
	}
	return in.of(v)
}

// branch returns the scope on the edge that leaves b when its condition has the outcome.
func (a *analysis) branch(b *ssa.BasicBlock, outcome bool, in scope) scope {
	last, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
	if !ok {
		return in
	}
	test, ok := last.Cond.(*ssa.BinOp)
	if !ok || !isInteger(test.X) {
		return in
	}
	op := test.Op
	if !outcome {
		op = negated[op]
	}
	x, y := a.use(test.X, in), a.use(test.Y, in)
	return a.narrow(a.narrow(in, x, op, y), y, mirrored[op], x)
}

func (a *analysis) narrow(in scope, x version, op token.Token, y version) scope {
	if _, ok := x.value.(*ssa.Const); ok {
		return in
	}
	narrowed := version{x.value, len(a.limits) + 1}
	guard.Insert(a.s, narrowed, x, op, y)
	a.limits[narrowed] = assume(a.limit(x), op, a.limit(y))
	return scope{in.latest.With(x.value, narrowed)}
}

func (a *analysis) limit(v version) span {
	if v.number == 0 {
		return evident(v.value)
	}
	return a.limits[v]
}

func (a *analysis) feedPhis(from, to *ssa.BasicBlock, in scope, backwards bool) {
	edge := slices.Index(to.Preds, from)
	for _, instruction := range to.Instrs {
		phi, ok := instruction.(*ssa.Phi)
		if !ok || !isInteger(phi) {
			continue
		}
		if x := a.use(phi.Edges[edge], in); backwards {
			loops.Insert(a.s, version{value: phi}, x, a.limit(x))
		} else {
			flows.Insert(a.s, version{value: phi}, x)
		}
	}
}
