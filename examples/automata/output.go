package main

import (
	"io"
	"maps"
	"slices"

	"github.com/fpop/fpop/internal/api/dot"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
)

var stateTable = facts.New6(facts.String[string]("state"), facts.Bool[bool]("start"), facts.Bool[bool]("accepting"),
	facts.Bool[bool]("reachable"), facts.String[string]("accepts"), facts.String[string]("class"))

// words says which words lead from q to acceptance.
func (r *report) words(q State) string {
	switch {
	case dead.Has(r.solver, q):
		return "none"
	case acceptsAll.Has(r.solver, q):
		return "all"
	}
	return "some"
}

func (r *report) writeStates(out io.Writer) error {
	type row = rel.Row6[string, bool, bool, bool, string, string]
	var rows []row
	for q := range State(len(r.states)) {
		rows = append(rows, row{
			A: r.states[q].name, B: q == r.start, C: r.states[q].accepting,
			D: reachable.Has(r.solver, q), E: r.words(q), F: r.states[r.representative[q]].name,
		})
	}
	return stateTable.Write(out, slices.Values(rows), facts.Separator('\t'))
}

func (r *report) writeTransitions(out io.Writer) error {
	var rows []transition
	for _, n := range r.states {
		for c, to := range n.next {
			rows = append(rows, transition{A: n.name, B: r.letters[c], C: r.states[to].name})
		}
	}
	return transitionTable.Write(out, slices.Values(rows), facts.Separator('\t'))
}

var fills = map[string]dot.Style{"none": "lightgray", "some": "white", "all": "palegreen"}

func (r *report) writeDOT(out io.Writer) error {
	g, entry := dot.New("automaton"), len(r.states)
	g.Node(entry, "", "shape=point")
	g.Edge(entry, int(r.start), "", dot.Solid)
	for q, n := range r.states {
		shape, outline := dot.Circle, dot.Style("solid")
		if n.accepting {
			shape = dot.Double
		}
		if !reachable.Has(r.solver, State(q)) {
			outline = "dashed"
		}
		g.Node(q, n.name, shape+`, style="filled,`+outline+`", fillcolor=`+fills[r.words(State(q))])

		labels := map[State][]Letter{}
		for c, to := range n.next {
			labels[to] = append(labels[to], Letter(c))
		}
		for _, to := range slices.Sorted(maps.Keys(labels)) {
			g.Edge(q, int(to), " "+r.spell(labels[to])+" ", dot.Solid)
		}
	}
	for _, class := range r.classes {
		if len(class) > 1 {
			var members []int
			for _, q := range class {
				members = append(members, int(q))
			}
			g.Frame(members)
		}
	}
	_, err := io.WriteString(out, g.String())
	return err
}
