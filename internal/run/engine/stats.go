package engine

import (
	"slices"
	"time"
)

// RuleStats is the work of one of the user's rules.
type RuleStats struct {
	Firings, Updates int
	Time             time.Duration
}

// Stats returns the work of each source rule so far.
func (s *Solver) Stats() []RuleStats {
	s.ready()
	return slices.Clone(s.stats)
}

// Updates counts the facts of the relation that rules have added or improved.
func (r *Relation) Updates() int { return r.updates }

// Bytes is the memory of the relation's facts and indexes.
func (r *Relation) Bytes() int {
	if r.base != nil {
		return r.Table.Bytes() + r.base.Bytes()
	}
	return r.Table.Bytes()
}

// Progress is how far a Solve has got.
type Progress struct {
	Elapsed        time.Duration
	Rule           string
	Updates, Facts int
}

// tellProgress calls the user back if it is time to.
func (s *Solver) tellProgress() {
	const pollsPerLook = 16 // at the clock
	c := &s.call
	if c.polls++; c.polls%pollsPerLook != 1 {
		return
	}
	now := time.Now()
	if now.Sub(c.told) < s.options.ProgressEvery {
		return
	}
	progress := Progress{Elapsed: now.Sub(c.began), Updates: c.updates, Facts: s.facts()}
	if c.told = now; c.running != nil {
		progress.Rule = c.running.Rule.Source.Label()
	}
	s.options.Progress(progress)
}
