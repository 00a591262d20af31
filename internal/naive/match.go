package naive

import (
	"maps"
	"slices"
)

// binding gives values to variables, by number.
type binding map[int]int

func (b binding) value(t Term) int {
	switch t.Kind {
	case Var:
		return b[t.N]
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
	if held, bound := b[v.N]; bound && held != value {
		return nil
	}
	next := maps.Clone(b)
	next[v.N] = value
	return []binding{next}
}

// solutions returns a binding for each way to satisfy body.
func (m *model) solutions(body []Premise, outer binding) []binding {
	atoms := slices.IndexFunc(body, func(p Premise) bool { return p.Kind != Atom })
	if atoms < 0 {
		atoms = len(body)
	}
	found := m.join(body[:atoms], nil, outer)
	for _, p := range body[atoms:] {
		var next []binding
		for _, b := range found {
			next = append(next, m.satisfy(p, b)...)
		}
		found = next
	}
	return found
}

// join chooses a fact for each of the atoms that have none yet.
func (m *model) join(atoms []Premise, chosen []Tuple, b binding) (found []binding) {
	if len(chosen) == len(atoms) {
		return ordered(atoms, chosen, b)
	}
	atom := atoms[len(chosen)]
	for t := range m.facts[atom.Relation] {
		if m.fuel--; m.fuel < 0 {
			return nil
		}
		if next, ok := discrete(atom, t, b); ok {
			m.fuel -= 10
			found = append(found, m.join(atoms, append(chosen, t), next)...)
		}
	}
	return found
}

// discrete matches the variables and constants in an atom's discrete columns.
func discrete(atom Premise, t Tuple, b binding) (binding, bool) {
	for c, arg := range atom.Args {
		held, bound := b[arg.N]
		if atom.Relation.Columns[c] == nil && (arg.Kind == Const && arg.N != t[c] || arg.Kind == Var && bound && held != t[c]) {
			return nil, false
		}
	}
	for c, arg := range atom.Args {
		if atom.Relation.Columns[c] == nil && arg.Kind == Var {
			next := b.with(arg, t[c])
			if next == nil {
				return nil, false
			}
			b = next[0]
		}
	}
	return b, true
}

// ordered binds each variable in ordered columns to their meet, and then checks
// the terms that need other variables.
func ordered(atoms []Premise, chosen []Tuple, b binding) []binding {
	meets := binding{}
	for i, atom := range atoms {
		for c, arg := range atom.Args {
			if order := atom.Relation.Columns[c]; order != nil && arg.Kind == Var {
				value := chosen[i][c]
				if held, ok := meets[arg.N]; ok {
					value = order.Meet(held, value)
				}
				meets[arg.N] = value
			}
		}
	}
	for v, value := range meets {
		next := b.with(Term{N: v}, value)
		if next == nil {
			return nil
		}
		b = next[0]
	}
	for i, atom := range atoms {
		for c, arg := range atom.Args {
			order := atom.Relation.Columns[c]
			if arg.Kind != Var && arg.Kind != Any &&
				(order == nil && b.value(arg) != chosen[i][c] || order != nil && !order.Leq(b.value(arg), chosen[i][c])) {
				return nil
			}
		}
	}
	return []binding{b}
}

func (m *model) satisfy(p Premise, b binding) (found []binding) {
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
		for _, inner := range m.solutions(p.Body, b) {
			values = append(values, inner.value(p.Args[1]))
		}
		if result, ok := p.Reduce(values); ok {
			return b.with(p.Args[0], result)
		}
	case Not:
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
