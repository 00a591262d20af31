package main

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type costs struct{ time, distance int64 }

// front returns the costs of reaching a place that no route beats in both, quickest first.
func front(s *solve.Solver, to string) (pairs []costs) {
	for row := range best.Match(s, rule.Const(to), t, d) {
		pairs = append(pairs, costs{row.B, row.C})
	}
	slices.SortFunc(pairs, func(a, b costs) int { return cmp.Compare(a.time, b.time) })
	return pairs
}

// route reads the places on the way to one point of a front out of its derivation.
func route(s *solve.Solver, to string, c costs) (places []string, err error) {
	why, err := s.Why(best.At(rule.Const(to), rule.Const(c.time), rule.Const(c.distance)))
	if err != nil {
		return nil, err
	}
	for fact := range why.All() {
		if row, ok := best.Fact(fact); ok {
			places = append(places, row.A)
		}
	}
	return places, nil
}
