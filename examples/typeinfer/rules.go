package main

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A Node is an expression or a parameter, and the unknown that stands for its type.
type Node int

// A Shape is the outermost constructor of a type.
type Shape string

// The shapes.
const (
	Int      Shape = "Int"
	Bool     Shape = "Bool"
	Function Shape = "a function"
	Pair     Shape = "a pair"
)

var (
	node, shape, side = lattice.Discrete[Node](), lattice.Discrete[Shape](), lattice.Discrete[int]()

	// The constraints: two types are the same, one has a shape, or the left (0) or
	// right (1) part of one, as that shape, is another.
	same = rel.NewEquivalence[Node]("same")
	has  = rel.New2("has", node, shape)
	part = rel.New4("part", node, shape, side, node)

	// The solution, by the least node of each class. is gives a node that demands the
	// shape, for messages.
	class    = rel.New2("class", node, lattice.Min[Node]())
	is       = rel.New3("is", node, shape, lattice.Min[Node]())
	child    = rel.New4("child", node, shape, side, node)
	contains = rel.New2("contains", node, node)

	// The two ways to fail.
	clash    = rel.New3("clash", node, shape, shape)
	infinite = rel.New1("infinite", node)

	a, b, x, y = rule.NewVar[Node]("a"), rule.NewVar[Node]("b"), rule.NewVar[Node]("x"), rule.NewVar[Node]("y")
	c, d, i    = rule.NewVar[Shape]("c"), rule.NewVar[Shape]("d"), rule.NewVar[int]("i")

	unifier = solve.MustCompile(rule.Set{
		rule.Named("unify").When(same.At(a, b), part.At(a, c, i, x), part.At(b, c, i, y)).Then(same.At(x, y)),

		rule.Named("class").When(same.At(a, b)).Then(class.At(a, b)),
		rule.Named("is").When(has.At(a, c), class.At(a, x)).Then(is.At(x, c, a)),
		rule.Named("child").
			When(part.At(a, c, i, b), class.At(a, x), class.At(b, y)).
			Then(child.At(x, c, i, y), contains.At(x, y)),
		rule.Named("descend").When(contains.At(a, x), child.At(x, rule.Any[Shape](), rule.Any[int](), y)).Then(contains.At(a, y)),

		rule.Named("clash").When(is.At(x, c, rule.Any[Node]()), is.At(x, d, rule.Any[Node]()), rule.Lt(c, d)).Then(clash.At(x, c, d)),
		rule.Named("occurs").When(contains.At(x, x)).Then(infinite.At(x)),
	})
)
