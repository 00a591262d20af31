package random

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
)

// generator draws a program whose values stay below size, a power of two.
type generator struct {
	*rapid.T
	naive.Program
	size int
}

func (g *generator) below(n int) int { return rapid.IntRange(0, n-1).Draw(g.T, "") }

// chance is false when shrunk, and about as likely as stated.
func (g *generator) chance(percent int) bool { return g.spread(100) >= 100-percent }

// spread is below without rapid's liking for small numbers.
func (g *generator) spread(n int) int {
	return int(rapid.Uint32().Draw(g.T, "") * 2654435761 >> 8 % uint32(n))
}

func pick[T any](g *generator, among ...T) T { return among[g.spread(len(among))] }

func (g *generator) program(levels int, orders []*naive.Order) {
	// With few orders to a program, values meet and flow between its relations.
	orders = []*naive.Order{pick(g, orders...), pick(g, orders...), pick(g, orders...)}
	for range 2 + g.spread(4) {
		r := g.relation(g.spread(levels) * levelGap)
		if g.chance(8) {
			r.Columns, r.Closure = make([]*naive.Order, 2), naive.Equivalence
			continue
		}
		ordered := g.chance(45)
		r.Columns = make([]*naive.Order, pick(g, 2, 2, 2, 1, 1, 3, 3, 4, 0))
		for c := range r.Columns {
			// Only the last column can be of another type than int.
			if order := pick(g, orders...); ordered && g.chance(60) && (typed[order] == nil || c == len(r.Columns)-1) {
				r.Columns[c] = order
			}
		}
	}
	heads := slices.Clone(g.Relations)
	if levels > 1 && g.chance(15) {
		g.partition()
	}
	for range 1 + g.spread(6) {
		g.Rules = append(g.Rules, g.rule(pick(g, heads...), heads))
	}
}

func (g *generator) relation(level int, columns ...*naive.Order) *naive.Relation {
	r := &naive.Relation{Name: fmt.Sprint("r", len(g.Relations)), Level: level, Columns: columns}
	g.Relations = append(g.Relations, r)
	return r
}

// levelGap leaves levels in between for what a partition needs. No fact is
// inserted there.
const levelGap = 4

func variable(n int) naive.Term { return naive.Term{Kind: naive.Var, N: n} }
func constant(n int) naive.Term { return naive.Term{Kind: naive.Const, N: n} }

func atom(r *naive.Relation, args ...naive.Term) naive.Premise {
	return naive.Premise{Relation: r, Args: args}
}

func (g *generator) state(head naive.Premise, body ...naive.Premise) {
	g.Rules = append(g.Rules, naive.Rule{Body: body, Heads: []naive.Premise{head}})
}

// partition adds a complete automaton that depends on the lowest level.
func (g *generator) partition() {
	c, s, t, s2, t2 := variable(0), variable(1), variable(2), variable(3), variable(4)
	states, letters, accepts := g.relation(1, nil), g.relation(1, nil), g.relation(1, nil)
	next, edge, split := g.relation(1, nil, nil, maxOrder), g.relation(2, nil, nil, nil), g.relation(3, nil, nil)
	split.Closure, split.Universe = naive.Partition, states
	for n := range g.size {
		g.state(atom(states, constant(n)))
	}
	for n := range g.below(3) {
		g.state(atom(letters, constant(n)))
	}
	g.state(atom(next, c, s, g.mix(c, s)), atom(letters, c), atom(states, s))
	g.state(atom(edge, c, s, t), atom(next, c, s, t))
	for _, r := range []*naive.Relation{letters, accepts, next} {
		if r != letters || g.size <= 8 {
			g.Rules = append(g.Rules, g.rule(r, nil))
		}
	}
	g.state(atom(letters, c), atom(next, c, naive.Term{Kind: naive.Any}, naive.Term{Kind: naive.Any}))
	if g.chance(70) {
		g.state(atom(split, s, t), atom(accepts, s), atom(states, t), naive.Premise{Kind: naive.Not, Body: []naive.Premise{atom(accepts, t)}})
	} else {
		label := g.relation(2, nil, nil)
		g.state(atom(label, s, naive.Term{Kind: naive.Call, Name: "mod", Func: func(a, b int) int { return a % b }, Args: []naive.Term{s, constant(2 + g.below(2))}}), atom(states, s))
		g.state(atom(split, s, t), atom(label, s, s2), atom(label, t, t2), guard("Ne", s2, t2))
	}
	g.state(atom(split, s, t), atom(edge, c, s, s2), atom(edge, c, t, t2), atom(split, s2, t2))
}

// mix is a function of two finished values.
func (g *generator) mix(a, b naive.Term) naive.Term {
	k, size := 1+g.below(3), g.size
	return naive.Term{Kind: naive.Call, Name: fmt.Sprint("mix", k), Func: func(a, b int) int { return (a*k + b + 1) % size }, Args: []naive.Term{a, b}}
}

func (g *generator) fact(r *naive.Relation) (t naive.Tuple) {
	for c := range r.Columns {
		t[c] = g.spread(g.size)
	}
	return t
}

// writable returns the relations that may be inserted into.
func (g *generator) writable() []*naive.Relation {
	return slices.DeleteFunc(slices.Clone(g.Relations), func(r *naive.Relation) bool { return r.Level%levelGap != 0 })
}
