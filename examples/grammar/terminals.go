package main

import (
	"iter"

	"github.com/fpop/fpop/examples/internal/cfg"
)

// Symbols that no grammar can spell.
const (
	epsilon    cfg.Symbol = "<empty>"
	endOfInput cfg.Symbol = "$"
	accept     cfg.Symbol = "<accept>"
)

// concat returns what can begin one text followed by another.
func concat(left, right Terminals) Terminals {
	if left.Has(epsilon) {
		return left.Without(epsilon).Union(right)
	}
	return left
}

// inherit completes the lookaheads of an item that d brings into k.
func inherit(own Terminals, k State, d cfg.Dot) Terminals {
	inherited, _ := k.Get(d)
	return concat(own, inherited)
}

func dots(k State) iter.Seq[cfg.Dot] {
	return func(yield func(cfg.Dot) bool) {
		for d := range k.All() {
			if !yield(d) {
				return
			}
		}
	}
}
