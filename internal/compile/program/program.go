// Package program compiles declarations into what every solver of them shares.
package program

import (
	"cmp"
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/store"
)

// Program is immutable once compiled.
type Program struct {
	*lower.Program
	Shapes []*store.Shape
	Strata []*Stratum
	// Home is the stratum of each relation, or nil for a plain one that no rule
	// concludes, which needs no solving.
	Home []*Stratum
	// Readers lists the strata that read each relation, its home first.
	Readers [][]Reader
	Entries []*Entry
	demand  demand
	splits  sync.Map // from a splitKey to a *Split
}

// Reader is the number of a stratum, and a place in its Reads.
type Reader struct{ Stratum, At int }

// Compile returns the program, or every problem with it in source order.
func Compile(rules []*ir.Rule, directives []*ir.Directive) (*Program, fault.List) {
	lowered, problems := lower.Lower(rules, directives)
	ordered, cycles := strata.Stratify(lowered)
	if problems = append(problems, cycles...); len(problems) > 0 {
		slices.SortStableFunc(problems, func(a, b *fault.Error) int {
			return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
		})
		return nil, problems
	}
	p := &Program{Program: lowered, Home: make([]*Stratum, len(lowered.Relations)), Readers: make([][]Reader, len(lowered.Relations))}
	p.addStrata(ordered)
	p.Shapes = plan.Shapes(lowered, p.busiest())
	return p, nil
}

// Indexes returns the prefixes that Index directives ask for on a relation.
func (p *Program) Indexes(relation int) (prefixes []store.Mask) {
	r := p.Relations[relation]
	for _, d := range r.Hints {
		var prefix store.Mask
		for _, c := range d.Positions {
			prefix |= 1 << r.Columns[c].Place
		}
		if prefix != 0 && prefix != store.All(r.Keys) {
			prefixes = append(prefixes, prefix)
		}
	}
	return prefixes
}
