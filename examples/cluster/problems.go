package main

import (
	"context"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A problem inserts and prints in the same way for a cluster as for a local solver.
type problem struct {
	program *solve.Program
	insert  func(*solve.Solver, graph)
	// result is the relation that is counted, and all the pattern of its facts.
	result relation
	all    rule.Atom
	print  func(*solve.Solver, graph, *cli.Env)
}

type relation interface {
	order.Relation
	Len(*solve.Solver) int
}

var problems = map[string]problem{
	"closure": {
		program: closure, result: path, all: path.At(u, v),
		insert: func(s *solve.Solver, g graph) {
			for e := range g.edges {
				edge.Insert(s, e.from, e.to)
			}
		},
		print: func(s *solve.Solver, g graph, env *cli.Env) {
			for from, to := range path.All(s) {
				env.Printf("%s\t%s\n", g.name(from), g.name(to))
			}
		},
	},
	"components": {
		program: components, result: label, all: label.At(v, least),
		insert: func(s *solve.Solver, g graph) {
			for e := range g.edges {
				edge.Insert(s, e.from, e.to)
				edge.Insert(s, e.to, e.from)
			}
		},
		print: func(s *solve.Solver, g graph, env *cli.Env) {
			for member, first := range label.All(s) {
				env.Printf("%s\t%s\n", g.name(member), g.name(first))
			}
		},
	},
	"distances": {
		program: distances, result: distTo, all: distTo.At(v, d),
		insert: func(s *solve.Solver, g graph) {
			for e := range g.edges {
				road.Insert(s, e.from, e.to, e.weight)
			}
			distTo.Insert(s, g.start, 0)
		},
		print: func(s *solve.Solver, g graph, env *cli.Env) {
			for to, distance := range distTo.All(s) {
				env.Printf("%s\t%s\n", g.name(to), g.length(distance))
			}
		},
	},
}

// A job is a problem on a graph.
type job struct {
	problem
	graph
	name string
	// listed says that the facts are printed, and not only counted.
	listed bool
}

// solveLocally is what the cluster is to be compared with.
func (j job) solveLocally(ctx context.Context, env *cli.Env) error {
	s := j.program.New(solve.Workers(1))
	j.insert(s, j.graph)
	if err := s.Solve(ctx); err != nil {
		return err
	}
	if j.listed {
		j.print(s, j.graph, env)
	}
	env.Printf("%d facts\n", j.result.Len(s))
	return nil
}
