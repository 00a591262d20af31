package main

import (
	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A Pos counts the tokens before a place in the input.
type Pos int

// A Cost is the sum of the costs of some productions.
type Cost int64

var (
	symbol, pos, cost = lattice.Discrete[cfg.Symbol](), lattice.Discrete[Pos](), lattice.Discrete[Cost]()

	// The input.
	position = rel.New1("position", pos)
	token    = rel.New3("token", symbol, pos, pos)

	// The productions: a head, a body of at most two symbols, and a cost.
	epsilon   = rel.New2("epsilon", symbol, cost)
	unit      = rel.New3("unit", symbol, symbol, cost)
	concat    = rel.New4("concat", symbol, symbol, symbol, cost)
	both      = rel.New3("both", symbol, symbol, symbol)
	lookahead = rel.New2("lookahead", symbol, symbol)

	// parse is the least cost at which a symbol covers the tokens between two places.
	parse = rel.New4("parse", symbol, pos, pos, lattice.Min[Cost]())

	n, a, b   = rule.NewVar[cfg.Symbol]("n"), rule.NewVar[cfg.Symbol]("a"), rule.NewVar[cfg.Symbol]("b")
	i, j, k   = rule.NewVar[Pos]("i"), rule.NewVar[Pos]("j"), rule.NewVar[Pos]("k")
	w, wa, wb = rule.NewVar[Cost]("w"), rule.NewVar[Cost]("wa"), rule.NewVar[Cost]("wb")
	every     = rule.NewVar[Pos]("_every") // the _ tells Vet that a product with all places is meant
	free      = rule.Const[Cost](0)

	parser = solve.MustCompile(rule.Set{
		rule.Named("token").When(token.At(a, i, j)).Then(parse.At(a, i, j, free)),
		rule.Named("epsilon").When(epsilon.At(n, w), position.At(every)).Then(parse.At(n, every, every, w)),
		rule.Named("unit").When(unit.At(n, a, w), parse.At(a, i, j, wa)).Then(parse.At(n, i, j, rule.Add(w, wa))),
		rule.Named("concat").
			When(concat.At(n, a, b, w), parse.At(a, i, j, wa), parse.At(b, j, k, wb)).
			Then(parse.At(n, i, k, rule.Add(w, rule.Add(wa, wb)))),
		rule.Named("both").
			When(both.At(n, a, b), parse.At(a, i, j, wa), parse.At(b, i, j, wb)).
			Then(parse.At(n, i, j, rule.Add(wa, wb))),
		rule.Named("lookahead").
			When(lookahead.At(n, a), parse.At(a, i, rule.Any[Pos](), rule.Any[Cost]())).
			Then(parse.At(n, i, i, free)),
	})
)
