package program

import (
	"sync"

	"github.com/fpop/fpop/internal/compile/plan"
)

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
		if s.Dormant {
			continue
		}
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
