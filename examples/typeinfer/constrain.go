package main

import (
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/solve"
)

// These bound the copying of definitions, which nested lets can make exponential. A step
// is an expression visited or a binding passed, and need not make a node.
const (
	maxNodes = 100_000
	maxSteps = 10_000_000
)

// A scope is a chain of bindings. A parameter has one node. A definition is
// constrained afresh at each use, which is what makes it polymorphic.
type scope struct {
	name       string
	parameter  Node
	definition *expr
	outer      *scope
}

// A typing is the constraints of one expression, in a solver.
type typing struct {
	file         source.File
	solver       *solve.Solver
	offsets      []int // of each node
	depth, steps int
	err          error
}

func (t *typing) fresh(e *expr) Node {
	n := Node(len(t.offsets))
	t.offsets = append(t.offsets, e.offset)
	same.Insert(t.solver, n, n)
	return n
}

// build returns a new node of the given shape and parts.
func (t *typing) build(e *expr, s Shape, parts ...Node) Node {
	n := t.fresh(e)
	has.Insert(t.solver, n, s)
	for at, p := range parts {
		part.Insert(t.solver, n, s, at, p)
	}
	return n
}

func (t *typing) equate(m, n Node) Node {
	same.Insert(t.solver, m, n)
	return m
}

// constrain returns the node for the type of e.
func (t *typing) constrain(e *expr, in *scope) Node {
	t.depth, t.steps = t.depth+1, t.steps+1
	defer func() { t.depth-- }()
	switch {
	case t.err != nil:
	case len(t.offsets) > maxNodes:
		t.err = t.file.Errorf(e.offset, "more than %d nodes once each use of a let is expanded; nest fewer definitions", maxNodes)
	case t.steps > maxSteps:
		t.err = t.file.Errorf(e.offset, "more than %d steps to expand each use of a let; nest fewer definitions", maxSteps)
	case t.depth > maxDepth:
		t.err = tooDeep(t.file, e.offset)
	}
	if t.err != nil {
		return 0
	}
	sub := func(at int) Node { return t.constrain(e.parts[at], in) }
	switch e.form {
	case "name":
		return t.use(e, in)
	case "number":
		return t.build(e, Int)
	case "true", "false":
		return t.build(e, Bool)
	case ",":
		return t.build(e, Pair, sub(0), sub(1))
	case `\`:
		parameter := t.fresh(e)
		return t.build(e, Function, parameter, t.constrain(e.parts[0], &scope{e.name, parameter, nil, in}))
	case "rec":
		self := t.fresh(e)
		return t.equate(self, t.constrain(e.parts[0], &scope{e.name, self, nil, in}))
	case "apply":
		result := t.fresh(e)
		t.equate(sub(0), t.build(e, Function, sub(1), result))
		return result
	case "if":
		t.equate(sub(0), t.build(e, Bool))
		return t.equate(sub(1), sub(2))
	case "let":
		sub(0) // an unused definition must have a type too
		return t.constrain(e.parts[1], &scope{e.name, 0, e.parts[0], in})
	}
	t.equate(sub(0), t.build(e, Int))
	t.equate(sub(1), t.build(e, Int))
	if e.form == "==" || e.form == "<" {
		return t.build(e, Bool)
	}
	return t.build(e, Int)
}

func (t *typing) use(e *expr, in *scope) Node {
	for in != nil && in.name != e.name {
		in, t.steps = in.outer, t.steps+1
	}
	switch {
	case in != nil && in.definition != nil:
		return t.constrain(in.definition, in.outer)
	case in != nil:
		return in.parameter
	case e.name == "fst" || e.name == "snd":
		chosen, other := t.fresh(e), t.fresh(e)
		if e.name == "fst" {
			return t.build(e, Function, t.build(e, Pair, chosen, other), chosen)
		}
		return t.build(e, Function, t.build(e, Pair, other, chosen), chosen)
	}
	t.err = t.file.Errorf(e.offset, `%.60s is not defined; bind it with \ or let, or with let rec if it calls itself`, e.name)
	return 0
}
