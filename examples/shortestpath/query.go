package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A query asks for the route between two vertices, or if to is empty for all distances.
type query struct {
	network  *roads.Network
	from, to string
}

// A stop is a vertex and its distance from the start.
type stop struct {
	vertex   string
	distance int64
}

func (q query) answer(ctx context.Context, options ...solve.Option) (stops []stop, err error) {
	program, negative := dijkstra, q.network.HasNegative()
	if negative {
		program = bellmanFord
	}
	if negative || q.to != "" {
		options = append(options, solve.Explain())
	}
	s := program.New(options...)
	for _, e := range q.network.Edges {
		edge.Insert(s, e.From, e.To, e.Weight)
	}
	distTo.Insert(s, q.from, 0)

	switch {
	case negative:
		err = solveOrFindCycle(ctx, s, q.network)
	case q.to != "":
		_, err = s.SolveUntil(ctx, distanceOf(q.to))
	default:
		err = s.Solve(ctx)
	}
	if errors.Is(err, solve.ErrOverflow) {
		return nil, fmt.Errorf("a distance does not fit 64 bits, so give the weights in a larger unit: %w", err)
	} else if err != nil {
		return nil, err
	}

	if q.to == "" {
		for vertex, distance := range distTo.All(s) {
			stops = append(stops, stop{vertex, distance})
		}
		return stops, nil
	}
	if stops, err = routeTo(s, q.to); errors.Is(err, solve.ErrNoFact) {
		return nil, fmt.Errorf("no route from %q to %q", q.from, q.to)
	}
	return stops, err
}

func distanceOf(vertex string) rule.Atom { return distTo.At(rule.Const(vertex), rule.Any[int64]()) }

// routeTo asks why a vertex has its distance. The distances in the answer are the route.
func routeTo(s *solve.Solver, vertex string) (route []stop, err error) {
	why, err := s.Why(distanceOf(vertex))
	if err != nil {
		return nil, err
	}
	for step := range why.All() {
		if vertex, distance, ok := distTo.Fact(step); ok {
			route = append(route, stop{vertex, distance})
		}
	}
	return route, nil
}
