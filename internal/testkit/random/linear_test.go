package random

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
)

// closures draws recursions over paths, which goals treat specially and chance would seldom
// make, with any rules below and above them.
func (g *generator) closures() {
	order := pick(g, nil, nil, costOrder, costOrder, costOrder, floatCost, bitsOrder, minFront, setOrder)
	columns := []*naive.Order{nil, nil}
	if order != nil {
		columns = append(columns, order)
	}
	edges := []*naive.Relation{g.relation(0, nil, nil, nil), g.relation(0, nil, nil, nil)}
	marked, paths := g.relation(0, nil), []*naive.Relation{g.relation(levelGap, columns...)}
	if g.chance(25) {
		paths = append(paths, g.relation(levelGap, columns...))
	}
	x, y, z, w, d, e := variable(0), variable(1), variable(2), variable(3), variable(4), variable(5)
	d.Type, e.Type = order, order
	path := func(r *naive.Relation, from, to, value naive.Term) naive.Premise {
		return atom(r, []naive.Term{from, to, value}[:len(columns)]...)
	}
	longer := func(by naive.Term) naive.Term {
		if order == nil || g.chance(15) {
			return d
		}
		step := pick(g, steps(families[order], g.size)...)
		if step.Args = []naive.Term{d, by}; firstOnly[step.Name] {
			step.Args[1] = constant(1)
		}
		return step
	}
	edge := func(from, to naive.Term) []naive.Premise {
		body := []naive.Premise{atom(pick(g, edges...), from, to, w)}
		if g.chance(25) {
			body = append(body, pick(g, atom(marked, to), naive.Premise{Kind: naive.Not, Body: []naive.Premise{atom(marked, to)}}, guard("odd", from, to)))
		}
		return body
	}
	g.state(path(paths[0], x, pick(g, y, y, y, x, constant(1), g.mix(x, y)), w), edge(x, y)...)
	shape := g.spread(5)
	for range pick(g, 1, 1, 2, 3) {
		head, tail := pick(g, paths...), pick(g, paths...)
		if g.chance(10) {
			shape = g.spread(5)
		}
		switch shape {
		case 0, 1:
			g.state(path(head, x, z, longer(w)), append(edge(x, y), path(tail, y, z, d))...)
		case 2, 3:
			g.state(path(head, x, z, longer(w)), append(edge(y, z), path(tail, x, y, d))...)
		default:
			g.state(path(head, x, z, longer(e)), path(tail, x, y, d), path(tail, y, z, e))
		}
	}
	above := g.relation(2*levelGap, nil, nil)
	for range g.spread(4) {
		g.Rules = append(g.Rules, g.rule(pick(g, above, above, marked, edges[1]), nil))
	}
}

func TestGoalsOnClosures(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		defer skipIfTooLarge()
		g := &generator{T: t}
		g.size = pick(g, 4, 8, 8)
		g.closures()
		askAndEdit(g.compile())
	})
}
