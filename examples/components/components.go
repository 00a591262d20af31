package main

import (
	"context"
	"math/rand/v2"
)

// A division is the strongly connected components of a graph.
type division struct {
	// components are in the order of their first vertices, and each is ascending.
	components [][]int
	// rounds and updates are the work it took.
	rounds, updates int
}

// divide finds the components of a graph on the vertices 0 to n-1.
func divide(ctx context.Context, n int, edges [][2]int) (result division, err error) {
	// In its own order a chain would lose one vertex a round. Shuffled, it is cut at
	// random places, as in quicksort.
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(n)
	s := round.New()
	for _, e := range edges {
		edge.Insert(s, int32(shuffled[e[0]]), int32(shuffled[e[1]]))
	}
	leaders := make([]int32, n)
	for v := range leaders {
		leaders[v] = int32(v) // One that runs out of edges is alone.
	}
	for ; edge.Len(s) > 0; result.rounds++ {
		if err := s.Solve(ctx); err != nil {
			return division{}, err
		}
		for v, least := range leader.All(s) {
			leaders[v] = least
		}
		for _, r := range s.Stats().Rules {
			result.updates += r.Updates
		}
		// Nearly every label changes, so a new solver is cheaper than retraction.
		next := round.New()
		for from, to := range undecided.All(s) {
			edge.Insert(next, from, to)
		}
		s = next
	}

	places := map[int32]int{}
	for v, alias := range shuffled {
		place, ok := places[leaders[alias]]
		if !ok {
			place = len(places)
			places[leaders[alias]] = place
			result.components = append(result.components, nil)
		}
		result.components[place] = append(result.components[place], v)
	}
	return result, nil
}
