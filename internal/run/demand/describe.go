package demand

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/compile/plan"
)

// Describe prints how each pattern is searched, and which goals could not be narrowed. The solver may be nil.
func (d *Solver) Describe(text *strings.Builder) {
	if d == nil {
		return
	}
	for _, p := range slices.SortedFunc(maps.Keys(d.unnarrowed), func(a, b magic.Pattern) int {
		return cmp.Or(cmp.Compare(a.Relation, b.Relation), cmp.Compare(a.Bound, b.Bound))
	}) {
		fmt.Fprintf(text, "goal %s: not narrowed but solved whole, as %s\n", d.name(p), d.unnarrowed[p])
	}
	for _, s := range slices.Backward(d.searches) {
		how := "narrowed by magic sets"
		if slices.ContainsFunc(s.Form.Parts, func(part magic.Part) bool { return part.Role == magic.Context }) {
			how = "narrowed by factoring"
		}
		fmt.Fprintf(text, "goal %s: %s\n", d.name(s.Form.Pattern), how)
		for _, part := range s.Form.Parts {
			if r := d.Relations[part.Relation]; part.Role == magic.Whole && r.Derived {
				fmt.Fprintf(text, "  needs %s solved whole\n", r.Name)
			} else if part.Role == magic.Answered {
				fmt.Fprintf(text, "  asks for %s\n", d.name(part.Pattern))
			}
		}
		var strata strings.Builder
		for i := range s.strata {
			s.strata[i].Describe(&strata)
		}
		for line := range strings.Lines(strata.String()) {
			text.WriteString("  " + line)
		}
	}
}

func (d *Solver) name(p magic.Pattern) string {
	r := d.Relations[p.Relation]
	return r.Name + " by " + plan.Columns(r.Relation, p.Bound)
}

// Bytes is the memory that searches and answers hold for a relation. The solver may be nil.
func (d *Solver) Bytes(relation int) (bytes int) {
	if d == nil {
		return 0
	}
	for _, s := range d.searches {
		for n, part := range s.Form.Parts {
			if s.owns(n) && part.Relation == relation {
				bytes += s.sources[n].Bytes()
			}
		}
	}
	for _, a := range d.answers[relation] {
		if bytes += a.goals.Bytes(); a.search == nil {
			bytes += a.Table().Bytes()
		}
	}
	if inserted := d.inserted[relation]; inserted != nil {
		bytes += inserted.Bytes()
	}
	return bytes
}
