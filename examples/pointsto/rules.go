package main

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A cell is one word of a register or of an object, or a distance between two. The fields
// of a struct are consecutive cells. An interface points to a box with a type.
type cell int32

var (
	word, function = lattice.Discrete[cell](), lattice.Discrete[*ssa.Function]()
	site, typ      = lattice.Discrete[ssa.CallInstruction](), lattice.Discrete[types.Type]()
	name, offset   = lattice.Discrete[string](), lattice.Discrete[cell]()

	address = rel.New3("address", function, word, word) // in f, p = &o
	flow    = rel.New2("flow", word, word)              // p = q
	field   = rel.New3("field", word, word, offset)     // p = &q[k]
	load    = rel.New3("load", word, word, offset)      // p = q[k]
	store   = rel.New3("store", word, offset, word)     // p[k] = q
	assert  = rel.New3("assert", word, word, typ)       // p = q.(t)

	box       = rel.New2("box", word, typ)
	satisfies = rel.New2("satisfies", typ, typ)
	method    = rel.New3("method", typ, name, function)
	closure   = rel.New2("closure", word, function)

	call     = rel.New3("call", function, site, word)         // in f, p(...)
	invoke   = rel.New4("invoke", function, site, word, name) // in f, p.m(...)
	argument = rel.New3("argument", site, offset, word)
	result   = rel.New3("result", site, offset, word)
	receiver = rel.New3("receiver", function, offset, word)
	accepts  = rel.New3("accepts", function, offset, word)
	returns  = rel.New3("returns", function, offset, word)

	reachable = rel.New1("reachable", function)
	calls     = rel.New2("calls", site, function)
	receives  = rel.New2("receives", function, word)
	pointsTo  = rel.New2("pointsTo", word, word)

	p, q, o, k = rule.NewVar[cell]("p"), rule.NewVar[cell]("q"), rule.NewVar[cell]("o"), rule.NewVar[cell]("k")
	f, g       = rule.NewVar[*ssa.Function]("f"), rule.NewVar[*ssa.Function]("g")
	t, u       = rule.NewVar[types.Type]("t"), rule.NewVar[types.Type]("u")
	c, m       = rule.NewVar[ssa.CallInstruction]("c"), rule.NewVar[string]("m")

	program = solve.MustCompile(rule.Set{
		rule.Named("address").When(reachable.At(f), address.At(f, p, o)).Then(pointsTo.At(p, o)),
		rule.Named("flow").When(flow.At(p, q), pointsTo.At(q, o)).Then(pointsTo.At(p, o)),
		rule.Named("field").When(field.At(p, q, k), pointsTo.At(q, o)).Then(pointsTo.At(p, rule.Add(o, k))),
		rule.Named("load").When(load.At(p, q, k), pointsTo.At(q, o)).Then(flow.At(p, rule.Add(o, k))),
		rule.Named("store").When(store.At(p, k, q), pointsTo.At(p, o)).Then(flow.At(rule.Add(o, k), q)),
		rule.Named("assert").When(assert.At(p, q, t), pointsTo.At(q, o), box.At(o, u), satisfies.At(u, t)).
			Then(pointsTo.At(p, o)),

		rule.Named("call").When(reachable.At(f), call.At(f, c, p), pointsTo.At(p, o), closure.At(o, g)).
			Then(calls.At(c, g), reachable.At(g)),
		rule.Named("invoke").When(reachable.At(f), invoke.At(f, c, p, m), pointsTo.At(p, o), box.At(o, t), method.At(t, m, g)).
			Then(calls.At(c, g), reachable.At(g), receives.At(g, o)),
		rule.Named("receiver").When(receives.At(g, o), receiver.At(g, k, p)).Then(flow.At(p, rule.Add(o, k))),
		rule.Named("argument").When(calls.At(c, g), argument.At(c, k, q), accepts.At(g, k, p)).Then(flow.At(p, q)),
		rule.Named("result").When(calls.At(c, g), result.At(c, k, p), returns.At(g, k, q)).Then(flow.At(p, q)),
	})
)
