package program

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/editable"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/store"
)

// Edits is what a stratum has for keeping up with edits.
type Edits struct {
	// Editable lists the strata that can take its place, the one for its own relations last. They
	// are Dormant until a solver turns to them.
	Editable []*Stratum
	Dormant  bool
	// A stratum of an editable form may be one of these kinds.
	Aggregate *editable.Aggregate
	Elements  *editable.Elements
	// Rankable says that it is a recursion whose facts keep their order of derivation. Those of
	// an equivalence are stored anew when blocks unite.
	Rankable bool
	// Linear says that rules read its relations only by the facts in a wave, and
	// Shifts that no value can rest on a lesser one of its own key.
	Linear, Shifts bool
	// Minted has, for each of its relations, the key columns that can get a value which no
	// key of a premise has.
	Minted []store.Mask
	// Counts says that a rule which recurs computes a key.
	Counts bool
}

// Mints reports whether its rules can add to a dictionary.
func (e *Edits) Mints() bool {
	return slices.ContainsFunc(e.Minted, func(columns store.Mask) bool { return columns != 0 })
}

// Removal is the entries that a rule has for removals.
type Removal struct {
	// Witnesses are its own atoms in its recursion, and Witnessed says that it reads that in no other way.
	Witnesses []*Use
	Witnessed bool
	// Check is Heads without any queueing, and with the keys of the witnesses.
	Check   *Entry
	Carried []*Carried
}

// Changes is the entries that an atom has for changes to its relation, beside Use's own.
type Changes struct {
	// Ranked is Trace with the keys of the rule's witnesses.
	Ranked *Entry
	// Rows starts from rows of a finished front, where Keys would take all those of a key. It may be nil.
	Rows *Entry
	// Projection is the key columns that the rule reads, if it asks only whether some fact has
	// those, and Projects says so.
	Projection store.Mask
	Projects   bool
}

func (p *Program) addEditable(s *Stratum, from *strata.Stratum, sources map[*ir.Rule]int) {
	form := editable.Rewrite(p.Program, from)
	for len(p.Home) < len(p.Relations) {
		p.Home, p.Readers = append(p.Home, nil), append(p.Readers, nil)
	}
	for _, part := range form {
		other := p.addStratum(&part.Stratum, Edits{Dormant: true, Aggregate: part.Aggregate, Elements: part.Elements}, sources)
		s.Editable, other.Ordinal = append(s.Editable, other), s.Ordinal
	}
}

// addEditEntries follows addEntries.
func (p *Program) addEditEntries(s *Stratum, r *Rule) {
	var atoms []*lower.Item
	r.Witnessed = true
	for _, use := range s.ownUses(r) {
		if use.Atom == use.Within {
			r.Witnesses, atoms = append(r.Witnesses, use), append(atoms, use.Atom)
		} else {
			r.Witnessed = false
		}
	}
	if r.Check = r.Heads; r.Agenda >= 0 || atoms != nil {
		r.Check = p.addEntry(r, plan.Entry{Start: plan.Heads, Witnesses: atoms})
	}
	flow := dataflow.Of(r.Rule)
	p.addCarried(s, r, flow)
	for _, use := range r.Uses {
		if use.Ranked = use.Trace; atoms != nil && s.Rankable {
			use.Ranked = p.addEntry(r, plan.Entry{Start: plan.Keys, Use: use.Use, Witnesses: atoms})
		}
		if use.Read < s.Own || s.Aggregate != nil {
			continue
		}
		if chained := plan.NewShape(p.Relations[use.Atom.Rel].Relation).Chained(); chained && use.Atom == use.Within {
			use.Rows = p.addEntry(r, plan.Entry{Start: plan.Wave, Use: use.Use})
		} else if !chained {
			use.project(flow, len(r.Uses))
		}
	}
	s.Linear = s.Linear && r.Witnessed && len(atoms) <= 1
	for c, v := range r.Head.Keys {
		if origin, it := flow.Origin(v); it == nil || flow.Computed(v) || r.Vars[origin].Dict != r.Vars[v].Dict {
			s.Minted[r.At] |= 1 << c
			s.Counts = s.Counts || r.Recurs && flow.Computed(v)
			if p.Relations[r.Head.Rel].Blocks() {
				s.Minted[r.At] = store.ByMember
			}
		}
	}
}

// project notes the columns that the rule reads, if that can spare it a join.
func (use *Use) project(flow dataflow.Flow, atoms int) {
	negated := use.Within.Kind == lower.Absent && slices.Equal(use.Within.Body, []*lower.Item{use.Atom})
	if atoms == 1 || use.Atom != use.Within && !negated || slices.ContainsFunc(use.Atom.Values, flow.Read) {
		return
	}
	for c, v := range use.Atom.Keys {
		if flow.Read(v) {
			use.Projection |= 1 << c
		}
	}
	use.Projects = use.Projection != store.All(len(use.Atom.Keys)) || len(use.Atom.Values) > 0
}
