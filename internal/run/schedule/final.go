package schedule

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// neverImproves reports whether the present facts bear out that no rule concludes a value
// better than its premise: nothing that is added to one has the wrong sign.
func (c *Config) neverImproves() (holds bool) {
	defer func() { _ = recover() }() // an overflow shows nothing
	order := c.Deltas[0].Table.Orders[0]
	for _, addend := range c.Finality.Addends {
		values := addend.Const
		if addend.Dict != lower.NoDict {
			values = c.Dicts[addend.Dict].Values()
		} else if values == nil {
			values = c.Tables[addend.Relation].Values[addend.Column]
		}
		zeros, moved := values.New(), values.New()
		zeros.Resize(values.Len())
		addend.Apply(&kernel.Unstoppable{}, moved, []vec.Vec{zeros, values}, values.Len())
		for i := range uint32(values.Len()) {
			if !order.Leq(moved, i, zeros, i) {
				return false
			}
		}
	}
	return true
}

// Resume implements [Scheduler].
func (a *Agenda) Resume(g *Goal) { a.goal, a.decisive = g, false }

// Final implements [Scheduler]. It takes the rule's key for an estimate that never overshoots.
// A match is then final once the rule goes on from it, or once the best instance is the first
// to conclude one, if the key counts all that the conclusion does.
func (a *Agenda) Final(w *Wave) bool {
	if a.goal == nil {
		return false
	}
	t, decisive := a.Deltas[a.goal.At].Table, a.decisive
	ours := len(w.Entries) > 0 && !w.Entries[0].Deferred && w.Entries[0].Of == a.rule
	var match store.Fact
	if a.decisive = false; decisive || ours && a.Finality.Priced && w.Entries[0].Start == plan.Instances {
		a.goal.Each(t, func(f store.Fact) bool { match = f; return false })
		a.decisive = ours && match.Values == nil
	}
	if found := decisive && match.Values != nil; !found {
		if !ours {
			return false
		}
		if match = a.premise(w, t); match.Values == nil {
			return false
		}
	}
	a.goal = nil
	return a.agrees(match) && a.neverImproves()
}

// premise returns a match of the goal that the wave's task goes on from, or the zero fact.
func (a *Agenda) premise(w *Wave, t *store.Table) store.Fact {
	e := w.Entries[0]
	atoms, vars := e.Rule.Atoms(), plan.InstanceVars(e.Rule)
	if e.Start == plan.Keys {
		atoms, vars = []*lower.Item{e.Use.Atom}, e.Use.Atom.Keys
	}
	a.scratch = vec.Resize(a.scratch, t.Keys)
	for _, atom := range atoms {
		if atom.Rel != a.Reads[a.goal.At] {
			continue
		}
		for c, v := range atom.Keys {
			if i := slices.Index(vars, v); i >= 0 {
				a.scratch[c] = w.Feed.Items[i]
			} else {
				a.Dicts[e.Rule.Vars[v].Dict].FindAll(e.Rule.Vars[v].Const, a.scratch[c:c+1])
			}
		}
		if f := (store.Fact{Key: a.scratch, Values: t.Values, At: t.Numbers.Find(a.scratch)}); f.At != vec.None && a.goal.Accepts(f) {
			return f
		}
	}
	return store.Fact{}
}

// agrees reports whether the comparator puts better values first, where its key is a value
// with something added.
func (a *Agenda) agrees(f store.Fact) bool {
	traits := a.Deltas[0].Table.Orders[0].Traits()
	if !a.Finality.Shifted || !traits.Trusted {
		return true
	}
	zero := f.Values[0].New()
	zero.Resize(1)
	return cmp.Compare(traits.BestFirst.Compare(f.Values[0], f.At, zero, 0), 0) == cmp.Compare(a.rule.Ranks[0].Order.Compare(f.Values[0], f.At, zero, 0), 0)
}
