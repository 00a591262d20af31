package demand

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
)

// Logged says that a relation of the solver has changed from a segment of its log on: by an
// edit, or else because a stratum was solved.
func (d *Solver) Logged(relation, segment int, edit bool) {
	if d.edited = d.edited || edit && d.watched[relation]; d.whole[relation] != nil {
		d.whole[relation].notify(segment)
	}
}

// Written says that a fact has been inserted into or retracted from a relation that has a stratum.
func (d *Solver) Written(relation int, f store.Fact, retracted bool) {
	d.edited = d.edited || d.watched[relation]
	for _, a := range d.answers[relation] {
		a.hidden = true // or else the edit would not show
	}
	if d.inserted[relation] == nil {
		return
	}
	if w := d.inserted[relation].Writer(); !retracted {
		w.Put(f)
	} else {
		w.RemoveKey(f.Key)
		d.main.Relations[relation].EachInserted(f.Key, func(f store.Fact) { w.Put(f) })
		w.Recycle()
	}
}

// Edited reports whether the answers are older than some edit that bears on them.
func (d *Solver) Edited() bool { return d.edited }

// insertedInto returns a table of just what was inserted into a relation. It outlives the
// searches, so that none but the first has to go through those facts.
func (d *Solver) insertedInto(relation int) *source {
	if d.inserted[relation] == nil {
		w := store.Writer{Table: store.New(d.main.Program.Shapes[relation])}
		d.main.Relations[relation].EachInserted(nil, func(f store.Fact) { w.Put(f) })
		d.inserted[relation] = &source{Relation: &store.Relation{Table: w.Table}}
	}
	return d.inserted[relation]
}

// takeEdits keeps the searches if all that they have answered is asked again, and so is worth
// bringing up to date. Otherwise a new goal would pay for the old ones.
func (d *Solver) takeEdits(questions []question) {
	brittle := func(s *search) bool {
		return !slices.Equal(s.Form.Parts, d.form(s.Form.Pattern).Form.Parts) ||
			slices.ContainsFunc(s.Form.Asks, func(ask magic.Ask) bool { return ask.Unless >= 0 })
	}
	if d.unfinished || d.explains || slices.ContainsFunc(d.searches, brittle) || !d.repeated(questions, func(a *Answers) *store.Table { return a.goals }) {
		d.Drop()
		return
	}
	for a := range d.eachAnswers {
		a.goals = a.goals.Emptied()
	}
	for _, s := range d.searches {
		for _, of := range s.Strata {
			s.logOwn(of)
		}
	}
	d.edited = false
}

// repeated reports whether the questions include all of some goals of each pattern.
func (d *Solver) repeated(questions []question, goals func(*Answers) *store.Table) bool {
	for a := range d.eachAnswers {
		again := store.Writer{Table: a.goals.Emptied()}
		for _, q := range questions {
			if a.search != nil && q.Pattern == a.Pattern && goals(a).HasKey(q.key) {
				again.PutKey(q.key)
			}
		}
		if again.Len() < goals(a).Len() {
			return false
		}
	}
	return true
}

// Freeze drops the searches, with any work that they have left, and keeps the answers that still hold.
func (d *Solver) Freeze() {
	d.Garbage += d.garbage()
	for n, all := range d.answers {
		d.answers[n] = slices.DeleteFunc(all, func(a *Answers) bool {
			a.search, a.pending, a.stored = nil, a.pending.Emptied(), &store.Relation{Table: a.Table()}
			return d.edited || a.hidden || a.goals.Len() == 0
		})
	}
	for _, inserted := range d.inserted {
		inserted.Log, inserted.readers = nil, nil
	}
	for i := 0; i < len(d.searches) && !d.unfinished; i++ {
		d.spare = append(d.spare, *d.searches[i].env.Worker())
		d.spare[len(d.spare)-1].World = nil
	}
	d.searches, d.running, d.unfinished = nil, nil, false
	clear(d.byPattern)
	clear(d.whole)
	if d.edited {
		clear(d.watched)
	}
	d.edited = false
}

// Drop forgets the searches, their answers, and what went wrong on those facts.
func (d *Solver) Drop() {
	d.edited = true
	d.Freeze()
	clear(d.cautious)
	clear(d.nan)
}

func (d *Solver) garbage() (n int) {
	for _, s := range d.searches {
		if slices.ContainsFunc(d.Relations[s.Form.Relation].Dicts, func(dict int) bool { return d.Mints[dict] }) ||
			slices.ContainsFunc(s.Strata, func(of *program.Stratum) bool { return slices.Max(of.Minted) != 0 }) {
			n += s.facts(true)
		}
	}
	return n
}
