package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

func (s *scope) premise(p *ir.Premise) {
	s.current = p
	switch p.Kind {
	case ir.Atom, ir.Stored:
		s.atom(p, s.keys(p))
	case ir.Equal:
		s.add(&Item{Kind: Same, Args: s.values(p.Args), Test: p.Test})
	case ir.Unequal:
		s.add(&Item{Kind: Differ, Args: s.values(p.Args), Test: p.Test})
	case ir.Guard:
		s.add(&Item{Kind: Test, Args: s.values(p.Args), Test: p.Test, Guarded: p.User != nil, Calls: p.User != nil})
	case ir.Let:
		s.bind(s.value(p.Args[0]), s.value(p.Args[1]))
	case ir.Each:
		each := &Item{Kind: Each, Args: s.values(p.Args[1:]), Out: s.output(p.Args[0].Type), Spread: p.Spread, Guarded: true}
		s.bind(s.value(p.Args[0]), s.add(each).Out)
	case ir.Not:
		s.not(p.Body[0])
	case ir.ForAll:
		s.forAll(p.Body[0], p.Body[1])
	case ir.Aggregate:
		s.aggregate(p)
	case ir.Unpack:
		s.unpack(p)
	case ir.None:
		s.none(p.Body)
	case ir.Union:
		s.union(p)
	}
}

func (s *scope) all(body []*ir.Premise) {
	for _, p := range body {
		s.premise(p)
	}
}

// unpack calls the user's function once. Reading its results cannot fail.
func (s *scope) unpack(p *ir.Premise) {
	u := p.Unpacker
	results := []Var{s.add(&Item{Kind: Compute, Args: s.values(p.Args[:1]), Out: s.output(u.Type), Func: u.Call, Guarded: true, Calls: true}).Out}
	s.add(&Item{Kind: Test, Args: results, Test: u.OK})
	for i, t := range p.Args[1:] {
		if t.Kind != ir.Wildcard {
			part := s.add(&Item{Kind: Compute, Args: results, Out: s.output(t.Type), Func: u.Parts[i]}).Out
			s.add(&Item{Kind: Same, Args: []Var{s.value(t), part}, Binds: t.Kind == ir.Variable})
		}
	}
}

// keys returns a variable for each key column of an atom. A wildcard gets none
// yet, since it belongs to the atom's scope, which may be an inner one.
func (s *scope) keys(p *ir.Premise) []Var {
	var keys []Var
	for c, t := range p.Args {
		switch {
		case !p.Relation.Columns[c].IsKey():
		case t.Kind == ir.Wildcard:
			keys = append(keys, wildcard)
		case t.Kind == ir.Variable || t.Kind == ir.Constant:
			keys = append(keys, s.value(t))
		default:
			keys = append(keys, s.newVar(Variable{Type: t.Type}))
			s.bind(keys[len(keys)-1], s.value(t.Unwrapped()))
		}
	}
	return keys
}

const wildcard Var = -1

func (s *scope) atom(p *ir.Premise, keys []Var) {
	r := p.Relation
	for _, column := range r.Columns {
		if column.IsKey() && keys[column.Place] == wildcard {
			keys[column.Place] = s.newVar(Variable{Type: column.Type})
		}
	}
	if r.Kind != ir.Ordinary && p.Kind == ir.Atom {
		s.pair(r, keys, r.Kind == ir.Equivalence)
		return
	}
	it := s.add(&Item{Kind: Atom, Rel: s.number(r), Keys: keys})
	for c, column := range r.Columns {
		if !column.IsKey() {
			it.Values = append(it.Values, s.output(column.Type))
			s.ordered(p.Args[c], reading{it.Values[column.Place], column.Order, r})
		}
	}
}

// pair says that two members have the same leader, or else different ones.
func (s *scope) pair(r *ir.Relation, members []Var, together bool) {
	leaders := []Var{s.newVar(Variable{Type: r.Columns[0].Type}), 0}
	if leaders[1] = leaders[0]; !together {
		leaders[1] = s.newVar(Variable{Type: r.Columns[0].Type})
	}
	for i, member := range members {
		s.add(&Item{Kind: Atom, Rel: s.number(r), Keys: []Var{member, leaders[i]}})
	}
	if !together {
		// It needs no Test, as both variables are ids of one dictionary.
		s.add(&Item{Kind: Differ, Args: leaders})
	}
}

