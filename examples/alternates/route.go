package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fpop/fpop/examples/internal/roads"
)

// A route is its last place and the route before that, which its extensions share.
type route struct {
	before *route
	end    string
	length int64
	roads  int
}

// then extends r by one road. A length that would overflow stays at the maximum.
func (r *route) then(next string, length int64) *route {
	return &route{r, next, min(r.length, math.MaxInt64-length) + length, r.roads + 1}
}

func (r *route) places() (places []string) {
	for ; r != nil; r = r.before {
		places = append(places, r.end)
	}
	slices.Reverse(places)
	return places
}

// compareRoutes puts the shorter route first. It tells all routes apart, and two that
// are extended by the same road keep their order.
func compareRoutes(a, b *route) int {
	order := cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.roads, b.roads))
	for ; order == 0 && a != b; a, b = a.before, b.before {
		order = cmp.Compare(a.end, b.end)
	}
	return order
}

// search returns the k shortest routes, or as many as there are.
func search(ctx context.Context, arcs []roads.Edge, k int, from, to string) ([]*route, error) {
	program, arrived := plan(k, from, to)
	s := program.New()
	for _, a := range arcs {
		road.Insert(s, a.From, a.To, a.Weight)
	}
	if err := s.Solve(ctx); err != nil {
		return nil, err
	}
	found, _ := arrived.Get(s)
	if n := found.Len(); n > 0 && found.At(n-1).length == math.MaxInt64 {
		return nil, errors.New("the length of a route does not fit in 64 bits; use a larger unit")
	}
	return slices.Collect(found.All()), nil
}
