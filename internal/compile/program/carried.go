package program

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
)

// Carried is a rule without a variable that passes untouched from one of its witnesses, the
// carrier, to its head. Where both tables keep that column in sets, a removal goes through the
// rule once for each set, and not for each fact.
type Carried struct {
	Carrier *Use
	// From and To are the variable's columns in the carrier and the head.
	From, To int
	// The entries conclude the other keys of the head, with those of the witnesses as evidence.
	// Check starts from those keys of the head, and Traces has an entry for each of the rule's uses.
	Check  *Entry
	Traces []*Entry
}

func (p *Program) addCarried(s *Stratum, r *Rule, flow dataflow.Flow) {
	if !s.Rankable || !r.Witnessed || len(r.Head.Keys) < 2 || len(r.Head.Values) > 0 {
		return
	}
	for to, v := range r.Head.Keys {
		for _, use := range r.Witnesses {
			if from := slices.Index(use.Atom.Keys, v); from >= 0 && len(use.Atom.Values) == 0 && flow.Mentions(v) == 2 && r.Vars[v].Const == nil {
				r.Carried = append(r.Carried, p.carried(r, use, from, to))
			}
		}
	}
}

func (p *Program) carried(r *Rule, carrier *Use, from, to int) *Carried {
	c, rest, head := &Carried{Carrier: carrier, From: from, To: to}, *r.Rule, *r.Head
	rest.Head, head.Keys = &head, slices.Delete(slices.Clone(head.Keys), to, to+1)
	var witnesses []*lower.Item
	for _, use := range r.Witnesses {
		atom := *use.Atom
		if use == carrier {
			atom.Keys = slices.Delete(slices.Clone(atom.Keys), from, from+1)
		}
		witnesses = append(witnesses, &atom)
	}
	entry := func(e plan.Entry) *Entry {
		e.Witnesses = witnesses
		added := p.addEntry(r, e)
		added.Rule = &rest
		return added
	}
	c.Check = entry(plan.Entry{Start: plan.Heads})
	for _, use := range r.Uses {
		c.Traces = append(c.Traces, entry(plan.Entry{Start: plan.Keys, Use: use.Use}))
	}
	return c
}
