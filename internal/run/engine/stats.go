package engine

import (
	"slices"
	"time"

	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/run/shard"
)

// RuleStats is the work of one of the user's rules.
type RuleStats struct {
	fixpoint.Tally
	Time time.Duration
}

// Stats returns the work of each source rule so far.
func (s *Solver) Stats() (stats []RuleStats) {
	s.ready()
	for i, tally := range s.env.Rules {
		stats = append(stats, RuleStats{tally, s.env.Times[i]})
	}
	return stats
}

// StepStats is the rows that one step of a plan has yielded.
type StepStats struct {
	// Source numbers the user's rule.
	Source int
	runner.Step
}

// Steps returns those of every plan that has run, by rule.
func (s *Solver) Steps() (steps []StepStats) {
	s.ready()
	for _, e := range s.Program.Entries {
		for _, step := range s.env.AllSteps(e) {
			steps = append(steps, StepStats{e.Of.Source, step})
		}
	}
	for i := range s.strata {
		for _, step := range s.strata[i].Report().Steps {
			steps = append(steps, StepStats(step))
		}
	}
	slices.SortStableFunc(steps, func(a, b StepStats) int { return a.Source - b.Source })
	return steps
}

// Updates counts the facts of the relation that rules have added or improved.
func (r *Relation) Updates() int {
	if r.number < 0 {
		return 0
	}
	return r.solver.env.Updated[r.number]
}

// Progress is how far a Solve has got.
type Progress struct {
	Elapsed        time.Duration
	Rule           string
	Updates, Facts int
}

// progress is when a call of Solve began and last reported, and how often it has polled.
type progress struct {
	began, told time.Time
	polls       int
}

func (s *Solver) watchProgress() {
	if s.env.Worker().OnPoll = nil; s.options.Progress != nil {
		now := time.Now()
		s.progress, s.env.Worker().OnPoll = progress{began: now, told: now}, s.tellProgress
	}
}

// tellProgress calls the user back if it is time to.
func (s *Solver) tellProgress() {
	const pollsPerLook = 16 // at the clock
	p := &s.progress
	if p.polls++; p.polls%pollsPerLook != 1 {
		return
	}
	now := time.Now()
	if now.Sub(p.told) < s.options.ProgressEvery {
		return
	}
	report := Progress{Elapsed: now.Sub(p.began), Updates: s.env.Updates, Facts: s.env.CountFacts()}
	if p.told = now; s.env.Running != nil {
		report.Rule = s.env.Running.Rule.Source.Label()
	}
	if err := guarded(func() { s.options.Progress(report) }); err != nil {
		panic(exec.Pause{Err: err})
	}
}

// Shards returns, for each stratum that was last solved in shards, how long each of those worked.
func (s *Solver) Shards() (reports []shard.Report) {
	s.ready()
	for i := range s.strata {
		if report := s.strata[i].Report(); report.Busy != nil {
			reports = append(reports, report)
		}
	}
	return reports
}
