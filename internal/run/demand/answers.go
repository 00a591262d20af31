package demand

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/store"
)

// Answers is a table that is complete within some goals of one pattern. It may have other facts
// too, which users are not shown.
type Answers struct {
	magic.Pattern
	stored *store.Relation
	// goals has the keys of those that are answered, and pending of those that are being.
	goals, pending *store.Table
	// hidden says that the table cannot be relied on until a call has finished.
	hidden bool
	// search is nil once they are frozen.
	search *search
	proofs *proof.Recorder
	number int // in the recorder
}

func (d *Solver) answersOf(s *search) *Answers {
	n := s.Form.Relation
	if i := slices.IndexFunc(d.answers[n], func(a *Answers) bool { return a.search == s }); i >= 0 {
		return d.answers[n][i]
	}
	keys := s.seeds().Table
	a := &Answers{
		Pattern: s.Form.Pattern, stored: s.answers().Relation, goals: keys.Emptied(), pending: keys.Emptied(),
		search: s, proofs: s.env.Proofs, number: s.Form.Answers,
	}
	d.answers[n] = append(d.answers[n], a)
	d.watch(n)
	return a
}

// watch notes a relation and all that it depends on.
func (d *Solver) watch(relation int) {
	if d.watched[relation] {
		return
	}
	if d.watched[relation] = true; d.main.Program.Home[relation] != nil {
		for _, n := range d.main.Program.Home[relation].Reads {
			d.watch(n)
		}
	}
}

func (d *Solver) eachAnswers(yield func(*Answers) bool) {
	for _, all := range d.answers {
		if slices.ContainsFunc(all, func(a *Answers) bool { return !yield(a) }) {
			return
		}
	}
}

func (a *Answers) expect(key []uint32) { (&store.Writer{Table: a.pending}).PutKey(key) }

func (a *Answers) confirm() {
	if a.hidden = false; a.pending.Len() > 0 {
		w := store.Writer{Table: a.goals}
		a.pending.Each(func(f store.Fact) bool { w.PutKey(f.Key); return true })
		a.pending = a.pending.Emptied()
	}
}

// Table returns the facts.
func (a *Answers) Table() *store.Table { return a.stored.Table }

// Covers reports whether all facts with a key's ids in the bound columns are within a goal.
func (a *Answers) Covers(bound store.Mask, key []uint32) bool {
	if a.hidden || a.Bound&^bound != 0 {
		return false
	}
	goal := make([]uint32, 0, 8)
	for c, id := range key {
		if a.Bound.Has(c) {
			goal = append(goal, id)
		}
	}
	return a.goals.HasKey(goal)
}

// Step returns the step of one of the facts, or nil if none were recorded.
func (a *Answers) Step(f store.Fact) *proof.Step {
	if a.proofs == nil {
		return nil
	}
	return a.proofs.Find(a.number, f)
}

// Answers returns those for a relation. The solver may be nil.
func (d *Solver) Answers(relation int) []*Answers {
	if d == nil {
		return nil
	}
	return d.answers[relation]
}

func (d *Solver) answered(q question) bool {
	var key [8]uint32
	for c, rest := 0, q.key; len(rest) > 0; c++ {
		if q.Bound.Has(c) {
			key[c], rest = rest[0], rest[1:]
		}
	}
	return slices.ContainsFunc(d.answers[q.Relation], func(a *Answers) bool { return a.Covers(q.Bound, key[:]) })
}

// hideIfDisturbed returns what to do when a call ends. New seeds can make a stratum take facts
// out and derive them again, and a stop may come in between.
func (d *Solver) hideIfDisturbed() func() {
	moves := map[*Answers]int{}
	for a := range d.eachAnswers {
		if a.search != nil && slices.ContainsFunc(a.search.Strata, a.search.withdraws) {
			moves[a] = a.Table().Moves
		}
	}
	return func() {
		for a, before := range moves {
			a.hidden = d.unfinished && (a.hidden || a.Table().Moves != before)
		}
	}
}

// Copy gives a solver the answers of another, without their searches.
func (d *Solver) Copy(from *Solver) {
	d.edited, d.explains, d.Garbage = from.edited, from.explains, from.Garbage+from.garbage()
	for n := range from.watched {
		d.watched[n] = true
	}
	for a := range from.eachAnswers {
		if !a.hidden && a.goals.Len() > 0 {
			c := &Answers{Pattern: a.Pattern, stored: &store.Relation{Table: a.Table().Clone()}, goals: a.goals.Clone(), pending: a.pending.Emptied(), number: a.number}
			if d.answers[a.Relation] = append(d.answers[a.Relation], c); a.proofs != nil {
				c.proofs = a.proofs.Only(a.number, c.Table())
			}
		}
	}
}
