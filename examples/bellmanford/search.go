package main

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/solve"
)

// search returns the label of every place that can be reached, or else a negative cycle
// that can be, in order from its least place.
//
// Such a cycle leaves the rule without a fixed point, so the solver runs on a budget.
// Each time that is spent the labels are searched for a cycle, and the solver goes on.
func search(ctx context.Context, arcs []roads.Edge, from string) (labels map[string]label, cycle []roads.Edge, err error) {
	s := bellmanFord.New(solve.MaxUpdates(len(arcs) + 1))
	for _, a := range arcs {
		edge.Insert(s, a.From, a.To, a.Weight)
	}
	best.Insert(s, from, label{})
	for {
		err := s.Solve(ctx)
		if err != nil && !errors.Is(err, solve.ErrLimit) {
			return nil, nil, err
		}
		if labels = maps.Collect(best.All(s)); err == nil {
			return labels, nil, nil
		}
		places := circle(labels)
		for i, at := range places {
			next := places[(i+1)%len(places)]
			cost, _ := edge.Get(s, at, next)
			cycle = append(cycle, roads.Edge{From: at, To: next, Weight: cost})
		}
		if cycle != nil {
			return nil, cycle, nil
		}
	}
}

// circle finds places whose labels lead back to each other. Any such cycle is negative,
// and one appears at the latest when a cost is below that of every route without repeats.
func circle(labels map[string]label) []string {
	walks := map[string]int{} // which walk first came to each place
	for walk, at := range slices.Sorted(maps.Keys(labels)) {
		var trail []string
		for ; labels[at].hops > 0 && walks[at] == 0; at = labels[at].previous {
			walks[at], trail = walk+1, append(trail, at)
		}
		if walks[at] == walk+1 {
			trail = trail[slices.Index(trail, at):]
			slices.Reverse(trail)
			first := slices.Index(trail, slices.Min(trail))
			return slices.Concat(trail[first:], trail[:first])
		}
	}
	return nil
}
