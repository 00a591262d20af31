package naive

import (
	"fmt"
	"slices"
)

// binding gives values to variables, by number.
type binding struct {
	bound   [64]bool
	values  [64]int32
	unnamed *unnamed
}

// unnamed lists the values that terms other than variables have matched.
type unnamed struct {
	term  *Term
	value int
	rest  *unnamed
}

// distinct drops the bindings that several branches give.
func distinct(all []binding) []binding {
	type identity struct {
		binding
		unnamed string
	}
	seen := map[identity]bool{}
	return slices.DeleteFunc(all, func(b binding) bool {
		id := identity{binding: b}
		for u := b.unnamed; u != nil; u = u.rest {
			id.unnamed += fmt.Sprintf("%p=%d ", u.term, u.value)
		}
		id.binding.unnamed = nil
		again := seen[id]
		seen[id] = true
		return again
	})
}

func (b *binding) get(v Term) (value int, bound bool) { return int(b.values[v.N]), b.bound[v.N] }

// bind gives v a value, and reports false if it has another.
func (b *binding) bind(v Term, value int) bool {
	held, bound := b.get(v)
	b.bound[v.N], b.values[v.N] = true, int32(value)
	return !bound || held == value
}

func (b *binding) value(t Term) int {
	switch t.Kind {
	case Var:
		return int(b.values[t.N])
	case Threshold:
		return b.value(t.Args[0])
	case Call:
		return t.Func(b.value(t.Args[0]), b.value(t.Args[1]))
	default:
		return t.N
	}
}

// with returns b with v bound to value, or nothing if it has another.
func (b binding) with(v Term, value int) []binding {
	if !b.bind(v, value) {
		return nil
	}
	return []binding{b}
}

// solutions returns a binding for each way to satisfy body.
func (m *model) solutions(body []Premise, outer binding) []binding {
	parts := make([]*Premise, len(body))
	for i := range body {
		parts[i] = &body[i]
	}
	var found []binding
	for _, variant := range multiplied(nil, parts) {
		if m.fuel -= len(variant); m.fuel > 0 {
			found = m.join(found, split(variant), nil, &outer, outer)
		}
	}
	return found
}

// multiplied returns done followed by body, once for each mix of the branches of its Ors.
func multiplied(done, body []*Premise) (variants [][]*Premise) {
	if len(body) == 0 {
		return [][]*Premise{done}
	}
	first, parts := body[0], []*Premise{}
	for i := range first.Body {
		parts = append(parts, &first.Body[i])
	}
	switch first.Kind {
	case And:
		return multiplied(done, append(parts, body[1:]...))
	case Or:
		for _, branch := range parts {
			variants = append(variants, multiplied(done, append([]*Premise{branch}, body[1:]...))...)
		}
		return variants
	default:
		return multiplied(append(slices.Clip(done), first), body[1:])
	}
}

// conjunction is a body without And or Or.
type conjunction struct{ atoms, others []*Premise }

func split(body []*Premise) (c conjunction) {
	for _, p := range body {
		if p.Kind == Atom {
			c.atoms = append(c.atoms, p)
		} else {
			c.others = append(c.others, p)
		}
	}
	return c
}

// join chooses a fact for each of the atoms that have none yet, and appends to found.
func (m *model) join(found []binding, c conjunction, chosen []Tuple, outer *binding, b binding) []binding {
	if len(chosen) == len(c.atoms) {
		if meet(c.atoms, chosen, outer, &b) {
			found = append(found, m.finish(c, chosen, b)...)
		}
		return found
	}
	atom := c.atoms[len(chosen)]
	for t := range m.facts[atom.Relation] {
		if m.fuel--; m.fuel < 0 {
			return nil
		}
		if next := b; discrete(atom, t, &next) {
			m.fuel -= 30
			found = m.join(found, c, append(chosen, t), outer, next)
		}
	}
	return found
}

// finish applies the other premises, and then checks the terms that need their variables.
func (m *model) finish(c conjunction, chosen []Tuple, b binding) []binding {
	found := []binding{b}
	for _, p := range c.others {
		var next []binding
		for _, b := range found {
			next = append(next, m.satisfy(p, b)...)
		}
		found = next
	}
	return slices.DeleteFunc(found, func(b binding) bool { return !calculated(c.atoms, chosen, &b) })
}

// discrete matches the variables and constants in an atom's discrete columns, and notes
// what else tells the fact from another match.
func discrete(atom *Premise, t Tuple, b *binding) bool {
	for c, arg := range atom.Args {
		order := atom.Relation.Columns[c]
		if order == nil && (arg.Kind == Const && arg.N != t[c] || arg.Kind == Var && !b.bind(arg, t[c])) {
			return false
		}
		if order == nil && arg.Kind == Any || order != nil && arg.Kind != Var && !atom.Relation.Merges() {
			b.unnamed = &unnamed{&atom.Args[c], t[c], b.unnamed}
		}
	}
	return true
}

// meet binds each variable in ordered columns to their meet.
func meet(atoms []*Premise, chosen []Tuple, outer, b *binding) bool {
	meets := map[int]int{}
	for i, atom := range atoms {
		for c, arg := range atom.Args {
			if order := atom.Relation.Columns[c]; order != nil && arg.Kind == Var {
				value := chosen[i][c]
				if held, bound := outer.get(arg); bound && held != value {
					return false
				}
				if held, ok := meets[arg.N]; ok {
					value = order.Meet(held, value)
				}
				meets[arg.N] = value
			}
		}
	}
	for v, value := range meets {
		if !b.bind(Term{N: v}, value) {
			return false
		}
	}
	return true
}

// calculated checks the terms that are neither variables nor Any.
func calculated(atoms []*Premise, chosen []Tuple, b *binding) bool {
	for i, atom := range atoms {
		for c, arg := range atom.Args {
			order := atom.Relation.Columns[c]
			if arg.Kind != Var && arg.Kind != Any &&
				(order == nil && b.value(arg) != chosen[i][c] || order != nil && !order.Leq(b.value(arg), chosen[i][c])) {
				return false
			}
		}
	}
	return true
}

func (m *model) satisfy(p *Premise, b binding) (found []binding) {
	holds := false
	switch p.Kind {
	case Let:
		return b.with(p.Args[0], b.value(p.Args[1]))
	case Each:
		for _, element := range p.Elements(b.value(p.Args[1])) {
			found = append(found, b.with(p.Args[0], element)...)
		}
	case Aggregate:
		var values []int
		for _, inner := range distinct(m.solutions(p.Body, b)) {
			values = append(values, inner.value(p.Args[1]))
		}
		if result, ok := p.Reduce(values); ok {
			return b.with(p.Args[0], result)
		}
	case Unpack:
		parts, ok := p.Parts(b.value(p.Args[0]))
		for i, t := range p.Args[1:] {
			ok = ok && (t.Kind == Any || t.Kind == Var && b.bind(t, parts[i]) || t.Kind != Var && b.value(t) == parts[i])
		}
		holds = ok
	case Not, Nothing:
		holds = len(m.solutions(p.Body, b)) == 0
	case ForAll:
		holds = !slices.ContainsFunc(m.solutions(p.Body[:1], b), func(inner binding) bool { return len(m.solutions(p.Body[1:], inner)) == 0 })
	default:
		holds = p.Test(b.value(p.Args[0]), b.value(p.Args[1]))
	}
	if holds {
		return []binding{b}
	}
	return found
}
