package magic

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
)

// use is a purpose for which a form has a relation.
type use uint8

const (
	given use = iota
	inserted
	answered
	asked
	facts
	exits // what the rules that are run whole conclude
	seeds
	demand
	asks
	doubts // demands on their way to being unmet
	unmet
	context
)

var uses = [...]struct {
	role    Role
	derived bool
	// suffix names a hidden relation. The others go by the original's declaration.
	suffix string
}{
	given: {Whole, false, ""}, inserted: {Inserted, false, "inserted"}, answered: {Answered, false, ""}, asked: {Asked, false, "goals"},
	facts: {Facts, true, ""}, exits: {Facts, true, "exits"},
	seeds: {Control, false, "goals"}, demand: {Control, true, "wanted"}, asks: {Control, true, "asked"},
	doubts: {Control, true, "doubted"}, unmet: {Control, false, "unmet"}, context: {Context, true, "reached"},
}

type label struct {
	use use
	Pattern
}

// relation returns the number of a relation of the form, adding it if need be.
func (w *rewriter) relation(u use, p Pattern) int {
	if n, ok := w.numbers[label{u, p}]; ok {
		return n
	}
	of, how := w.Relations[p.Relation], uses[u]
	r := &lower.Relation{Relation: of.Relation, Dicts: of.Dicts, Derived: how.derived}
	if how.suffix != "" {
		name, columns := of.Name+"&"+how.suffix, slices.Clone(of.Columns)
		if p.Bound != 0 {
			name, columns, r.Dicts = name+plan.Columns(of.Relation, p.Bound), nil, nil
			for _, keyed := range w.keyedBy(u, p) {
				from := w.Relations[keyed.Relation]
				for _, column := range from.Columns {
					if column.IsKey() && keyed.Bound.Has(column.Place) {
						columns, r.Dicts = append(columns, column), append(r.Dicts, from.Dicts[column.Place])
					}
				}
			}
		}
		if u == context && w.form.Add != nil {
			columns = append(columns, of.Columns[slices.IndexFunc(of.Columns, func(c ir.Column) bool { return !c.IsKey() })])
		}
		r.Relation = ir.NewRelation(name, columns...)
		r.Hidden = true
	}
	w.numbers[label{u, p}] = len(w.form.Relations)
	w.form.Relations, w.form.Parts = append(w.form.Relations, r), append(w.form.Parts, Part{how.role, p})
	return len(w.form.Relations) - 1
}

func (w *rewriter) keyedBy(u use, p Pattern) []Pattern {
	if u == context {
		return []Pattern{w.form.Pattern, p}
	}
	return []Pattern{p}
}

// atom returns an atom of a relation of the form, with a premise for plans to print.
func (w *rewriter) atom(r *lower.Rule, relation int, keys, values []lower.Var) *lower.Item {
	source := &ir.Premise{Kind: ir.Atom, Relation: w.form.Relations[relation].Relation}
	for _, column := range source.Relation.Columns {
		among := values
		if column.IsKey() {
			among = keys
		}
		v := r.Vars[among[column.Place]]
		term := &ir.Term{Kind: ir.Variable, Name: v.Name}
		if v.Const != nil {
			term.Kind, term.Value = ir.Constant, v.Const
		} else if v.Name == "" {
			term.Name = "_"
		}
		source.Args = append(source.Args, term)
	}
	return &lower.Item{Kind: lower.Atom, Rel: relation, Keys: keys, Values: values, Source: source}
}

// copying returns a rule whose body is a relation of the form, and whose head has the same
// variables. Its work counts as that of the first rule for the original relation.
func (w *rewriter) copying(relation, original int) *lower.Rule {
	r, of := &lower.Rule{Source: w.rules[original][0].Source}, w.form.Relations[relation]
	var keys, values []lower.Var
	for c, column := range of.Columns {
		v := lower.Variable{Name: fmt.Sprint("c", c), Type: column.Type, Dict: lower.NoDict, Output: !column.IsKey()}
		if column.IsKey() {
			v.Dict, keys = of.Dicts[column.Place], append(keys, lower.Var(c))
		} else {
			values = append(values, lower.Var(c))
		}
		r.Vars = append(r.Vars, v)
	}
	r.Body = []*lower.Item{w.atom(r, relation, keys, values)}
	r.Head = &lower.Item{Kind: lower.Atom, Rel: original, Keys: keys, Values: values}
	return r
}

// add adds a rule on the variables of r that says what is wanted.
func (w *rewriter) add(r *lower.Rule, body []*lower.Item, head *lower.Item) {
	w.form.Rules = append(w.form.Rules, &lower.Rule{Source: r.Source, Vars: r.Vars, Body: body, Head: head})
}

// conclude adds a clause with a new body, for a relation of the form.
func (w *rewriter) conclude(c clause, body []*lower.Item, relation int) {
	r := *c.Rule
	r.Body, r.Head = body, w.atom(&r, relation, r.Head.Keys, r.Head.Values)
	if c.Head.Source != nil && c.Head.Source.Relation == r.Head.Source.Relation {
		r.Head.Source = c.Head.Source
	}
	r.Join = nil // it was chosen for the whole relation
	w.form.Rules, w.form.Kinds[&r] = append(w.form.Rules, &r), c.kind
}

// renumbered returns copies of items whose atoms, at any depth, have the given relations.
func renumbered(items []*lower.Item, numbers map[*lower.Item]int) (copies []*lower.Item) {
	for _, it := range items {
		other := *it
		other.Rel, other.Body = numbers[it], renumbered(it.Body, numbers)
		copies = append(copies, &other)
	}
	return copies
}

// forAll returns the condition that an atom holds for every solution of some others.
func forAll(outer bound, over []*lower.Item, holds *lower.Item) *lower.Item {
	absent := func(body []*lower.Item, outside func(lower.Var) bool) *lower.Item {
		it := &lower.Item{Kind: lower.Absent, Body: body, Source: &ir.Premise{Kind: ir.None, Name: "None"}}
		for _, inner := range body {
			it.Source.Body = append(it.Source.Body, inner.Source)
			for _, v := range slices.Concat(inner.Keys, inner.Args) {
				if outside(v) && !outer.constant(v) && !slices.Contains(it.Args, v) {
					it.Args = append(it.Args, v)
				}
			}
		}
		return it
	}
	return absent(append(over, absent([]*lower.Item{holds}, func(lower.Var) bool { return true })), outer.has)
}
