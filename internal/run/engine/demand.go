package engine

import (
	"context"
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/run/demand"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// goals is what a solver has once SolveFor has had something to do.
type goals struct {
	demand *demand.Solver // nil until then
	backlog
	// epoch changes whenever the facts that are shown of a relation with answers may have.
	epoch int
}

// SolveFor derives what the goals need, and returns what went wrong, if anything did.
func (s *Solver) SolveFor(ctx context.Context, atoms []*ir.Premise) []error {
	return s.call(ctx, func() (err error) {
		var goals []demand.Goal
		if err = guarded(func() { s.gather(); s.begin(); goals = s.demanded(atoms) }); err != nil || s.demand == nil && s.asleep() && len(s.changed) == 0 {
			return err
		}
		if s.demand == nil {
			s.demand = demand.New(&s.env, ownStrata{s})
		}
		for _, r := range s.relations[len(s.Program.Relations):] {
			r.startLog() // so that its garbage is counted
		}
		for again := true; again; again = err != nil && s.demand.Avoid(err) {
			err = guarded(func() { s.clearBacklog(); s.demand.Solve(goals) })
		}
		return err
	})
}

// demanded checks the atoms, and returns the goals of those that some rule mentions.
func (s *Solver) demanded(atoms []*ir.Premise) (goals []demand.Goal) {
	for _, atom := range atoms {
		n, ruled := s.Program.Numbers[atom.Relation]
		goal := demand.Goal{Pattern: magic.Pattern{Relation: n}, Values: make([]vec.Vec, atom.Relation.Keys)}
		for c, t := range atom.Args {
			if t != nil && (t.Kind == ir.Variable || t.Kind == ir.Wildcard) {
				continue
			}
			if value, column := evaluate(atom, t), &atom.Relation.Columns[c]; column.IsKey() {
				goal.Bound, goal.Values[column.Place] = goal.Bound|1<<column.Place, value
			}
		}
		if ruled {
			goals = append(goals, goal)
		}
	}
	return goals
}

// ownStrata implements [demand.Strata] and [stratum.Others].
type ownStrata struct{ *Solver }

func (s ownStrata) Current(strata []uint64) bool {
	for word, wanted := range strata {
		if s.awake[word]&wanted != 0 {
			return false
		}
	}
	return true
}

func (s ownStrata) Finish(strata []uint64) {
	for word, wanted := range strata {
		for s.awake[word]&wanted != 0 {
			s.solveStratum(64*word+bits.TrailingZeros64(s.awake[word]&wanted), nil, nil)
		}
	}
}

// setGoalsAside comes before the solver's own strata are solved. Answers stay to be read
// until those have finished, unless they would take up a budget.
func (s *Solver) setGoalsAside() {
	if s.demand != nil && s.options.MaxFacts >= 0 {
		s.demand.Drop()
	} else if s.demand != nil {
		s.demand.Freeze()
	}
}

// dropGoals is for when the solver's own tables have every answer.
func (s *Solver) dropGoals() {
	if s.demand != nil {
		s.demand.Drop()
		s.demand.Garbage, s.backlog = 0, backlog{}
	}
}

// copyGoals gives a clone the answers of its source.
func (s *Solver) copyGoals(from *Solver) {
	if from.demand != nil {
		s.demand = demand.New(&s.env, ownStrata{s})
		s.demand.Copy(from.demand)
		s.garbage = from.garbage
	}
}

// tellGoals passes on that a relation's log has a new segment.
func (r *Relation) tellGoals(segment int) {
	if s := r.solver; s.demand != nil {
		edit := s.env.Context == nil
		s.opened, s.edited = append(s.opened, opening{r, segment}), s.edited || edit
		s.demand.Logged(r.number, segment, edit)
	}
}

// tellGoalsOfBase passes on a write to a relation that has a stratum.
func (r *Relation) tellGoalsOfBase(f store.Fact, retracting bool) {
	if s := r.solver; s.demand != nil {
		s.epoch, s.edited, s.garbage = s.epoch+1, true, s.garbage+1
		s.demand.Written(r.number, f, retracting)
	}
}

// answering returns the answers that have all of a pattern's matches, or nil.
func (p *Pattern) answering() *demand.Answers {
	for _, a := range p.solver.demand.Answers(p.number) {
		if a.Covers(p.bound, p.key[:p.Decl.Keys]) {
			return a
		}
	}
	return nil
}

// table returns the one table that has a pattern's matches, or nil if goals cut across it.
func (p *Pattern) table() *store.Table {
	if p.solver.demand == nil {
		return p.Table
	}
	if a := p.answering(); a != nil {
		return a.Table()
	}
	if p.bound == store.All(p.Decl.Keys) || len(p.solver.demand.Answers(p.number)) == 0 {
		return p.Table
	}
	return nil
}

// shown visits the matches that users see: within a goal its answers, and elsewhere the relation's own facts.
func (p *Pattern) shown(visit store.Visitor) {
	if t := p.table(); t != nil {
		p.Each(t, visit)
		return
	}
	all, more := p.solver.demand.Answers(p.number), true
	for i := -1; i < len(all) && more; i++ {
		t := p.Table
		if i >= 0 {
			t = all[i].Table()
		}
		p.Each(t, func(f store.Fact) bool {
			if slices.IndexFunc(all, func(a *demand.Answers) bool { return a.Covers(store.All(len(f.Key)), f.Key) }) == i {
				more = visit(f)
			}
			return more
		})
	}
}

// census is how many facts a relation showed in some epoch.
type census struct{ epoch, facts int }

// Len counts the facts that All visits.
func (r *Relation) Len() int {
	if len(r.solver.demand.Answers(r.number)) == 0 {
		return r.Table.Len()
	}
	last := r.census.Load()
	if last == nil || last.epoch != r.solver.epoch {
		last = &census{epoch: r.solver.epoch}
		(&Pattern{Relation: r}).shown(func(store.Fact) bool { last.facts++; return true })
		r.census.Store(last)
	}
	return last.facts
}
