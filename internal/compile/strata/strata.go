package strata

import (
	"slices"

	"github.com/emirpasic/gods/sets/treeset"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
)

// Stratum is a set of relations that depend on each other, or one alone.
type Stratum struct {
	Relations []int
	// Rules conclude them, in an order that respects Before directives.
	Rules     []*lower.Rule
	Recursive bool
}

// Stratify returns every relation in a stratum, each after those it needs.
func Stratify(p *lower.Program) ([]*Stratum, fault.List) {
	into := Edges(p)
	var strata []*Stratum
	home := make([]int, len(p.Relations))
	for i, relations := range components(into) {
		strata = append(strata, &Stratum{Relations: relations})
		for _, n := range relations {
			home[n] = i
		}
	}
	var problems fault.List
	var needs [][2]int
	for _, e := range slices.Concat(into...) {
		if home[e.From] != home[e.To] {
			needs = append(needs, [2]int{home[e.From], home[e.To]})
		} else if strata[home[e.To]].Recursive = true; e.Strict {
			problems.Add(cycleError(p, append([]Edge{e}, path(into, e.To, e.From)...)))
		}
	}
	for _, r := range p.Rules {
		checkUnfinished(p, r, func(n int) bool { return home[n] == home[r.Head.Rel] }, &problems)
	}
	sequence := rulePairs(p)
	for _, i := range sorted(len(p.Rules), sequence, nil) {
		s := strata[home[p.Rules[i].Head.Rel]]
		s.Rules = append(s.Rules, p.Rules[i])
	}
	var wishes [][2]int
	for _, pair := range sequence {
		wishes = append(wishes, [2]int{home[p.Rules[pair[0]].Head.Rel], home[p.Rules[pair[1]].Head.Rel]})
	}
	ordered := make([]*Stratum, 0, len(strata))
	for _, i := range sorted(len(strata), needs, wishes) {
		ordered = append(ordered, strata[i])
	}
	return ordered, problems
}

// rulePairs returns the Before directives as positions in p.Rules.
func rulePairs(p *lower.Program) (pairs [][2]int) {
	pieces := map[*ir.Rule][]int{}
	for i, r := range p.Rules {
		pieces[r.Source] = append(pieces[r.Source], i)
	}
	for _, pair := range p.Before {
		for _, first := range pieces[pair[0]] {
			for _, second := range pieces[pair[1]] {
				pairs = append(pairs, [2]int{first, second})
			}
		}
	}
	return pairs
}

// sorted returns 0 to n-1 with the first of each pair of needs, which have no
// cycle, before the second; likewise for wishes, as far as the needs allow; and
// otherwise ascending.
func sorted(n int, needs, wishes [][2]int) (order []int) {
	type counts struct{ needs, wishes int }
	waitsFor, releases := make([]counts, n), make([]map[int]counts, n)
	for i, pair := range slices.Concat(needs, wishes) {
		first, second := pair[0], pair[1]
		if first == second {
			continue
		}
		if releases[first] == nil {
			releases[first] = map[int]counts{}
		}
		if c := releases[first][second]; i < len(needs) {
			releases[first][second], waitsFor[second].needs = counts{c.needs + 1, c.wishes}, waitsFor[second].needs+1
		} else {
			releases[first][second], waitsFor[second].wishes = counts{c.needs, c.wishes + 1}, waitsFor[second].wishes+1
		}
	}
	// A node whose wishes are open stands behind all whose wishes are met.
	ready, placed := treeset.NewWithIntComparator(), make([]bool, n)
	offer := func(i int) {
		if ready.Remove(i + n); waitsFor[i].needs == 0 && !placed[i] {
			ready.Add(i + n*min(1, waitsFor[i].wishes))
		}
	}
	for i := range n {
		offer(i)
	}
	for next := ready.Iterator(); next.First(); next = ready.Iterator() {
		i := next.Value().(int) % n
		ready.Remove(next.Value())
		order, placed[i] = append(order, i), true
		for second, c := range releases[i] {
			waitsFor[second].needs -= c.needs
			waitsFor[second].wishes -= c.wishes
			offer(second)
		}
	}
	return order
}
