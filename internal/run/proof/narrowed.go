package proof

import (
	"maps"
	"slices"

	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// Finder returns the step of a stored fact.
type Finder func(store.Fact) *Step

// narrowing is what the recorder of a form has besides. Its steps speak of the original
// program, whose recorder can resolve them, and hold only until the next edit.
type narrowing struct {
	form *magic.Form
	// elsewhere has the finder of each relation that the form only reads.
	elsewhere []Finder
}

// origin is where in a form a step was made.
type origin struct {
	form     *magic.Form
	relation int
	kind     magic.Kind
}

// NewNarrowed returns a recorder for a form.
func NewNarrowed(p *program.Narrowed, tables []*store.Table, dicts []dict.Dict, elsewhere []Finder) *Recorder {
	r := NewRecorder(p.Program, tables, dicts)
	r.narrowing = &narrowing{p.Form, elsewhere}
	return r
}

// Only returns a copy of a form's recorder that can find the facts of one relation, in a copy of its table.
func (r *Recorder) Only(relation int, table *store.Table) *Recorder {
	c := NewRecorder(r.program, make([]*store.Table, len(r.tables)), nil)
	c.tables[relation], c.latest[relation] = table, maps.Clone(r.latest[relation])
	return c
}

// Given returns the step of a fact that is the join of some that were inserted.
func Given(relation int, base *store.Table, f store.Fact) *Step {
	step := &Step{Relation: relation, Fact: snapshot(f)}
	if !base.Holds(f) {
		step.How = Joined
		base.Match(store.All(len(f.Key)), f.Key, func(part store.Fact) bool {
			step.premises = append(step.premises, &Step{Relation: relation, Fact: snapshot(part)})
			return true
		})
	}
	return step
}

// translate makes the step of a rule of the form one of the original program.
func (n *narrowing) translate(step *Step) {
	from := &origin{n.form, step.Relation, n.form.Kinds[step.instance.rule]}
	if from.kind == magic.Copy {
		step.stand(step.premises[len(step.premises)-1])
	}
	step.Relation, step.origin = n.form.Parts[step.Relation].Relation, from
}

// stand gives a step the reason of another for the same fact.
func (s *Step) stand(same *Step) { s.How, s.Rule, s.premises = same.How, same.Rule, same.premises }

// control reports whether a relation only steers the work, and so is no premise.
func (n *narrowing) control(relation int) bool {
	return n != nil && (n.form.Parts[relation].Role == magic.Control || n.form.Parts[relation].Role == magic.Asked)
}

// stored returns the number of the relation that a step's recorder has it under.
func (s *Step) stored() int {
	if s.origin != nil {
		return s.origin.relation
	}
	return s.Relation
}

func (s *Step) factored() bool {
	return s.origin != nil && s.How == Derived && s.origin.kind&magic.Exit != 0
}

func (s *Step) context() bool {
	return s.origin != nil && s.origin.form.Parts[s.origin.relation].Role == magic.Context
}

// unfold returns the original rules' derivation of an answer that was found by factoring. That
// went from the seed to where the answer is, so this goes back, concluding it at each key on the way.
func unfold(answer *Step) *Step {
	form := answer.origin.form
	var free []uint32
	for c, id := range answer.Key {
		if !form.Bound.Has(c) {
			free = append(free, id)
		}
	}
	within := func(context *Step) *Step {
		step := &Step{Relation: context.Relation, Fact: store.Fact{Values: answer.Values}, How: Derived, origin: &origin{form, form.Answers, 0}}
		bound, rest := context.Key[form.Bound.Len():], free
		for c := range len(bound) + len(free) {
			from := &rest
			if form.Parts[context.origin.relation].Bound.Has(c) {
				from = &bound
			}
			step.Key, *from = append(step.Key, (*from)[0]), (*from)[1:]
		}
		if form.Sub != nil {
			step.Values = []vec.Vec{answer.Values[0].New()}
			form.Sub(&kernel.Unstoppable{}, step.Values[0], []vec.Vec{answer.Values[0], context.Values[0]}, 1)
		}
		return step
	}
	context := answer.premises[0]
	step := within(context)
	if step.Rule, step.premises = answer.Rule, answer.premises[1:]; answer.origin.kind&magic.Copy != 0 {
		step.stand(answer.premises[1])
	}
	if kind := context.origin.kind; kind&magic.Chain != 0 {
		halves := []*Step{context.premises[0], step}
		if kind&magic.Reversed != 0 {
			slices.Reverse(halves)
		}
		return &Step{Relation: answer.Relation, Fact: answer.Fact, How: Derived, Rule: context.Rule, premises: halves, origin: step.origin}
	}
	for {
		tail := slices.IndexFunc(context.premises, (*Step).context)
		if tail < 0 {
			return step
		}
		next := within(context.premises[tail])
		next.Rule, next.premises = context.Rule, slices.Clone(context.premises)
		next.premises[tail], step, context = step, next, context.premises[tail]
	}
}
