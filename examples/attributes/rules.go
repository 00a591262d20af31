package main

import (
	"go/ast"
	"go/token"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Names is a set of variables.
type Names = lattice.Set[string]

var (
	node, name, keyword = lattice.Discrete[ast.Node](), lattice.Discrete[string](), lattice.Discrete[token.Token]()
	names               = lattice.PowerSet[string]()

	// The productions: a node, and then its parts.
	program  = rel.New1("program", node)
	skip     = rel.New1("skip", node)
	sequence = rel.New3("sequence", node, node, node)
	assign   = rel.New3("assign", node, name, node)
	output   = rel.New2("output", node, node)
	branch   = rel.New4("branch", node, node, node, node)
	loop     = rel.New3("loop", node, node, node)
	jump     = rel.New2("jump", node, keyword)
	constant = rel.New1("constant", node)
	variable = rel.New2("variable", node, name)
	operand  = rel.New2("operand", node, node)

	// Synthesized attributes: what an expression reads, and what is needed before a
	// statement.
	reads  = rel.New2("reads", node, names)
	before = rel.New2("before", node, names)
	// Inherited attributes: what is needed after a statement, and where its break or
	// continue would land.
	after   = rel.New2("after", node, names)
	landing = rel.New3("landing", node, keyword, names)

	s, a, b, e = rule.NewVar[ast.Node]("s"), rule.NewVar[ast.Node]("a"), rule.NewVar[ast.Node]("b"), rule.NewVar[ast.Node]("e")
	u, v       = rule.NewVar[Names]("u"), rule.NewVar[Names]("v")
	x, k       = rule.NewVar[string]("x"), rule.NewVar[token.Token]("k")
	none, uOrV = rule.Const(Names{}), rule.Call2(Names.Union, u, v)
	some       = rule.Any[ast.Node]()

	equations = solve.MustCompile(rule.Set{
		rule.When(constant.At(e)).Then(reads.At(e, none)),
		rule.When(variable.At(e, x)).Then(reads.At(e, rule.Call1(lattice.Singleton, x))),
		rule.When(operand.At(e, a), reads.At(a, u)).Then(reads.At(e, u)),

		rule.When(program.At(s)).Then(after.At(s, none)),
		rule.When(skip.At(s), after.At(s, u)).Then(before.At(s, u)),
		rule.When(jump.At(s, k), landing.At(s, k, u)).Then(before.At(s, u)),
		rule.When(output.At(s, e), after.At(s, u), reads.At(e, v)).Then(before.At(s, uOrV)),

		rule.When(assign.At(s, x, some), after.At(s, u)).Then(before.At(s, rule.Call2(Names.Without, u, x))),
		rule.When(assign.At(s, x, e), after.At(s, u), rule.If2(Names.Has, u, x), reads.At(e, v)).Then(before.At(s, v)),

		rule.When(sequence.At(s, some, b), after.At(s, u)).Then(after.At(b, u)),
		rule.When(sequence.At(some, a, b), before.At(b, u)).Then(after.At(a, u)),
		rule.When(sequence.At(s, a, some), before.At(a, u)).Then(before.At(s, u)),

		rule.When(branch.At(s, e, a, b), after.At(s, u), reads.At(e, v)).Then(after.At(a, u), after.At(b, u), before.At(s, v)),
		rule.When(branch.At(s, some, a, b), before.At(a, u), before.At(b, v)).Then(before.At(s, uOrV)),

		rule.When(rule.Or(sequence.At(s, a, b), branch.At(s, some, a, b)), landing.At(s, k, u)).Then(landing.At(a, k, u), landing.At(b, k, u)),

		// The circle: a loop's before is its body's after, and takes in its body's before.
		rule.When(loop.At(s, e, b), after.At(s, u), reads.At(e, v)).Then(before.At(s, uOrV), landing.At(b, rule.Const(token.BREAK), u)),
		rule.When(loop.At(s, some, b), before.At(s, u)).Then(after.At(b, u), landing.At(b, rule.Const(token.CONTINUE), u)),
		rule.When(loop.At(s, some, b), before.At(b, u)).Then(before.At(s, u)),
	})
)
