package main

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

// A flow is a maximum flow, with a cut of the same value that proves it one.
type flow struct {
	value     int64
	arcs, cut []roads.Edge
	rounds    int
}

// maximize is the loop around the fixed point. Sending flow takes room away, which no
// rule can do, so the loop edits the facts and the solver repairs what rested on them.
// The capacities must not be negative.
func maximize(ctx context.Context, pipes []roads.Edge, from, to string) (result flow, err error) {
	s := augment.New()
	var total int64 // It bounds every amount.
	for _, p := range pipes {
		if p.Weight > math.MaxInt64-total {
			return flow{}, errors.New("the capacities add up to more than 64 bits hold; use smaller ones")
		}
		total += p.Weight
		change(s, pipe, p.From, p.To, p.Weight)
		change(s, room, p.From, p.To, p.Weight)
	}
	hops.Insert(s, from, 0)
	sink.Insert(s, to)
	for ; ; result.rounds++ {
		if err := s.Solve(ctx); err != nil {
			return flow{}, err
		}
		steps := sorted(path.All(s))
		if len(steps) == 0 {
			break
		}
		sent := slices.MinFunc(steps, func(a, b roads.Edge) int { return cmp.Compare(a.Weight, b.Weight) }).Weight
		for _, step := range steps {
			change(s, room, step.From, step.To, -sent)
			change(s, room, step.To, step.From, sent)
		}
		result.value += sent
	}
	for _, p := range sorted(pipe.All(s)) {
		if left, _ := room.Get(s, p.From, p.To); left < p.Weight {
			result.arcs = append(result.arcs, roads.Edge{From: p.From, To: p.To, Weight: p.Weight - left})
		}
	}
	result.cut = sorted(cut.All(s))
	return result, nil
}

// change adds to the amount between two nodes, which is absent when it is 0.
func change(s *solve.Solver, amounts *rel.Rel3[string, string, int64], from, to string, by int64) {
	old, _ := amounts.Get(s, from, to)
	amounts.Retract(s, from, to, old)
	if old+by > 0 {
		amounts.Insert(s, from, to, old+by)
	}
}

func sorted(rows iter.Seq[rel.Row3[string, string, int64]]) (edges []roads.Edge) {
	for row := range rows {
		edges = append(edges, roads.Edge{From: row.A, To: row.B, Weight: row.C})
	}
	slices.SortFunc(edges, func(a, b roads.Edge) int {
		return cmp.Or(roads.CompareVertices(a.From, b.From), roads.CompareVertices(a.To, b.To))
	})
	return edges
}
