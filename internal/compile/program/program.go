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

// Entry is a way to start a rule, numbered within its program.
type Entry struct {
	plan.Entry
	Number int
	Of     *Rule
	// Others are the relations of the rule's atoms, less the one it starts from.
	// While one of them is empty there is nothing to do.
	Others []int
	// Choice says that there is more than one order to join in.
	Choice bool
	// Resume takes up the work that a deferred entry has queued.
	Resume *Entry
	// Typical returns the plan for when sizes do not matter. It is shared, so a
	// small problem pays nothing for planning.
	Typical func() *plan.Plan
}

func (p *Program) addEntry(r *Rule, e plan.Entry) *Entry {
	e.Rule = r.Rule
	entry := &Entry{Entry: e, Number: len(p.Entries), Of: r}
	atoms := 0
	for _, use := range r.Uses {
		if use.Atom != e.Use.Atom {
			if atoms++; use.Atom == use.Within {
				entry.Others = append(entry.Others, use.Atom.Rel)
			}
		}
	}
	entry.Choice = atoms > 1
	entry.Typical = sync.OnceValue(func() *plan.Plan {
		return plan.Planner{Program: p.Program, Shapes: p.Shapes, Sizes: plan.Typical{}}.Build(&entry.Entry)
	})
	p.Entries = append(p.Entries, entry)
	return entry
}

func (p *Program) busiest() []*plan.Entry {
	var waves, wholes []*plan.Entry
	for _, s := range p.Strata {
		for _, r := range s.Rules {
			for _, use := range r.Uses {
				if use.Wave != nil {
					waves = append(waves, &plan.Entry{Rule: r.Rule, Start: plan.Wave, Use: use.Use})
				}
			}
			if !r.Recurs {
				wholes = append(wholes, &plan.Entry{Rule: r.Rule})
			}
		}
	}
	return append(waves, wholes...)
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
