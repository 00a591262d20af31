package engine

import (
	"fmt"
	"strings"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
)

// Plan prints the strata, how each rule is run on the present facts, and the
// indexes that exist.
func (s *Solver) Plan() string {
	s.ready()
	var text strings.Builder
	for i := range s.strata {
		s.strata[i].describe(&text)
	}
	text.WriteString("indexes\n")
	for _, r := range s.relations {
		masks := []store.Mask{store.All(r.Decl.Keys)}
		if r.Table.Primary != nil {
			masks[0] = r.Table.Primary.Mask
		}
		for _, x := range r.Table.Secondary() {
			masks = append(masks, x.Mask)
		}
		var ways []string
		for _, mask := range masks {
			if ways = append(ways, "by "+plan.Columns(r.Decl, mask)); mask == 0 {
				ways[len(ways)-1] = "as one set"
			}
		}
		layout := [...]string{"", ", dense", ", sparse"}[r.Table.Layout]
		fmt.Fprintf(&text, "  %s %s%s\n", r.Decl.Name, strings.ReplaceAll(strings.Join(ways, " and "), "and by", "and"), layout)
	}
	return text.String()
}

func (st *stratum) describe(text *strings.Builder) {
	names := make([]string, st.Own)
	for at := range names {
		names[at] = st.own(at).Decl.Name
	}
	fmt.Fprintf(text, "stratum %d: %s, %s\n", st.Number+1, strings.Join(names, ", "), st.strategy())
	for i, r := range st.Rules {
		if i == 0 || r.Source != st.Rules[i-1].Source {
			fmt.Fprintf(text, "  rule %s\n", r.Rule.Source.Label())
		}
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
