package random

import (
	"slices"

	"github.com/fpop/fpop/internal/testkit/naive"
)

// inOrder names an And whose premises protect later ones, and so are not shuffled.
const inOrder = "inOrder"

func (g *generator) manyOrs() *compiled {
	order := pick(g, exactOrders...)
	g.relation(0, nil)
	g.relation(0, nil, order)
	g.relation(0, pick(g, nil, nil, maxOrder, minFront), nil)
	heads := []*naive.Relation{g.relation(levelGap, nil, order), g.relation(levelGap, nil, pick(g, nil, order, pick(g, exactOrders...)))}
	s := &scope{generator: g, level: levelGap, count: new(0)}
	body := s.atoms(1, s.level)
	for range pick(g, 4, 4, 1) {
		if body = append(body, s.or()...); s.chance(20) {
			body = append(body, s.premise(true)...)
		}
		if s.chance(10) {
			body = append(body, s.atoms(1, s.level)...)
		}
	}
	if s.chance(30) && !s.crowded() {
		body = append(body, s.aggregate()...)
	}
	g.Rules = append(g.Rules, naive.Rule{Body: body, Heads: []naive.Premise{s.head(heads[0]), s.head(heads[1])}})
	return g.compile()
}

// or returns an Or, if there is room, whose branches may all bind a key and a value.
func (s *scope) or() []naive.Premise {
	if s.crowded() {
		return nil
	}
	// Some branches share a variable that is not used outside.
	key, local, v := s.fresh(), s.fresh(), value{Term: s.fresh()}
	bindsKey := s.chance(50)
	for _, r := range s.upTo(s.level) {
		for _, order := range r.Columns {
			if order != nil && s.chance(40) {
				v.order, v.Type = order, order
			}
		}
	}
	or := naive.Premise{Kind: naive.Or}
	for range pick(s.generator, 2, 2, 2, 2, 2, 2, 3, 3, 1) {
		branch := s.inner()
		branch.values = slices.Clone(s.values)
		body := branch.atoms(pick(s.generator, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2), s.level)
		if readable := s.upTo(s.level); len(readable) > 0 && s.chance(25) {
			a := branch.closed(pick(s.generator, readable...))
			for c, t := range a.Args {
				// Here a variable could end up in columns that have no common meet.
				if t.Kind == naive.Var && a.Relation.Columns[c] != nil {
					a.Args[c] = naive.Term{Kind: naive.Threshold, Args: []naive.Term{t}}
				}
			}
			body = append(body, a)
		}
		if s.chance(30) {
			body = append(body, branch.premise(s.chance(50))...)
		}
		if s.chance(20) {
			body = append(body, branch.bindKey(local))
		}
		if bindsKey {
			body = append(body, branch.bindKey(key))
		}
		if v.order != nil {
			body = append(body, branch.bindValue(&v))
		}
		or.Body = append(or.Body, naive.Premise{Kind: naive.And, Body: body})
	}
	if bindsKey {
		s.keys = append(s.keys, key)
	}
	if v.order != nil {
		s.values = append(s.values, v)
	}
	return []naive.Premise{or}
}

// atomWith returns an atom that has v in a column of the given order, if there is one.
func (s *scope) atomWith(v naive.Term, order *naive.Order) (a naive.Premise, ok bool) {
	among := slices.DeleteFunc(s.upTo(s.level), func(r *naive.Relation) bool { return !slices.Contains(r.Columns, order) })
	if len(among) == 0 {
		return a, false
	}
	a = atom(pick(s.generator, among...))
	for _, column := range a.Relation.Columns {
		switch {
		case column == order && !ok:
			a.Args, ok = append(a.Args, v), true
		case column == nil && s.chance(80):
			a.Args = append(a.Args, s.finished())
		default:
			a.Args = append(a.Args, naive.Term{Kind: naive.Any})
		}
	}
	return a, true
}

func let(v, t naive.Term) naive.Premise {
	return naive.Premise{Kind: naive.Let, Args: []naive.Term{v, t}}
}

func (s *scope) bindKey(key naive.Term) naive.Premise {
	if a, ok := s.atomWith(key, nil); ok && s.chance(70) {
		return a
	}
	return let(key, s.expression())
}

func (s *scope) bindValue(v *value) naive.Premise {
	if a, ok := s.atomWith(v.Term, v.order); ok && s.chance(70) {
		return a
	}
	v.calculated = true
	return let(v.Term, s.rising(v.order))
}

func (s *scope) unpack() []naive.Premise {
	size, refused := s.size, s.below(4)
	p := naive.Premise{Kind: naive.Unpack, Args: []naive.Term{s.expression()}, Parts: func(n int) ([]int, bool) {
		return []int{n / 2, n % 2, (n + 1) % size, n}, n%4 != refused
	}}
	for range 1 + s.spread(4) {
		switch {
		case s.chance(60):
			p.Args = append(p.Args, s.result())
		case s.chance(70):
			p.Args = append(p.Args, naive.Term{Kind: naive.Any})
		default:
			p.Args = append(p.Args, s.expression())
		}
	}
	return []naive.Premise{p}
}

// division makes Solve fail unless the premise before it protects it.
func (s *scope) division() []naive.Premise {
	a, b, zero := s.finished(), s.finished(), constant(0)
	protection := guard("Ne", b, zero)
	switch s.spread(4) {
	case 0:
		protection = naive.Premise{Kind: naive.Or, Body: []naive.Premise{guard("Gt", b, constant(2)), guard("Eq", b, constant(1))}}
	case 1:
		protection = naive.Premise{Kind: naive.Nothing, Body: []naive.Premise{guard("Eq", b, zero)}}
	case 2:
		if match, ok := s.atomWith(b, nil); ok {
			both := naive.Premise{Kind: naive.And, Body: []naive.Premise{match, protection}}
			protection = naive.Premise{Kind: naive.Or, Body: []naive.Premise{both, guard("Eq", b, constant(1))}}
		}
	}
	quotient := pick(s.generator,
		naive.Term{Kind: naive.Call, Name: "Div", Func: func(a, b int) int { return a / max(b, 1) }},
		naive.Term{Kind: naive.Call, Name: "Mod", Func: func(a, b int) int { return a % max(b, 1) }})
	quotient.Args = []naive.Term{a, b}
	return []naive.Premise{{Kind: naive.And, Name: inOrder, Body: []naive.Premise{protection, let(s.freshKey(), quotient)}}}
}
