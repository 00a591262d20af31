package editable

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// keepAggregates replaces each aggregate that values can leave by a relation of its results. Its
// groups are those that the premises before it give, so functions see what they did.
func (w *rewriter) keepAggregates(r *lower.Rule) *lower.Rule {
	for i, it := range r.Body {
		if it.Kind != lower.Reduce || it.NewReducer().Running() == nil || w.recurs(r.Body[:i]) || !w.countable(it.Body) || len(it.Args) > mostKeys ||
			slices.ContainsFunc(it.Args, func(v lower.Var) bool { return r.Vars[v].Dict == lower.NoDict || r.Vars[v].Output }) {
			continue
		}
		groups := w.atom(r, it.Source.Name+"&groups", it.Source, it.Args, nil, nil)
		listing := helper(groups)
		w.indexComputedKeys(&lower.Rule{Source: r.Source, Vars: r.Vars, Body: r.Body[:i:i], Head: groups}, &listing)
		results := w.atom(r, it.Source.Name+"&results", it.Source, it.Args, []lower.Var{it.Out}, []poset.Order{discrete{}})
		values := *results
		values.Values = []lower.Var{it.Value}
		reducing := helper(results, &lower.Rule{Source: r.Source, Vars: r.Vars, Body: append([]*lower.Item{groups}, it.Body...), Head: &values})
		reducing.Aggregate = &Aggregate{func() kernel.Running { return it.NewReducer().Running() }, groups.Rel}
		w.helpers, results.Position = append(w.helpers, listing, reducing), it.Position
		r = with(r, slices.Replace(slices.Clone(r.Body), i, i+1, results), r.Head)
	}
	return r
}

// collect returns what is to stand for a rule that joins many values under one key, or nil.
func (w *rewriter) collect(r *lower.Rule) *lower.Rule {
	of, inHead := w.Relations[r.Head.Rel], func(v lower.Var) bool { return slices.Contains(r.Head.Keys, v) }
	if len(of.Orders) == 0 || plan.NewShape(of.Relation).Chained() || r.Ordered() || w.recurs(r.Body) || !w.countable(r.Body) ||
		len(slices.DeleteFunc(plan.InstanceVars(r), inHead)) == 0 {
		return nil
	}
	joined := w.atom(r, of.Name+"&joined", r.Head.Source, r.Head.Keys, r.Head.Values, of.Orders)
	joining := helper(joined, with(r, r.Body, joined))
	joining.Aggregate = &Aggregate{Groups: -1}
	w.helpers = append(w.helpers, joining)
	return copying(r, joined)
}

// countable reports whether the keys of a body's atoms tell its solutions apart, and which of
// them a change bears on.
func (w *rewriter) countable(body []*lower.Item) bool {
	return !slices.ContainsFunc(body, func(it *lower.Item) bool {
		switch it.Kind {
		case lower.Atom:
			return plan.NewShape(w.Relations[it.Rel].Relation).Chained()
		case lower.Absent:
			return len(lower.Atoms(it.Body)) != 1 || slices.ContainsFunc(it.Body, func(inner *lower.Item) bool { return inner.Body != nil })
		default:
			return it.Kind == lower.Each || it.Body != nil
		}
	})
}

// discrete is the order of a column that never has two values under one key, so nothing is joined.
type discrete struct{ poset.Order }

var discreteTraits = poset.Traits{Name: "Discrete", Joins: true}

func (discrete) Traits() *poset.Traits { return &discreteTraits }

// Leq takes NaN to be equal to itself, as an aggregate may give it.
func (discrete) Leq(a vec.Vec, i uint32, b vec.Vec, j uint32) bool {
	return a.Same(i, b, j) || !a.Same(i, a, i) && !b.Same(j, b, j)
}

func (discrete) Sound(vec.Vec, []uint32) bool { return true }

func (discrete) Audit(vec.Vec, uint32, vec.Vec, uint32) error { return nil }
