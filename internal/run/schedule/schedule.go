// Package schedule decides which of a stratum's changed facts its rules run on next.
package schedule

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
)

// Scheduler takes tasks from the deltas of a stratum's relations, and hands them out in waves.
// A relation is known by its place in the stratum.
type Scheduler interface {
	// Offer says that a relation's delta has tasks.
	Offer(at int)
	// Next fills in the next wave, or reports that nothing is waiting.
	Next(w *Wave) bool
	// Resume says that facts have come from outside the recursion, or that there is a new
	// goal. The goal is nil unless a value is wanted that may be final early.
	Resume(g *Goal)
	// Final reports whether a match of the goal can no longer improve, now that w, which has
	// not run yet, is the next wave.
	Final(w *Wave) bool
	// Recall returns to the deltas every row that it holds, since they are to be renumbered.
	Recall()
	// Rest readies it for the next Solve. Nothing is waiting.
	Rest()
}

// Wave is some tasks, and the entries to run on them.
type Wave struct {
	Entries []*program.Entry
	Feed    exec.Feed
	// At is the relation whose delta the tasks are from, or -1 for those of an agenda.
	At int
	// Observer, if not nil, is shown the conclusions once they are stored.
	Observer exec.Sink
}

// Goal is the fact that a Solve stops at.
type Goal struct {
	// At is the place of its relation in the stratum.
	At int
	Pattern
}

// Pattern selects facts of one relation.
type Pattern interface {
	// Open reports whether a match has a value that is wanted whole, and so may yet improve.
	Open() bool
	// Accepts reports whether a fact matches.
	Accepts(f store.Fact) bool
	// Each visits the matches in a table.
	Each(t *store.Table, visit store.Visitor)
	// In reports whether a table has a match.
	In(t *store.Table) bool
}

// Sizer says how many tasks of a relation are worth running together.
type Sizer interface {
	// Round is the size of a wave in rounds.
	Round(at int) int
	// Ranked is the most that a wave takes from a priority queue, and the most if they do not all
	// tie. That is 0 unless rules will hand back those that turn out to be too early.
	Ranked(at int) (limit, ahead int)
	// PassesSets reports whether the rules, as far as they have been planned, conclude whole sets.
	// A task then costs much the same however many facts it has.
	PassesSets() bool
	// Partial reports whether other shards run some of the tasks that its own lead to.
	Partial() bool
}

// Config is what a scheduler works on.
type Config struct {
	*program.Stratum
	// Deltas is by place, and empty unless the stratum is recursive.
	Deltas []*store.Delta
	Dicts  []dict.Dict
	Tables []*store.Table
	Sizer
	// Running is set to the rule whose comparator is about to be called.
	Running **program.Rule
	// OldestFirst keeps rounds in strict order, which gives the shortest derivations.
	OldestFirst bool
	// Eager, for tests, surveys at the first rework.
	Eager bool
}

// New returns the scheduler of a stratum, and the queues of its rules that have one.
func New(c *Config) (Scheduler, []*Agenda) {
	if len(c.Rankings)+len(c.Agendas) == 0 {
		return newRounds(c), nil
	}
	all := &sequence{parts: []Scheduler{newRounds(c)}, owners: make([]int, c.Own)}
	for _, ranking := range c.Rankings {
		for _, at := range ranking.Relations {
			all.owners[at] = len(all.parts)
		}
		all.parts = append(all.parts, newBestFirst(c, ranking))
	}
	var agendas []*Agenda
	for i, r := range c.Agendas {
		agendas = append(agendas, newAgenda(c, r))
		all.parts = append(all.parts, agendas[i])
	}
	if len(c.Rankings) == 1 && len(c.Rankings[0].Relations) == c.Own {
		return all.parts[1], nil
	}
	return all, agendas
}

func (c *Config) start(w *Wave, at int, tasks []uint32) {
	c.Deltas[at].Begin(tasks)
	w.At, w.Entries, w.Feed, w.Observer = at, c.Waves[at], exec.Feed{N: len(tasks), Items: tasks}, nil
}

// sequence runs a scheduler only while those before it have nothing waiting.
type sequence struct {
	parts  []Scheduler
	owners []int // by place
}

func (s *sequence) Offer(at int) { s.parts[s.owners[at]].Offer(at) }

func (s *sequence) Next(w *Wave) bool {
	return slices.ContainsFunc(s.parts, func(part Scheduler) bool { return part.Next(w) })
}

// Final asks the last part: a stratum has a goal only if rounds are all that come before it.
func (s *sequence) Final(w *Wave) bool { return s.parts[len(s.parts)-1].Final(w) }

func (s *sequence) Resume(g *Goal) { s.each(func(part Scheduler) { part.Resume(g) }) }
func (s *sequence) Recall()        { s.each(Scheduler.Recall) }
func (s *sequence) Rest()          { s.each(Scheduler.Rest) }

func (s *sequence) each(do func(Scheduler)) {
	for _, part := range s.parts {
		do(part)
	}
}

// GaveUp reports whether the last Solve gave up a ranking for rounds.
func GaveUp(s Scheduler, ranking int) bool {
	if all, ok := s.(*sequence); ok {
		s = all.parts[1+ranking]
	}
	b, ok := s.(*bestFirst)
	return ok && b.gaveUp
}