// reading is the stored value of one ordered column.
type reading struct {
	stored   Var
	order    poset.Order
	relation *ir.Relation
}

// ordered relates a term to the value stored in its column.
func (s *scope) ordered(t *ir.Term, r reading) {
	if t.Kind == ir.Wildcard {
		return
	}
	v := s.value(t.Unwrapped())
	switch {
	case t.Kind != ir.Variable:
		s.add(&Item{Kind: Test, Args: []Var{v, r.stored}, Test: ir.Reaches(r.order)})
	case s.outside(v):
		s.add(&Item{Kind: Same, Args: []Var{v, r.stored}, Order: r.order})
	default:
		s.readings[v] = append(s.readings[v], r)
		if s.unread[v]--; s.unread[v] == 0 {
			s.add(&Item{Kind: Same, Args: []Var{v, s.meet(v)}, Order: r.order, Binds: true})
		}
	}
}

// meet returns the meet of the columns that v stands in.
func (s *scope) meet(v Var) Var {
	first := s.readings[v][0]
	met, traits, name := first.stored, first.order.Traits(), s.Vars[v].Name
	for _, r := range s.readings[v][1:] {
		const remedy = "use two variables, or rule.Threshold(%[1]s) in one of the columns"
		if other := r.order.Traits().Name; other != traits.Name {
			s.refuse(fault.ErrLattice, "%s stands in a column of %s ordered by %s and in one of %s ordered by %s, which have no common meet; "+remedy,
				name, first.relation.Name, traits.Name, r.relation.Name, other)
		} else if !traits.Meets {
			s.refuse(fault.ErrLattice, "%s stands in ordered columns of %s and %s, so it is their meet, but %s has no Meet; give it one, or "+remedy,
				name, first.relation.Name, r.relation.Name, traits.Name)
		}
		met = s.add(&Item{
			Kind: Compute, Args: []Var{met, r.stored}, Out: s.output(s.Vars[v].Type),
			Func: func(_ kernel.Poller, out vec.Vec, args []vec.Vec, n int) { first.order.Meet(out, args[0], args[1], n) },
		}).Out
	}
	return met
}

func (s *scope) inner(premises []*ir.Premise, own ...*ir.Term) *scope {
	inner := s.newScope(s, premises, own...)
	inner.current = s.current
	return inner
}

func (s *scope) not(p *ir.Premise) {
	keys := s.keys(p)
	if r := p.Relation; r.Kind == ir.Partition && s.inUniverse(r, p.Args[0]) && s.inUniverse(r, p.Args[1]) {
		// Within the universe, not apart is together: a join, not a loop over pairs.
		s.pair(r, keys, true)
		return
	}
	inner := s.inner(nil)
	inner.atom(p, keys)
	s.close(inner, &Item{Kind: Absent})
}

// none says that body has no solution.
func (s *scope) none(body []*ir.Premise) {
	inner := s.inner(body)
	if len(body) == 1 && body[0].Kind == ir.Atom && len(inner.vars) == 0 {
		s.not(body[0])
		return
	}
	inner.all(body)
	s.absent(inner)
}

// absent closes a scope that must have no solution.
func (s *scope) absent(inner *scope) {
	// The body of an Absent is never empty, and a lone item there is an atom.
	filler := vec.One(true)
	for len(inner.items) < 2 && len(Atoms(inner.items)) == 0 {
		inner.current = s.current
		inner.add(&Item{Kind: Compute, Args: []Var{s.constant(filler)}, Out: s.output(filler.New()), Func: kernel.Project(func(b *bool) bool { return *b })})
	}
	s.close(inner, &Item{Kind: Absent})
}

// inUniverse reports whether an atom in scope confines t to r's universe.
func (s *scope) inUniverse(r *ir.Relation, t *ir.Term) bool {
	return s != nil && t.Kind == ir.Variable && (s.parent.inUniverse(r, t) ||
		slices.ContainsFunc(s.premises, func(p *ir.Premise) bool { return p.Relation == r.Universe && p.Args[0] == t }))
}

func (s *scope) aggregate(p *ir.Premise) {
	inner := s.inner(p.Body)
	inner.counting = true
	inner.all(p.Body)
	inner.current = p
	it := &Item{Kind: Reduce, Value: inner.value(p.Args[1]), NewReducer: p.NewReducer, Guarded: true}
	it.Out = s.output(p.Args[0].Type)
	s.bind(s.value(p.Args[0]), s.close(inner, it).Out)
}
