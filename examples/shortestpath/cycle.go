package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/solve"
)

// solveOrFindCycle solves a little at a time, since a negative cycle has no fixed point.
// In each pause it looks at the route to a vertex whose distance is still falling. There
// are only so many routes without a cycle, so if there is one it comes to light.
func solveOrFindCycle(ctx context.Context, s *solve.Solver, network *roads.Network) error {
	s.Configure(solve.MaxUpdates(pauseEvery(network)))
	before := map[string]int64{}
	for {
		if err := s.Solve(ctx); !errors.Is(err, solve.ErrLimit) {
			return err
		}
		if vertex, ok := lowestFalling(s, before); ok {
			route, err := routeTo(s, vertex)
			if err != nil {
				return err
			}
			if cycle := firstCycle(route); cycle != nil {
				return cycleError(cycle, network)
			}
		}
	}
}

// pauseEvery returns a number of updates that is worth the cost of a pause, but too few
// for a distance to fall out of range.
func pauseEvery(network *roads.Network) int {
	updates := int64(len(network.Edges))
	for _, e := range network.Edges {
		if e.Weight < 0 {
			updates = min(updates, math.MinInt64/2/e.Weight)
		}
	}
	return int(max(1, updates))
}

// lowestFalling returns the nearest vertex whose distance differs from before, which it
// brings up to date.
func lowestFalling(s *solve.Solver, before map[string]int64) (vertex string, ok bool) {
	var lowest stop
	for vertex, distance := range distTo.All(s) {
		if old, seen := before[vertex]; seen && old == distance {
			continue
		}
		before[vertex] = distance
		if here := (stop{vertex, distance}); !ok || nearestFirst(here, lowest) < 0 {
			lowest, ok = here, true
		}
	}
	return lowest.vertex, ok
}

// firstCycle returns the part of a route between two visits to one vertex. The second
// visit improved on the first, so the cycle is negative.
func firstCycle(route []stop) []stop {
	visited := map[string]int{}
	for i, s := range route {
		if first, ok := visited[s.vertex]; ok {
			return route[first : i+1]
		}
		visited[s.vertex] = i
	}
	return nil
}

func cycleError(cycle []stop, network *roads.Network) error {
	names := make([]string, len(cycle))
	for i, s := range cycle {
		names[i] = roads.Label(s.vertex)
	}
	weight := cycle[len(cycle)-1].distance - cycle[0].distance
	return fmt.Errorf("negative cycle %s, of weight %s: each lap makes a shorter route, so correct one of its edges",
		strings.Join(names, " -> "), network.Format(weight))
}
