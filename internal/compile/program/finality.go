package program

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// Finality is the case that a value is final once its stratum's queue has reached it. As in
// Dijkstra's algorithm, that takes one queue, one total order, and no rule whose conclusion is
// better than a premise.
type Finality struct {
	// Addends must all have the sign that makes a value worse, which depends on the facts.
	Addends []Addend
	// Shifted says that the key of the agenda is a value with something added, and Priced that
	// it depends on all that the concluded value does.
	Shifted, Priced bool
	// Assumed says that it rests on the user's word for a function or an estimate.
	Assumed bool
}

// Addend is where the values are that a rule adds to or takes from one of its recursion: a
// constant, a dictionary, or else an ordered column.
type Addend struct {
	Apply                  kernel.Func
	Const                  vec.Vec
	Dict, Relation, Column int
}

// finality returns nil unless a goal may be final before the stratum is finished.
//
// Nothing shows that a Go function never improves on its argument. It is taken on trust
// where a directive states the order, and where the stratum makes new keys and so may have no end.
func (p *Program) finality(s *Stratum) *Finality {
	first := p.Relations[s.Reads[0]]
	if !s.Recursive || len(s.Rankings)+len(s.Agendas) != 1 || s.Widens || slices.ContainsFunc(s.Relations(), func(n int) bool {
		orders := p.Relations[n].Orders
		return len(orders) != 1 || orders[0].Traits().BestFirst == nil || !orders[0].Traits().Joins || orders[0].Traits().Name != first.Orders[0].Traits().Name
	}) {
		return nil
	}
	f, trusted := &Finality{Assumed: len(s.Agendas) > 0}, len(s.Agendas) > 0 || s.Rankings[0].Directed != nil || slices.ContainsFunc(s.Rules, func(r *Rule) bool {
		return len(s.ownUses(r)) > 0 && slices.ContainsFunc(r.Head.Keys, flowOf(r).made)
	})
	for _, r := range s.Rules {
		flow := flowOf(r)
		for _, use := range s.ownUses(r) {
			if use.Atom != use.Within || !slices.Contains(flow.Sources(r.Head.Values[0]), use.Atom.Values[0]) {
				return nil
			}
			if !flow.noBetter(r.Head.Values[0], use.Atom.Values[0], s, f, first.Orders[0].Traits().Trusted) {
				f.Assumed = true
			}
		}
	}
	if f.Assumed && !trusted || len(s.Agendas) > 0 && !f.estimates(s, s.Agendas[0]) {
		return nil
	}
	return f
}

// estimates reports whether a rule's first key can be an estimate of the goal's value.
func (f *Finality) estimates(s *Stratum, r *Rule) bool {
	own, flow := s.ownUses(r), flowOf(r)
	if len(r.Ranks) == 0 || len(own) == 0 {
		return false
	}
	key := flow.Sources(r.Ranks[0].Key)
	lacks := func(v lower.Var) bool { return !slices.Contains(key, v) && r.Vars[v].Const == nil }
	f.Priced = !slices.ContainsFunc(flow.Sources(r.Head.Values[0]), lacks)
	f.Shifted = flow.shifts(r.Ranks[0].Key, own[0].Atom.Values[0])
	return !slices.ContainsFunc(own, func(use *Use) bool { return lacks(use.Atom.Values[0]) })
}

// flow follows a value through a rule's arithmetic.
type flow struct{ dataflow.Flow }

func flowOf(r *Rule) flow { return flow{dataflow.Of(r.Rule)} }

// made reports whether v is the result of a calculation.
func (f flow) made(v lower.Var) bool {
	_, it := f.Origin(v)
	return it != nil && it.Kind != lower.Atom
}

// arithmetic returns the item that defines v by the named built-in operation, or nil.
func (f flow) arithmetic(v lower.Var, name string) *lower.Item {
	if _, it := f.Origin(v); f.made(v) && it.Term != nil && !it.Calls && it.Term.Name == name {
		return it
	}
	return nil
}

// shifted returns the item that makes v by adding to or taking from something made from
// premise, then that argument and the other.
func (f flow) shifted(v, premise lower.Var) (it *lower.Item, moved, addend lower.Var) {
	from := func(arg lower.Var) bool { return slices.Contains(f.Sources(arg), premise) }
	if it = f.arithmetic(v, "Add"); it != nil && from(it.Args[1]) {
		return it, it.Args[1], it.Args[0]
	}
	if it = cmp.Or(it, f.arithmetic(v, "Sub")); it != nil && from(it.Args[0]) {
		return it, it.Args[0], it.Args[1]
	}
	return nil, 0, 0
}

func (f flow) shifts(v, premise lower.Var) bool {
	it, moved, _ := f.shifted(v, premise)
	origin, _ := f.Origin(v)
	return origin == premise || it != nil && f.shifts(moved, premise)
}

// noBetter reports whether v is at or below premise, provided that the addends that it notes
// have the right sign. Numeric says that the order is that of the numbers.
func (f flow) noBetter(v, premise lower.Var, s *Stratum, of *Finality, numeric bool) bool {
	below := func(arg lower.Var) bool { return f.noBetter(arg, premise, s, of, numeric) }
	if it, moved, addend := f.shifted(v, premise); it != nil && numeric {
		known := f.noteAddend(addend, it.Func, s, of)
		return below(moved) && known
	}
	v, it := f.Origin(v)
	meet := f.made(v) && it.Kind == lower.Compute && it.Term == nil && !it.Calls && !it.Guarded
	return v == premise || meet && slices.ContainsFunc(it.Args, below)
}

func (f flow) noteAddend(v lower.Var, apply kernel.Func, s *Stratum, of *Finality) (known bool) {
	if sum := f.arithmetic(v, "Add"); sum != nil {
		known = f.noteAddend(sum.Args[0], apply, s, of)
		return f.noteAddend(sum.Args[1], apply, s, of) && known
	}
	v, it := f.Origin(v)
	addend := Addend{Apply: apply, Const: f.Vars[v].Const, Dict: lower.NoDict}
	switch {
	case addend.Const != nil:
	case f.made(v):
		return false
	case slices.Contains(it.Values, v):
		addend.Relation, addend.Column = it.Rel, slices.Index(it.Values, v)
	case slices.Contains(s.Relations(), it.Rel):
		return false // its keys are not all there yet
	default:
		addend.Dict = f.Vars[v].Dict
	}
	of.Addends = append(of.Addends, addend)
	return true
}
