package shard

import (
	"slices"
	"time"

	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/runner"
)

// share returns a shard's options, with an equal share of what is left of the solver's budgets.
func (t *Team) share() fixpoint.Options {
	options, n := t.main.Options, len(t.members)
	if options.Workers = 1; options.MaxUpdates >= 0 {
		options.MaxUpdates = max(0, options.MaxUpdates-t.main.Updates) / n
	}
	if options.MaxFacts >= 0 {
		options.MaxFacts = max(0, options.MaxFacts-t.main.Facts) / n
	}
	return options
}

// charge moves what the shards have counted to the solver's ledger. A rule's time is the mean of theirs.
func (t *Team) charge() {
	main := t.main
	for _, m := range t.members {
		env := &m.Env
		main.Apart += env.Facts
		main.Charge(env, t.of.Relations(), len(t.members))
		main.Worker().Work, m.charged = main.Work()+env.Work()-m.charged, env.Work()
		m.updates.Store(0)
		m.facts.Store(0)
	}
}

// tellProgress has the solver's callback see the shards' work as the solver's.
func (m *member) tellProgress() {
	t, main := m.team, m.team.main
	defer func(updates, apart int) { main.Updates, main.Apart, main.Running = updates, apart, nil }(main.Updates, main.Apart)
	for _, other := range t.members {
		main.Updates, main.Apart = main.Updates+int(other.updates.Load()), main.Apart+int(other.facts.Load())
	}
	if m.Env.Running != nil {
		main.Running = t.split.Origin(t.of, m.Env.Running)
	}
	main.Worker().OnPoll()
}

// Report is what a team has done.
type Report struct {
	// Busy is how long each shard has worked, and Took how long they were at it together.
	Busy []time.Duration
	Took time.Duration
	// Finished says that they reached the fixed point.
	Finished bool
	// Steps are those of the shards' plans, with the rows of all of them.
	Steps []Step
}

// Step is a step of a plan for the user's rule with the number Source.
type Step struct {
	Source int
	runner.Step
}

// Report returns what the team has done so far.
func (t *Team) Report() Report {
	report := Report{Took: t.took, Finished: !slices.ContainsFunc(t.members, func(m *member) bool { return m.stop != nil })}
	for _, m := range t.members {
		report.Busy = append(report.Busy, m.busy)
	}
	for _, e := range t.split.Entries {
		var plans [][]runner.Step
		for _, m := range t.members {
			steps := m.Env.AllSteps(e)
			i := slices.IndexFunc(plans, func(other []runner.Step) bool {
				return slices.EqualFunc(steps, other, func(a, b runner.Step) bool { return a.Text == b.Text })
			})
			if i < 0 {
				plans = append(plans, steps)
				continue
			}
			for k, step := range steps {
				plans[i][k].Rows += step.Rows
			}
		}
		for _, step := range slices.Concat(plans...) {
			report.Steps = append(report.Steps, Step{e.Of.Source, step})
		}
	}
	return report
}
