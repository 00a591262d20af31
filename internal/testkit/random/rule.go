package random

import (
	"slices"

	"github.com/fpop/fpop/internal/testkit/naive"
)

// scope is the variables that a rule, or a body inside one, has bound so far.
type scope struct {
	*generator
	level int
	count *int
	// keys are finished, and may be used in any way. Values are from ordered columns
	// of the rule's own level, and may only be used monotonically.
	keys   []naive.Term
	values []value
}

type value struct {
	naive.Term
	order *naive.Order
	// calculated says that Let may have bound it, so that it cannot be part of a meet.
	calculated bool
}

func (g *generator) rule(head *naive.Relation, others []*naive.Relation) (r naive.Rule) {
	s := &scope{generator: g, level: head.Level, count: new(0)}
	r.Body = s.atoms(pick(g, 1, 2, 2, 2, 3, 3, 0), s.level)
	for range pick(g, 0, 0, 0, 1, 1, 2) {
		r.Body = append(r.Body, s.premise(true)...)
	}
	for range pick(g, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2) {
		r.Body = append(r.Body, s.or()...)
		if s.chance(20) {
			r.Body = append(r.Body, append(s.atoms(s.below(2), s.level), s.premise(false)...)...)
		}
	}
	r.Heads = []naive.Premise{s.head(head)}
	for _, other := range others {
		if other.Level == head.Level && g.chance(5) {
			r.Heads = append(r.Heads, s.head(other))
		}
	}
	return r
}

func (s *scope) fresh() naive.Term {
	*s.count++
	return variable(*s.count - 1)
}

// crowded reports whether the reference is about to run out of variables.
func (s *scope) crowded() bool { return *s.count > 40 }

func (s *scope) freshKey() naive.Term {
	s.keys = append(s.keys, s.fresh())
	return s.keys[len(s.keys)-1]
}

// finished returns a variable that is a key, or else a constant.
func (s *scope) finished() naive.Term {
	if len(s.keys) == 0 || s.chance(8) {
		return constant(s.below(s.size))
	}
	return pick(s.generator, s.keys...)
}

func (s *scope) expression() naive.Term {
	if s.chance(15) {
		return s.mix(s.finished(), s.finished())
	}
	return s.finished()
}

func (s *scope) upTo(level int) []*naive.Relation {
	return slices.DeleteFunc(slices.Clone(s.Relations), func(r *naive.Relation) bool { return r.Level > level })
}

func (s *scope) atoms(n, level int) (atoms []naive.Premise) {
	readable := s.upTo(level)
	for ; n > 0 && len(readable) > 0 && !s.crowded(); n-- {
		a := atom(pick(s.generator, readable...))
		for _, order := range a.Relation.Columns {
			a.Args = append(a.Args, s.argument(order, a.Relation.Level < s.level))
		}
		atoms = append(atoms, a)
	}
	return atoms
}

func (s *scope) argument(order *naive.Order, finished bool) naive.Term {
	switch alike := s.alike(order); {
	case s.chance(10):
		return naive.Term{Kind: naive.Any}
	case s.chance(6):
		return constant(s.below(s.size))
	case order == nil && s.chance(3):
		return s.mix(s.finished(), s.finished())
	case order == nil && len(s.keys) > 0 && s.chance(40):
		return pick(s.generator, s.keys...)
	case order == nil:
		return s.freshKey()
	case s.chance(12):
		return naive.Term{Kind: naive.Threshold, Args: []naive.Term{s.finished()}}
	case len(alike) > 0 && order.Meet != nil && s.chance(35):
		return pick(s.generator, alike...)
	case finished && order != costOrder && typed[order] == nil && s.chance(60):
		return s.freshKey()
	default:
		v := s.fresh()
		v.Type = order
		s.values = append(s.values, value{Term: v, order: order})
		return v
	}
}

func (s *scope) alike(order *naive.Order) (vars []naive.Term) {
	for _, v := range s.values {
		if v.order == order && !v.calculated {
			vars = append(vars, v.Term)
		}
	}
	return vars
}

// rising returns a term that is monotone in the given order.
func (s *scope) rising(order *naive.Order) naive.Term {
	var related []naive.Term
	for _, v := range s.values {
		if families[v.order] == families[order] {
			related = append(related, v.Term)
		}
	}
	if len(related) == 0 || s.chance(10) {
		return s.expression()
	}
	v, other := pick(s.generator, related...), s.finished()
	if s.chance(30) {
		return v
	}
	if s.chance(20) {
		other = pick(s.generator, related...)
	}
	step := pick(s.generator, steps(families[order], s.size)...)
	if firstOnly[step.Name] {
		other = s.finished()
	}
	step.Args = []naive.Term{v, other}
	return step
}

