package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/vec"
)

// scope is a rule's body, or the inside of a negation or an aggregate. A
// variable belongs to the outermost scope that binds it.
type scope struct {
	*builder
	parent   *scope
	premises []*ir.Premise
	vars     map[*ir.Term]Var
	// readings are the ordered columns that each variable of this scope stands
	// in, and unread how many more are to come.
	readings map[Var][]reading
	unread   map[Var]int
	first    Var // every lesser variable is from outside
	items    []*Item
	current  *ir.Premise
	// counting says that an aggregate counts this scope's bindings, and records hold
	// those of its Unions.
	counting bool
	records  []Var
}

// newScope makes a scope that has its own variables for own, whatever its parent has.
func (b *builder) newScope(parent *scope, premises []*ir.Premise, own ...*ir.Term) *scope {
	s := &scope{
		builder: b, parent: parent, premises: premises, first: Var(len(b.Vars)),
		vars: map[*ir.Term]Var{}, readings: map[Var][]reading{}, unread: map[Var]int{},
	}
	for _, t := range own {
		s.vars[t] = b.newVar(Variable{Name: t.Name, Type: t.Type})
	}
	for _, p := range premises {
		for c, t := range p.Binders() {
			if t.Kind != ir.Variable {
				continue
			}
			v, known := s.find(t)
			if !known {
				v = b.newVar(Variable{Name: t.Name, Type: t.Type})
				s.vars[t] = v
			}
			if p.Relation != nil && !p.Relation.Columns[c].IsKey() {
				s.unread[v]++
			}
		}
	}
	return s
}

func (s *scope) find(t *ir.Term) (Var, bool) {
	for ; s != nil; s = s.parent {
		if v, ok := s.vars[t]; ok {
			return v, true
		}
	}
	return 0, false
}

func (s *scope) add(it *Item) *Item {
	it.Source, it.Position = s.current, s.position
	s.items = append(s.items, it)
	return it
}

func (s *scope) output(like vec.Vec) Var { return s.newVar(Variable{Type: like, Output: true}) }

func (s *scope) constant(value vec.Vec) Var {
	return s.newVar(Variable{Type: value.New(), Const: value})
}

// value returns a variable that holds the value of t, adding what computes it.
func (s *scope) value(t *ir.Term) Var {
	switch t.Kind {
	case ir.Variable:
		if v, ok := s.find(t); ok {
			return v
		}
		s.refuseUnbound(t)
	case ir.Constant:
		return s.newVar(Variable{Type: t.Type, Const: t.Value})
	case ir.Wildcard:
		s.refuse(fault.ErrInvalid, "Any has no value to give to %s; use a variable that a premise binds", s.current)
	case ir.Threshold:
		s.refuse(fault.ErrInvalid, "%s in %s is not a column of a premise; leave Threshold out there", t, s.current)
	case ir.Traced:
		return s.traced(s.value(t.Args[0]), t.Type)
	case ir.Apply:
		args := s.values(t.Args)
		return s.add(&Item{Kind: Compute, Args: args, Out: s.output(t.Type), Func: t.Func, Term: t, Shifts: t.Shifts, Guarded: true, Calls: t.User != nil}).Out
	}
	// A stand-in, so that one mistake is reported once.
	return s.newVar(Variable{Type: t.Type, Const: t.Type})
}

func (s *scope) values(terms []*ir.Term) []Var {
	vars := make([]Var, len(terms))
	for i, t := range terms {
		vars[i] = s.value(t)
	}
	return vars
}

func (s *scope) refuseUnbound(t *ir.Term) {
	remedy := "bind it with an atom, Let or Each outside any Not or aggregate"
	if s.current != nil && (s.current.Kind == ir.Not || s.current.Kind == ir.ForAll) {
		remedy += ", or write rule.Any for a column that does not matter"
	}
	vars := ir.Mentioned(s.Source.Body...)
	if slices.ContainsFunc(vars, func(other *ir.Term) bool { return other != t && other.Name == t.Name }) {
		remedy += " (the other " + t.Name + " in the rule comes from another call of NewVar)"
	} else if slices.ContainsFunc(s.Vars, func(v Variable) bool { return v.Name == t.Name }) {
		remedy += " (the " + t.Name + " bound elsewhere is local to an aggregate, a None or a ForAll)"
	}
	s.refuse(fault.ErrUnbound, "nothing gives %s a value in %s; %s", t.Name, s.current, remedy)
}

// bind makes v equal to the value of from.
func (s *scope) bind(v, from Var) { s.add(&Item{Kind: Same, Args: []Var{v, from}, Binds: true}) }

func (s *scope) outside(v Var) bool { return v < s.first || s.Vars[v].Const != nil }

// finish returns the items in an order in which they can run: as written, but
// for those that wait for a later item to bind their inputs. A guarded item overtakes
// one of those only if nothing else can run.
func (s *scope) finish() []*Item {
	bound := map[Var]bool{}
	missing := func(v Var) bool { return !bound[v] && !s.outside(v) }
	ready := func(it *Item) bool { return !slices.ContainsFunc(it.Inputs(), missing) }
	var ordered []*Item
	for waiting := slices.Clone(s.items); len(waiting) > 0; {
		i := slices.IndexFunc(waiting, ready)
		if i < 0 {
			s.refuseCircle(waiting, missing)
			break
		}
		if i > 0 && waiting[i].Guarded {
			i = max(i, slices.IndexFunc(waiting, func(it *Item) bool { return !it.Guarded && ready(it) }))
		}
		for _, v := range waiting[i].Outputs() {
			bound[v] = true
		}
		ordered, waiting = append(ordered, waiting[i]), slices.Delete(waiting, i, i+1)
	}
	return ordered
}

func (s *scope) refuseCircle(waiting []*Item, missing func(Var) bool) {
	for _, it := range waiting {
		for _, v := range it.Inputs() {
			if name := s.Vars[v].Name; name != "" && missing(v) {
				s.refuse(fault.ErrUnbound, "%s needs %s, which is only defined in terms of itself; bind it with an atom", it.Source, name)
				return
			}
		}
	}
	s.refuse(fault.ErrUnbound, "%s is only defined in terms of itself; bind its variables with an atom", waiting[0].Source)
}

// close adds an item whose body is the inner scope.
func (s *scope) close(inner *scope, it *Item) *Item {
	it.Body = inner.finish()
	note := func(vars ...Var) {
		for _, v := range vars {
			if v < inner.first && s.Vars[v].Const == nil && !slices.Contains(it.Args, v) {
				it.Args = append(it.Args, v)
			}
		}
	}
	for _, part := range it.Body {
		note(slices.Concat(part.Args, part.Keys)...)
		it.Guarded = it.Guarded || part.Guarded
	}
	if it.Kind == Reduce {
		note(it.Value)
	}
	return s.add(it)
}

func (s *scope) head(p *ir.Premise) *Item {
	s.current = p
	head := &Item{Kind: Atom, Rel: s.number(p.Relation), Source: p}
	for c, v := range s.values(p.Args) {
		if p.Relation.Columns[c].IsKey() {
			head.Keys = append(head.Keys, v)
		} else {
			head.Values = append(head.Values, v)
		}
	}
	return head
}
