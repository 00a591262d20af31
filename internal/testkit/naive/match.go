package naive

import "slices"

// binding gives values to variables, by number.
type binding struct {
	bound  [64]bool
	values [64]int32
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
	atoms := slices.IndexFunc(body, func(p Premise) bool { return p.Kind != Atom })
	if atoms < 0 {
		atoms = len(body)
	}
	found := m.join(nil, body[:atoms], nil, &outer, outer)
	for _, p := range body[atoms:] {
		var next []binding
		for _, b := range found {
			next = append(next, m.satisfy(p, b)...)
		}
		found = next
	}
	return found
}

// join chooses a fact for each of the atoms that have none yet, and appends to found.
func (m *model) join(found []binding, atoms []Premise, chosen []Tuple, outer *binding, b binding) []binding {
	if len(chosen) == len(atoms) {
		if ordered(atoms, chosen, outer, &b) {
			found = append(found, b)
		}
		return found
	}
	atom := atoms[len(chosen)]
	for t := range m.facts[atom.Relation] {
		if m.fuel--; m.fuel < 0 {
			return nil
		}
		if next := b; discrete(atom, t, &next) {
			m.fuel -= 30
			found = m.join(found, atoms, append(chosen, t), outer, next)
		}
	}
	return found
}

// discrete matches the variables and constants in an atom's discrete columns.
func discrete(atom Premise, t Tuple, b *binding) bool {
	for c, arg := range atom.Args {
		if atom.Relation.Columns[c] == nil && (arg.Kind == Const && arg.N != t[c] || arg.Kind == Var && !b.bind(arg, t[c])) {
			return false
		}
	}
	return true
}

// ordered binds each variable in ordered columns to their meet, and then checks
// the terms that need other variables.
func ordered(atoms []Premise, chosen []Tuple, outer, b *binding) bool {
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
