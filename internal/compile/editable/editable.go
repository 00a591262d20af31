// Package editable rewrites a stratum so that an edit costs what it changes. The new form keeps
// in hidden relations what the first works out as it goes: the results of aggregates, the elements
// of sets, and what each computed key was computed from. That takes memory and time, so a solver
// turns to it only once edits have proved costly.
package editable

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
)

// Stratum is one of the strata of an editable form. At most one of the pointers is set, and
// then it has one relation, which its rules, if any, do not simply conclude.
type Stratum struct {
	strata.Stratum
	Aggregate *Aggregate
	Elements  *Elements
}

// Aggregate says that the values which the stratum's one rule concludes for a key are to be
// reduced, and the rule run once for each of its instances.
type Aggregate struct {
	// NewRunning reduces them. If it is nil, each ordered column is joined.
	NewRunning func() kernel.Running
	// Groups is the relation of the keys, for which there may be no values. Without one it
	// is -1, and a key is there as long as it has some.
	Groups int
}

// Elements says that the relation has each key of another with each element of its set.
type Elements struct {
	Of     int
	Spread kernel.Spread
}

type rewriter struct {
	*lower.Program
	main    Stratum
	helpers []Stratum
	changed bool
}

// Rewrite returns the editable form of a stratum, each stratum after those it needs and the one
// for the same relations last, or nil if there is nothing to gain. It adds relations to p.
func Rewrite(p *lower.Program, s *strata.Stratum) []Stratum {
	w := &rewriter{Program: p, main: Stratum{Stratum: strata.Stratum{Relations: slices.Clone(s.Relations), Recursive: s.Recursive}}}
	for _, r := range s.Rules {
		r = w.keepAggregates(w.keepElements(r))
		if collected := w.collect(r); collected != nil {
			w.main.Rules = append(w.main.Rules, collected)
		} else {
			w.indexComputedKeys(r, &w.main)
		}
	}
	if !w.changed {
		return nil
	}
	return append(w.helpers, w.main)
}

// recurs reports whether some items read the stratum's own relations.
func (w *rewriter) recurs(items []*lower.Item) (found bool) {
	lower.Walk(items, func(it *lower.Item) {
		found = found || w.main.Recursive && it.Kind == lower.Atom && slices.Contains(w.main.Relations, it.Rel)
	})
	return found
}

// atom returns an atom of a new relation whose keys are some variables of a rule.
func (w *rewriter) atom(r *lower.Rule, name string, source *ir.Premise, keys, values []lower.Var, orders []poset.Order) *lower.Item {
	var columns []ir.Column
	var dicts []int
	for _, v := range keys {
		columns, dicts = append(columns, ir.Column{Type: r.Vars[v].Type, NewDict: w.Dicts[r.Vars[v].Dict]}), append(dicts, r.Vars[v].Dict)
	}
	for c, v := range values {
		columns = append(columns, ir.Column{Type: r.Vars[v].Type, Order: orders[c]})
	}
	declared := ir.NewRelation(name, columns...)
	declared.Hidden, w.changed = true, true
	w.Relations = append(w.Relations, &lower.Relation{Relation: declared, Dicts: dicts, Derived: true})
	return &lower.Item{Kind: lower.Atom, Rel: len(w.Relations) - 1, Keys: keys, Values: values, Source: source}
}

// helper returns a stratum for the relation of an atom.
func helper(atom *lower.Item, rules ...*lower.Rule) Stratum {
	return Stratum{Stratum: strata.Stratum{Relations: []int{atom.Rel}, Rules: rules}}
}

// with returns a rule like r that has another body and head.
func with(r *lower.Rule, body []*lower.Item, head *lower.Item) *lower.Rule {
	other := *r
	other.Body, other.Head = body, head
	return &other
}

// copying returns the rule that concludes r's head from the first keys and the values of an atom.
func copying(r *lower.Rule, from *lower.Item) *lower.Rule {
	copied, atom, head := &lower.Rule{Source: r.Source}, *from, *r.Head
	var vars []lower.Var
	for i, v := range from.Outputs() {
		vars = append(vars, lower.Var(i))
		copied.Vars = append(copied.Vars, lower.Variable{Name: r.Vars[v].Name, Type: r.Vars[v].Type, Dict: r.Vars[v].Dict, Output: i >= len(from.Keys)})
	}
	atom.Keys, atom.Values = vars[:len(from.Keys)], vars[len(from.Keys):]
	head.Keys, head.Values = vars[:len(head.Keys)], atom.Values
	copied.Body, copied.Head = []*lower.Item{&atom}, &head
	return copied
}

// mostKeys is the widest key that the store has room for.
const mostKeys = 9

// indexComputedKeys adds a rule to a stratum. If its head has a computed key, nothing leads
// back from that to the premises, so it concludes by way of a relation that also has their keys.
func (w *rewriter) indexComputedKeys(r *lower.Rule, s *Stratum) {
	keys, of, flow := slices.Clone(r.Head.Keys), w.Relations[r.Head.Rel], dataflow.Of(r)
	for _, key := range r.Head.Keys {
		for _, v := range flow.Keys(key) {
			if !slices.Contains(keys, v) && flow.Computed(key) {
				keys = append(keys, v)
			}
		}
	}
	if len(keys) == len(r.Head.Keys) || len(keys) > mostKeys || plan.NewShape(of.Relation).Widens() {
		s.Rules = append(s.Rules, r)
		return
	}
	atom := w.atom(r, of.Name+"&sources", r.Head.Source, keys, r.Head.Values, of.Orders)
	if first := with(r, r.Body, atom); w.recurs(r.Body) {
		s.Relations, s.Rules = append(s.Relations, atom.Rel), append(s.Rules, first)
	} else {
		w.helpers = append(w.helpers, helper(atom, first))
	}
	s.Rules = append(s.Rules, copying(r, atom))
}
