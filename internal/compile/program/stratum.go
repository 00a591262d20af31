package program

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
)

// Stratum is relations that are solved together.
type Stratum struct {
	Number    int
	Recursive bool
	// Reads lists its own relations, then the finished ones it depends on.
	Reads []int
	Own   int
	Rules []*Rule
	// Waves are the entries that each of its own relations sets off.
	Waves [][]*Entry
	// Rebuilds says that a removal cannot be traced, so it is solved again.
	Rebuilds bool
	// Linear says that rules read its relations only by the facts in a wave, and
	// Shifts that no value can rest on a lesser one of its own key.
	Linear, Shifts bool
	Queueing
}

// Relations returns the stratum's own relations.
func (s *Stratum) Relations() []int { return s.Reads[:s.Own] }

// Rule is a rule with all the ways to start it.
type Rule struct {
	*lower.Rule
	// Source numbers the user's rule that it comes from.
	Source int
	Uses   []*Use
	// Recurs says that one of its own atoms is in its stratum, so that every
	// instance is found from the frontier.
	Recurs bool
	// Calls says that it calls the user.
	Calls        bool
	Whole, Heads *Entry
	// Agenda numbers its queue in the stratum, or is -1.
	Agenda int
}

// Use is an atom of a rule with the entries for a change in it.
type Use struct {
	strata.Use
	// Read is the place of its relation in the stratum's Reads.
	Read int
	// Wave is nil unless the relation is in the stratum. Trace is Keys without
	// any queueing.
	Wave, Keys, Trace *Entry
}

func (p *Program) addStrata(ordered []*strata.Stratum) {
	sources := map[*ir.Rule]int{}
	for i, r := range p.Sources {
		sources[r] = i
	}
	for _, from := range ordered {
		if r := p.Relations[from.Relations[0]]; !r.Derived && !r.Blocks() && len(r.Orders) == 0 {
			continue
		}
		s := &Stratum{
			Number: len(p.Strata), Recursive: from.Recursive,
			Reads: slices.Clone(from.Relations), Own: len(from.Relations), Waves: make([][]*Entry, len(from.Relations)),
		}
		p.Strata = append(p.Strata, s)
		for _, n := range from.Relations {
			p.adopt(s, n)
		}
		for _, r := range from.Rules {
			rule := &Rule{Rule: r, Source: sources[r.Source], Agenda: -1}
			for _, use := range strata.Uses(r) {
				rule.Uses = append(rule.Uses, &Use{Use: use, Read: s.read(use.Atom.Rel)})
			}
			lower.Walk(slices.Concat(r.Body, r.Finish), func(it *lower.Item) { rule.Calls = rule.Calls || it.Calls })
			s.Rules = append(s.Rules, rule)
		}
		p.chooseQueueing(s)
		s.Linear, s.Shifts = true, true
		for _, r := range s.Rules {
			p.addEntries(s, r)
			s.Linear, s.Shifts = s.Linear && s.linear(r), s.Shifts && p.shifts(s, r)
		}
	}
}

func (p *Program) adopt(s *Stratum, n int) {
	r := p.Relations[n]
	p.Home[n] = s
	s.Rebuilds = s.Rebuilds || r.Blocks() || s.Recursive && plan.NewShape(r.Relation).Widens()
	if r.Kind == ir.Partition {
		s.read(p.Numbers[r.Universe])
	}
	for _, split := range r.Splits {
		s.read(split.Sides[0])
		s.read(split.Sides[1])
	}
}

// read returns the place of a relation in Reads, adding it if need be.
func (s *Stratum) read(relation int) int {
	if !slices.Contains(s.Reads, relation) {
		s.Reads = append(s.Reads, relation)
	}
	return slices.Index(s.Reads, relation)
}

func (p *Program) addEntries(s *Stratum, r *Rule) {
	var instances *Entry
	if r.Agenda >= 0 {
		instances = p.addEntry(r, plan.Entry{Start: plan.Instances})
	}
	// queued makes an entry whose work goes through the rule's agenda, if it has one.
	queued := func(start plan.Start, use *Use) *Entry {
		e := p.addEntry(r, plan.Entry{Start: start, Use: use.Use, Deferred: r.Agenda >= 0})
		if e.Resume = instances; e.Deferred && e.DefersFacts() {
			e.Resume = use.Trace
		}
		return e
	}
	r.Whole, r.Heads = queued(plan.Whole, &Use{}), queued(plan.Heads, &Use{})
	for _, use := range r.Uses {
		use.Trace = p.addEntry(r, plan.Entry{Start: plan.Keys, Use: use.Use})
		if use.Keys = use.Trace; r.Agenda >= 0 {
			use.Keys = queued(plan.Keys, use)
		}
		if use.Read < s.Own {
			use.Wave = queued(plan.Wave, use)
			s.Waves[use.Read] = append(s.Waves[use.Read], use.Wave)
			r.Recurs = r.Recurs || use.Atom == use.Within
		}
	}
}
