package solve

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"time"
)

// Stats is the work that a solver has done since it was made.
type Stats struct {
	// Rules are in the order of the rule set.
	Rules     []RuleStats
	Relations []RelationStats
	// Steps are those of each plan that has run, by rule. A rule has a plan for each way in
	// which it is set off, and may get others as its relations grow.
	Steps []StepStats
}

// StepStats is the work of one step of a plan.
type StepStats struct {
	// Rule is the rule's name, and Step the line that [Solver.Plan] prints.
	Rule, Step string
	// Rows counts the bindings that the step has passed on. A set of values that moves as a
	// whole counts once.
	Rows int
}

// RuleStats is the work of one rule.
type RuleStats struct {
	Name string
	// Firings counts the conclusions that the rule reached, and Updates those that
	// added or improved a fact. Instances that differ only in variables that the
	// head does not use may fire as one.
	Firings, Updates int
	// Time is spent running it. Runs of under a microsecond are sampled.
	Time time.Duration
}

// RelationStats is the size of one relation.
type RelationStats struct {
	Name string
	// Facts counts what it holds, or the members of a partition or an equivalence.
	Facts int
	// Updates counts how often a rule added or improved one.
	Updates int
	// Bytes is the memory of its facts, indexes and edit state, and its share of the
	// dictionaries of discrete values, without what lattice values point to.
	Bytes int
}

// Stats returns the work so far. Keeping it costs next to nothing, so it is always on.
func (s *Solver) Stats() (stats Stats) {
	core := s.core()
	for i, r := range core.Stats() {
		stats.Rules = append(stats.Rules, RuleStats{core.Program.Sources[i].Label(), r.Firings, r.Updates, r.Time})
	}
	for _, r := range core.Relations() {
		stats.Relations = append(stats.Relations, RelationStats{r.Decl.Name, r.Len(), r.Updates(), r.Bytes()})
	}
	for _, step := range core.Steps() {
		stats.Steps = append(stats.Steps, StepStats{stats.Rules[step.Source].Name, step.Text, step.Rows})
	}
	return stats
}

// String prints a table of the rules and one of the relations. [Solver.Plan] prints the steps.
func (s Stats) String() string {
	var cells, text strings.Builder
	cells.WriteString("rule\tfirings\tupdates\ttime\n")
	for _, r := range s.Rules {
		fmt.Fprintf(&cells, "%s\t%d\t%d\t%v\n", r.Name, r.Firings, r.Updates, r.Time.Round(time.Microsecond))
	}
	cells.WriteString("\nrelation\tfacts\tupdates\tbytes\n")
	for _, r := range s.Relations {
		fmt.Fprintf(&cells, "%s\t%d\t%d\t%d\n", r.Name, r.Facts, r.Updates, r.Bytes)
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	// A strings.Builder cannot fail.
	_, _ = table.Write([]byte(cells.String()))
	_ = table.Flush()
	return text.String()
}
