package dot

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/strata"
)

// Dependencies draws which relations a program concludes from which.
func Dependencies(p *program.Program) string {
	g := New("dependencies")
	hidden := func(n int) bool { return p.Relations[n].Hidden }
	for n, r := range p.Relations {
		switch {
		case r.Hidden:
		case r.Derived:
			g.Node(n, r.Name, Rounded)
		default:
			g.Node(n, r.Name, Box)
		}
	}
	for _, s := range p.Strata {
		if s.Recursive && !s.Dormant {
			g.Frame(slices.DeleteFunc(slices.Clone(s.Relations()), hidden))
		}
	}
	type arrow struct {
		from, to int
		label    string
	}
	var arrows []arrow
	into, styles := strata.Edges(p.Program), map[arrow]Style{}
	var draw func(e strata.Edge, to int)
	draw = func(e strata.Edge, to int) {
		if hidden(e.From) {
			for _, earlier := range into[e.From] {
				if e.Strict && !earlier.Strict {
					earlier.Strict, earlier.Through = true, e.Through
				}
				draw(earlier, to)
			}
			return
		}
		a := arrow{e.From, to, "universe"}
		if e.Rule != nil {
			a.label = e.Rule.Name
		}
		if styles[a] == "" {
			arrows, styles[a] = append(arrows, a), Solid
		}
		if e.Strict && e.Through != nil {
			styles[a] = Dashed
		}
	}
	for _, e := range slices.Concat(into...) {
		if !hidden(e.To) {
			draw(e, e.To)
		}
	}
	for _, a := range arrows {
		g.Edge(a.from, a.to, a.label, styles[a])
	}
	return g.String()
}
