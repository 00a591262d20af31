package cfg

import (
	"slices"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

// A Dot is a place in a production, after At symbols of its body.
type Dot struct{ Production, At int }

var (
	symbol = lattice.Discrete[Symbol]()
	dot    = lattice.Discrete[Dot]()
)

// The grammar as facts.
var (
	// Begins holds of a nonterminal and the first dot of each of its productions.
	Begins = rel.New2("begins", symbol, dot)
	// Next holds of a dot, the symbol after it, and the dot after that.
	Next = rel.New3("next", dot, symbol, dot)
	// Ends holds of the last dot of a production and its head.
	Ends = rel.New2("ends", dot, symbol)
)

// Insert fills Begins, Next and Ends from a context-free grammar.
func (g *Grammar) Insert(s *solve.Solver) {
	for i, p := range g.Productions {
		Begins.Insert(s, p.Head, Dot{i, 0})
		for at, x := range p.Body {
			Next.Insert(s, Dot{i, at}, x, Dot{i, at + 1})
		}
		Ends.Insert(s, Dot{i, len(p.Body)}, p.Head)
	}
}

// Dotted writes the production of d, with a bullet in its place.
func (g *Grammar) Dotted(d Dot) string {
	p := g.Productions[d.Production]
	return Join(slices.Concat([]Symbol{p.Head, "="}, p.Body[:d.At], []Symbol{"•"}, p.Body[d.At:]), " ")
}