func (s *scope) head(r *naive.Relation) naive.Premise {
	head := atom(r)
	for _, order := range r.Columns {
		if order == nil {
			head.Args = append(head.Args, s.expression())
		} else {
			head.Args = append(head.Args, s.rising(order))
		}
	}
	return head
}

// premise returns at most one that is not an atom.
func (s *scope) premise(nest bool) []naive.Premise {
	lower := s.upTo(s.level - 1)
	switch kind := s.spread(15); {
	case s.crowded():
		return nil
	case kind == 10:
		return s.unpack()
	case kind == 11:
		return s.division()
	case kind == 12 && nest:
		return s.or()
	case kind >= 13 && len(lower) > 0:
		return []naive.Premise{{Kind: naive.Nothing, Body: s.inner().finishedBody()}}
	case kind >= 10:
		return nil
	case kind == 0 && len(s.values) > 0:
		v := pick(s.generator, s.values...)
		return []naive.Premise{{Kind: naive.Guard, Name: "reaches", Test: v.order.Leq, Args: []naive.Term{s.finished(), v.Term}}}
	case kind == 1:
		value := s.expression()
		return []naive.Premise{{Kind: naive.Let, Args: []naive.Term{s.result(), value}}}
	case kind == 2:
		from := pick(s.generator, append(slices.Concat(s.alike(bitsOrder), s.alike(setOrder)), s.finished())...)
		return []naive.Premise{{Kind: naive.Each, Elements: bitsOf, Args: []naive.Term{s.result(), from}}}
	case kind <= 3 || len(lower) == 0:
		return []naive.Premise{guard(pick(s.generator, "Ne", "Eq", "Lt", "Le", "Gt", "Ge", "odd"), s.expression(), s.finished())}
	case kind <= 5 || !nest:
		return []naive.Premise{{Kind: naive.Not, Body: []naive.Premise{s.closed(pick(s.generator, lower...))}}}
	case kind <= 7:
		inner := s.inner()
		over := inner.atoms(1, s.level-1)[0]
		return []naive.Premise{{Kind: naive.ForAll, Body: []naive.Premise{over, inner.closed(pick(s.generator, s.upTo(s.level)...))}}}
	default:
		return s.aggregate()
	}
}

// result returns a variable to bind, which is seldom bound already.
func (s *scope) result() naive.Term {
	if len(s.keys) > 0 && s.chance(10) {
		return pick(s.generator, s.keys...)
	}
	return s.freshKey()
}

func (s *scope) inner() *scope {
	return &scope{generator: s.generator, level: s.level, count: s.count, keys: slices.Clone(s.keys)}
}

// closed returns an atom that binds nothing.
func (s *scope) closed(r *naive.Relation) naive.Premise {
	a := atom(r)
	for _, order := range r.Columns {
		switch {
		case s.chance(20):
			a.Args = append(a.Args, naive.Term{Kind: naive.Any})
		case order != nil && typed[order] == nil && r.Level < s.level && s.chance(25):
			a.Args = append(a.Args, s.finished())
		case order != nil && s.chance(10):
			a.Args = append(a.Args, s.mix(s.finished(), s.finished()))
		case order != nil:
			a.Args = append(a.Args, naive.Term{Kind: naive.Threshold, Args: []naive.Term{s.expression()}})
		default:
			a.Args = append(a.Args, s.expression())
		}
	}
	return a
}

// finishedBody returns premises over lower levels, for None or an aggregate.
func (s *scope) finishedBody() []naive.Premise {
	body := s.atoms(pick(s.generator, 1, 1, 1, 2, 2, 0), s.level-1)
	s.level--
	if s.chance(25) {
		body = append(body, s.premise(s.chance(30))...)
	}
	for i := range pick(s.generator, 0, 0, 0, 0, 0, 1, 1, 1, 2, 4) {
		// Ors that share a meet are multiplied out here, so only the first few do.
		if i > 1 {
			s.values = nil
		}
		body = append(body, s.or()...)
	}
	return body
}

func (s *scope) aggregate() []naive.Premise {
	inner := s.inner()
	p := pick(s.generator, aggregates...)
	p.Body = inner.finishedBody()
	// The result may be out of range, so only a function of it is a key.
	result := s.fresh()
	result.Type = resultTypes[p.Name]
	if p.Args = []naive.Term{result, inner.expression()}; len(inner.values) > 0 && s.chance(50) {
		p.Args[1] = pick(s.generator, inner.values...).Term
	}
	return []naive.Premise{p, {Kind: naive.Let, Args: []naive.Term{s.result(), s.mix(constant(0), result)}}}
}
