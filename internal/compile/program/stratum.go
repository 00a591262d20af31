package program

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/store"
)

// Stratum is relations that are solved together.
type Stratum struct {
	// Number is its place in Strata, and Ordinal counts from 1 those that are not dormant.
	Number, Ordinal int
	Recursive       bool
	// Reads lists its own relations, then the finished ones it depends on.
	Reads []int
	Own   int
	Rules []*Rule
	// Uses has the atoms of each relation in Reads, and Concluders the rules for each of its own.
	Uses       [][]*Use
	Concluders [][]*Rule
	// Waves are the entries that each of its own relations sets off.
	Waves [][]*Entry
	// Entries are all those of its rules.
	Entries []*Entry
	// Widens says that it is a recursion with a widening.
	Widens bool
	Edits
	Queueing
	// Finality is nil unless a goal's value can be final before the stratum is finished.
	Finality *Finality
}

// Relations returns the stratum's own relations.
func (s *Stratum) Relations() []int { return s.Reads[:s.Own] }

// Rule is a rule with all the ways to start it.
type Rule struct {
	*lower.Rule
	// Source numbers the user's rule that it comes from.
	Source int
	Uses   []*Use
	// At is the place of its head in the stratum, and Hidden says that the compiler made that relation.
	At     int
	Hidden bool
	// Number is its place in the stratum's Rules, and Fires says that its conclusions count as the source's.
	Number int
	Fires  bool
	// Relations are those of its atoms and its head.
	Relations []int
	// Recurs says that one of its own atoms is in its stratum, so that every
	// instance is found from the frontier.
	Recurs bool
	// Calls says that it calls the user.
	Calls        bool
	Whole, Heads *Entry
	// Agenda numbers its queue in the stratum, or is -1.
	Agenda int
	Removal
}

// Use is an atom of a rule with the entries for a change in it.
type Use struct {
	strata.Use
	// Read is the place of its relation in the stratum's Reads.
	Read int
	// Wave is nil unless the relation is in the stratum. Trace is Keys without
	// any queueing.
	Wave, Keys, Trace *Entry
	Changes
}

func (p *Program) addStrata(ordered []*strata.Stratum) {
	sources := map[*ir.Rule]int{}
	for i, r := range p.Sources {
		sources[r] = i
	}
	ordinal := 0
	for _, from := range ordered {
		if r := p.Relations[from.Relations[0]]; !r.Derived && !r.Blocks() && len(r.Orders) == 0 {
			continue
		}
		s := p.addStratum(from, Edits{}, sources)
		ordinal++
		s.Ordinal = ordinal
		p.addEditable(s, from, sources)
	}
}

func (p *Program) addStratum(from *strata.Stratum, edits Edits, sources map[*ir.Rule]int) *Stratum {
	own := len(from.Relations)
	s := &Stratum{Number: len(p.Strata), Recursive: from.Recursive, Own: own, Waves: make([][]*Entry, own), Concluders: make([][]*Rule, own), Edits: edits}
	s.Rankable, s.Linear, s.Shifts, s.Minted = s.Recursive, true, true, make([]store.Mask, own)
	p.Strata = append(p.Strata, s)
	for _, n := range from.Relations {
		p.read(s, n)
	}
	for _, n := range from.Relations {
		p.adopt(s, n)
	}
	if s.Elements != nil {
		p.read(s, s.Elements.Of)
		s.Minted[0] = 1 << p.Relations[s.Elements.Of].Keys
	}
	for _, r := range from.Rules {
		p.addRule(s, &Rule{Rule: r, Source: sources[r.Source], Agenda: -1})
	}
	p.chooseQueueing(s)
	s.Finality = p.finality(s)
	first := len(p.Entries)
	for _, r := range s.Rules {
		p.addEntries(s, r)
		p.addEditEntries(s, r)
		s.Shifts = s.Shifts && p.shifts(s, r)
	}
	s.Entries = p.Entries[first:]
	return s
}

func (p *Program) addRule(s *Stratum, r *Rule) {
	r.At, r.Hidden, r.Relations = p.read(s, r.Head.Rel), p.Relations[r.Head.Rel].Hidden, []int{r.Head.Rel}
	r.Number, r.Fires = len(s.Rules), !r.Hidden
	for _, of := range strata.Uses(r.Rule) {
		use := &Use{Use: of, Read: p.read(s, of.Atom.Rel)}
		r.Uses, s.Uses[use.Read] = append(r.Uses, use), append(s.Uses[use.Read], use)
		if !slices.Contains(r.Relations, of.Atom.Rel) {
			r.Relations = append(r.Relations, of.Atom.Rel)
		}
	}
	lower.Walk(slices.Concat(r.Body, r.Finish), func(it *lower.Item) { r.Calls = r.Calls || it.Calls })
	s.Rules, s.Concluders[r.At] = append(s.Rules, r), append(s.Concluders[r.At], r)
}

func (p *Program) adopt(s *Stratum, n int) {
	r := p.Relations[n]
	// An editable form has the home of the stratum that it stands for.
	p.Home[n] = cmp.Or(p.Home[s.Reads[0]], s)
	s.Widens, s.Rankable = s.Widens || s.Recursive && plan.NewShape(r.Relation).Widens(), s.Rankable && !r.Blocks()
	if r.Kind == ir.Partition {
		p.read(s, p.Numbers[r.Universe])
	}
	for _, split := range r.Splits {
		for _, side := range split.Sides {
			p.read(s, side)
		}
	}
}

// read returns the place of a relation in Reads, adding it if need be.
func (p *Program) read(s *Stratum, relation int) int {
	readers := p.Readers[relation]
	if len(readers) > 0 && readers[len(readers)-1].Stratum == s.Number {
		return readers[len(readers)-1].At
	}
	p.Readers[relation], s.Reads, s.Uses = append(readers, Reader{s.Number, len(s.Reads)}), append(s.Reads, relation), append(s.Uses, nil)
	return len(s.Reads) - 1
}

func (p *Program) addEntries(s *Stratum, r *Rule) {
	var instances *Entry
	var witnesses []*lower.Item
	exact := s.Aggregate != nil
	if exact {
		witnesses = r.Atoms()
	}
	if r.Agenda >= 0 {
		instances = p.addEntry(r, plan.Entry{Start: plan.Instances})
	}
	// queued makes an entry whose work goes through the rule's agenda, if it has one.
	queued := func(start plan.Start, use *Use) *Entry {
		e := p.addEntry(r, plan.Entry{Start: start, Use: use.Use, Deferred: r.Agenda >= 0, Exact: exact, Witnesses: witnesses})
		if e.Resume = instances; e.Deferred && e.DefersFacts() {
			e.Resume = use.Trace
		}
		return e
	}
	r.Whole, r.Heads = queued(plan.Whole, &Use{}), queued(plan.Heads, &Use{})
	for _, use := range r.Uses {
		use.Trace = p.addEntry(r, plan.Entry{Start: plan.Keys, Use: use.Use, Exact: exact, Witnesses: witnesses})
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
