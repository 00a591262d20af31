package main

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A State and a Letter are each numbered from 0.
type (
	State  int
	Letter int
)

var (
	states, letters = lattice.Discrete[State](), lattice.Discrete[Letter]()

	state, start, accepts = rel.New1("state", states), rel.New1("start", states), rel.New1("accepts", states)
	edge                  = rel.New3("edge", letters, states, states)

	reachable        = rel.New1("reachable", states)
	acceptsSome      = rel.New1("acceptsSome", states)
	rejectsSome      = rel.New1("rejectsSome", states)
	dead, acceptsAll = rel.New1("dead", states), rel.New1("acceptsAll", states)
	distinguished    = rel.NewPartition("distinguished", state)

	s, t, s2, t2 = rule.NewVar[State]("s"), rule.NewVar[State]("t"), rule.NewVar[State]("s2"), rule.NewVar[State]("t2")
	c            = rule.NewVar[Letter]("c")
	step         = edge.At(rule.Any[Letter](), s, t)

	analysis = solve.MustCompile(rule.Set{
		rule.When(rule.Or(start.At(t), rule.And(reachable.At(s), step))).Then(reachable.At(t)),

		// No finite derivation shows that a state rejects every word, but one shows that it does not.
		rule.When(rule.Or(accepts.At(s), rule.And(step, acceptsSome.At(t)))).Then(acceptsSome.At(s)),
		rule.When(state.At(s), rule.Not(acceptsSome.At(s))).Then(dead.At(s)),

		rule.When(state.At(s), rule.Not(accepts.At(s))).Then(rejectsSome.At(s)),
		rule.When(step, rejectsSome.At(t)).Then(rejectsSome.At(s)),
		rule.When(state.At(s), rule.Not(rejectsSome.At(s))).Then(acceptsAll.At(s)),

		// These speak of pairs, but run as Hopcroft's partition refinement.
		rule.When(accepts.At(s), state.At(t), rule.Not(accepts.At(t))).Then(distinguished.At(s, t)),
		rule.When(edge.At(c, s, s2), edge.At(c, t, t2), distinguished.At(s2, t2)).Then(distinguished.At(s, t)),
	})
)

// bisimulation is for a system in which a state may have several edges on a letter, or none.
// It runs as Paige and Tarjan's partition refinement.
var bisimulation = solve.MustCompile(rule.Set{
	rule.When(edge.At(c, s, s2), state.At(t), rule.ForAll(edge.At(c, t, t2), distinguished.At(s2, t2))).Then(distinguished.At(s, t)),
})

// A subset is the states that a nondeterministic automaton may be in.
type subset = lattice.Set[State]

var (
	subsets = lattice.Discrete[subset]()

	letter         = rel.New1("letter", letters)
	successors     = rel.New3("successors", letters, states, lattice.PowerSet[State]())
	found, final   = rel.New1("found", subsets), rel.New1("final", subsets)
	move           = rel.New3("move", subsets, letters, subsets)
	origin, target = rule.NewVar[subset]("origin"), rule.NewVar[subset]("target")
	part           = rule.NewVar[subset]("part")

	// The subset construction, from the subsets that are inserted into found.
	determinization = solve.MustCompile(rule.Set{
		rule.When(edge.At(c, s, t)).Then(successors.At(c, s, rule.Call1(lattice.Singleton, t))),
		rule.When(found.At(origin), letter.At(c),
			rule.Fold(target, subset{}, subset.Union, part, rule.Each(s, origin, subset.All), successors.At(c, s, part))).
			Then(move.At(origin, c, target), found.At(target)),
		rule.When(found.At(origin), rule.Each(s, origin, subset.All), accepts.At(s)).Then(final.At(origin)),
	})
)
