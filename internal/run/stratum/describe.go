package stratum

import (
	"fmt"
	"strings"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/schedule"
)

// Describe prints the stratum's queues, and how each rule is run on the present facts.
func (s *Stratum) Describe(text *strings.Builder) {
	if s.state == dormant {
		return
	}
	names := make([]string, s.of.Own)
	for at := range names {
		names[at] = s.relation(at).Table.Name
	}
	fmt.Fprintf(text, "stratum %d: %s, %s\n", s.of.Ordinal, strings.Join(names, ", "), s.strategy())
	s.describeSplit(text)
	for i, r := range s.of.Rules {
		if i == 0 || r.Source != s.of.Rules[i-1].Source {
			fmt.Fprintf(text, "  rule %s\n", r.Rule.Source.Label())
		}
		if !r.Recurs {
			s.describeEntry(text, r.Whole)
		}
		for _, use := range r.Uses {
			if use.Wave != nil {
				s.describeEntry(text, use.Wave)
			}
		}
	}
}

func (s *Stratum) strategy() string {
	var parts []string
	for i, ranking := range s.of.Rankings {
		switch {
		case ranking.Directed != nil:
			parts = append(parts, "facts queued "+ranking.Directed.Ranks[0].Source.String())
		case s.run != nil && schedule.GaveUp(s.run.Scheduler(), i):
			parts = append(parts, "best first, which gave way to rounds")
		default:
			parts = append(parts, "best first")
		}
	}
	for _, r := range s.of.Agendas {
		part := "a queue for " + r.Rule.Source.Label()
		for _, rank := range r.Ranks {
			part += " " + rank.Source.String()
		}
		if r.Arrival != nil {
			part += " " + r.Arrival.String()
		}
		parts = append(parts, part)
	}
	switch {
	case parts != nil:
		return strings.Join(parts, ", then ")
	case s.partition():
		return "partition refinement"
	case s.of.Recursive:
		return "in rounds"
	default:
		return "one pass"
	}
}

func (s *Stratum) describeEntry(text *strings.Builder, e *program.Entry) {
	indent := 2
	for _, step := range s.env.Steps(e) {
		text.WriteString(strings.Repeat("  ", indent+step.Depth) + step.Text)
		switch indent = 3; {
		case step.Expected >= 0:
			fmt.Fprintf(text, "  (rows %d, expected %.0f)", step.Rows, step.Expected)
		case step.Rows >= 0:
			fmt.Fprintf(text, "  (rows %d)", step.Rows)
		}
		text.WriteByte('\n')
	}
	if e.Deferred {
		s.describeEntry(text, e.Resume)
	}
}

func (s *Stratum) describeSplit(text *strings.Builder) {
	if len(s.of.Rules) == 0 || s.of.Aggregate != nil {
		return
	}
	plan := s.plan().Plan
	switch objection := s.objection(); {
	case s.report.Busy != nil && !s.report.Finished:
		fmt.Fprintf(text, "  %v  (begun in %d shards)\n", plan, len(s.report.Busy))
	case s.report.Busy != nil:
		fmt.Fprintf(text, "  %v  (solved in %d shards)\n", plan, len(s.report.Busy))
	case objection != "":
		fmt.Fprintf(text, "  not split, as %s\n", objection)
	default:
		fmt.Fprintf(text, "  %v\n", plan)
	}
}
