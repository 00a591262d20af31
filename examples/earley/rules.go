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

var (
	symbol, dot, pos = lattice.Discrete[cfg.Symbol](), lattice.Discrete[cfg.Dot](), lattice.Discrete[Pos]()

	// productive holds of a symbol that derives some text, and viable of a dot whose
	// rest does. The terminals are inserted.
	productive = rel.New1("productive", symbol)
	viable     = rel.New1("viable", dot)

	// wanted holds of a symbol that may come next at a place. The start is inserted.
	wanted = rel.New2("wanted", symbol, pos)
	// item holds of a production that matches, up to the dot, between two places.
	item = rel.New3("item", dot, pos, pos)
	// waits is an item, already advanced, filed under the symbol and place it needs.
	waits = rel.New4("waits", symbol, pos, dot, pos)
	// spans holds of a symbol found between two places. The tokens are inserted, so
	// scanning is one case of advancing.
	spans = rel.New3("spans", symbol, pos, pos)

	x       = rule.NewVar[cfg.Symbol]("x")
	d, e    = rule.NewVar[cfg.Dot]("d"), rule.NewVar[cfg.Dot]("e")
	i, j, k = rule.NewVar[Pos]("i"), rule.NewVar[Pos]("j"), rule.NewVar[Pos]("k")

	recognizer = solve.MustCompile(rule.Set{
		// Predicting only what can be finished makes the chart end at the first mistake.
		rule.Named("viable").
			When(rule.Or(cfg.Ends.At(d, rule.Any[cfg.Symbol]()), rule.And(cfg.Next.At(d, x, e), productive.At(x), viable.At(e)))).
			Then(viable.At(d)),
		rule.Named("productive").When(cfg.Begins.At(x, d), viable.At(d)).Then(productive.At(x)),

		rule.Named("predict").When(wanted.At(x, j), cfg.Begins.At(x, d), viable.At(d)).Then(item.At(d, j, j)),
		rule.Named("wait").When(item.At(d, i, j), cfg.Next.At(d, x, e)).Then(wanted.At(x, j), waits.At(x, j, e, i)),
		rule.Named("advance").When(waits.At(x, j, e, i), spans.At(x, j, k)).Then(item.At(e, i, k)),
		rule.Named("complete").When(item.At(d, i, j), cfg.Ends.At(d, x)).Then(spans.At(x, i, j)),
	})
)
