package main

import (
	"context"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// An outcome is what a search found, and what it looked at on the way.
type outcome struct {
	route   []cell // from start to goal; nil if there is none
	cost    int
	reached []cell
	steps   int // firings of the rule
}

// search runs the program only until the cost of the goal is final.
func search(ctx context.Context, program *solve.Program, g grid) (result outcome, err error) {
	s := program.New(solve.Explain())
	for at, cost := range g.costs {
		terrain.Insert(s, at, cost)
	}
	costTo.Insert(s, g.start, 0)
	goal := costTo.At(rule.Const(g.goal), rule.Any[int]())
	found, err := s.SolveUntil(ctx, goal)
	if err != nil {
		return outcome{}, err
	}
	result.steps = s.Stats().Rules[0].Firings
	for at := range costTo.All(s) {
		result.reached = append(result.reached, at)
	}
	if !found {
		return result, nil
	}
	// The route is the proof of its cost.
	why, err := s.Why(goal)
	if err != nil {
		return outcome{}, err
	}
	for fact := range why.All() {
		if at, cost, ok := costTo.Fact(fact); ok {
			result.route, result.cost = append(result.route, at), cost
		}
	}
	return result, nil
}
