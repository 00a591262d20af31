package engine

import (
	"fmt"
	"strings"

	"github.com/fpop/fpop/internal/ir"
	"github.com/fpop/fpop/internal/plan"
	"github.com/fpop/fpop/internal/program"
	"github.com/fpop/fpop/internal/store"
)

// Plan prints the strata, how each rule is run on the present facts, and the
// indexes that exist.
func (s *Solver) Plan() string {
	s.refuseIfBusy()
	var text strings.Builder
	for i := range s.strata {
		s.strata[i].describe(&text)
	}
	text.WriteString("indexes\n")
	for _, r := range s.relations {
		prefixes := []string{plan.Columns(r.Decl, store.All(r.Decl.Keys))}
		if r.Table.Primary != nil {
			prefixes[0] = plan.Columns(r.Decl, r.Table.Primary.Mask)
		}
		for _, x := range r.Table.Secondary() {
			prefixes = append(prefixes, plan.Columns(r.Decl, x.Mask))
		}
		layout := [...]string{"", ", dense", ", sparse"}[r.Table.Layout]
		fmt.Fprintf(&text, "  %s by %s%s\n", r.Decl.Name, strings.Join(prefixes, " and "), layout)
	}
	return text.String()
}

func (st *stratum) describe(text *strings.Builder) {
	names := make([]string, st.Own)
	for at := range names {
		names[at] = st.own(at).Decl.Name
	}
	fmt.Fprintf(text, "stratum %d: %s, %s\n", st.Number+1, strings.Join(names, ", "), st.strategy())
	for _, r := range st.Rules {
		fmt.Fprintf(text, "  rule %s\n", r.Rule.Source.Label())
		if !r.Recurs {
			st.describeEntry(text, r.Whole)
		}
		for _, use := range r.Uses {
			if use.Wave != nil {
				st.describeEntry(text, use.Wave)
			}
		}
	}
}

func (st *stratum) strategy() string {
	var parts []string
	for i, ranking := range st.Rankings {
		switch {
		case ranking.Directed != nil:
			parts = append(parts, "facts queued "+ranking.Directed.Ranks[0].Source.String())
		case i < len(st.rankers) && st.rankers[i].gaveUp:
			parts = append(parts, "best first, which gave way to rounds")
		default:
			parts = append(parts, "best first")
		}
	}
	for _, r := range st.Agendas {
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
	case st.own(0).Decl.Kind == ir.Partition:
		return "partition refinement"
	case st.Recursive:
		return "in rounds"
	default:
		return "one pass"
	}
}

func (st *stratum) describeEntry(text *strings.Builder, e *program.Entry) {
	p := st.planner().Build(&e.Entry)
	if in := st.instances[e.Number]; in != nil {
		p = in.plan
	}
	indent := "    "
	for _, line := range p.Print(st.Program.Program) {
		fmt.Fprintf(text, "%s%s\n", indent, line)
		indent = "      "
	}
	if e.Deferred {
		st.describeEntry(text, e.Resume)
	}
}
