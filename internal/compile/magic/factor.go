package magic

import (
	"errors"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/dataflow"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// ErrGain stops a speculative form at a step that improves the sum. A cycle of those would never
// end, although the original rules do end if no answer lies beyond it.
var ErrGain = errors.New("a step improves the value")

// factoring is a recursion in which each rule only hands on the answers of its one recursive
// atom, at most adding to their value. Magic sets would find the answers for every key on the
// way. It is enough to list those keys, and to look at each for the answers that other rules give.
type factoring struct {
	patterns []Pattern
	tails    map[tailKey]*tail
	// sum is an addition on the way of a value, if there is any.
	sum         *lower.Item
	speculative bool
	// chain is set if the recursion is a transitive rule instead.
	chain Kind
}

type tailKey struct {
	rule  *lower.Rule
	bound store.Mask
}

// tail is the recursive atom of such a rule.
type tail struct {
	call   *lower.Item
	callee Pattern
	// way is the items that take its values to the head.
	way []*lower.Item
}

// factoring returns nil if a pattern cannot be factored, or would gain nothing.
func (a *Analysis) factoring(goal Pattern) *factoring {
	const mostKeys = 8
	if f := a.transitive(goal); f != nil {
		return f
	}
	f, moves := &factoring{patterns: []Pattern{goal}, tails: map[tailKey]*tail{}}, false
	for i := 0; i < len(f.patterns); i++ {
		p := f.patterns[i]
		for _, r := range a.rules[p.Relation] {
			if a.calls(r) == nil {
				continue
			}
			t := a.tailOf(r, p)
			if t == nil || goal.Bound.Len()+max(p.Bound.Len(), t.callee.Bound.Len()) > mostKeys || !f.admit(r, t) {
				return nil
			}
			if f.tails[tailKey{r, p.Bound}] = t; !slices.Contains(f.patterns, t.callee) {
				f.patterns = append(f.patterns, t.callee)
			}
			moves = moves || !slices.Equal(pick(t.call.Keys, t.callee.Bound), pick(r.Head.Keys, p.Bound))
		}
	}
	if !moves || f.sum != nil && (f.sum.Shifts != 2 || !summable(a.Relations[goal.Relation])) {
		return nil
	}
	return f
}

// admit reports whether a rule can go on without knowing that its tail has an answer.
func (f *factoring) admit(r *lower.Rule, t *tail) bool {
	for _, it := range slices.Concat(r.Body[slices.Index(r.Body, t.call):], r.Finish) {
		if it.Guarded && (it.Calls || it.Kind != lower.Compute) {
			return false
		}
		if f.speculative = f.speculative || it.Guarded; slices.Contains(t.way, it) && !it.Binds && (f.sum == nil || it.Shifts == 2) {
			f.sum = it
		}
	}
	return true
}

func summable(r *lower.Relation) bool {
	return len(r.Orders) == 1 && r.Orders[0].Traits().Trusted && r.Orders[0].Traits().BestFirst != nil
}

// tailOf returns nil unless a recursive rule passes the free columns of a pattern through untouched.
func (a *Analysis) tailOf(r *lower.Rule, p Pattern) *tail {
	calls, free := a.calls(r), pick(r.Head.Keys, ^p.Bound)
	if len(calls) != 1 || len(free) == 0 || !slices.Contains(r.Body, calls[0]) || p.Bound&^passed(r) != 0 {
		return nil
	}
	t, flow := &tail{call: calls[0], callee: Pattern{Relation: calls[0].Rel}}, unscheduled(r)
	for c, v := range t.call.Keys {
		if !slices.Contains(free, v) {
			t.callee.Bound |= 1 << c
		} else if flow.OnlyReader(v) != r.Head || lower.Count(r.Head.Outputs(), v) > 1 || r.Vars[v].Const != nil {
			return nil
		}
	}
	alike := func(x, y poset.Order) bool {
		return x == y || x.Traits().Trusted && y.Traits().Trusted && x.Traits().Name == y.Traits().Name
	}
	if t.callee.Bound == 0 || !slices.Equal(pick(t.call.Keys, ^t.callee.Bound), free) ||
		!slices.EqualFunc(a.Relations[t.call.Rel].Orders, a.Relations[p.Relation].Orders, alike) {
		return nil
	}
	for c, v := range t.call.Values {
		way, ok := route(r, v, r.Head.Values[c])
		if t.way = append(t.way, way...); !ok {
			return nil
		}
	}
	rest := without(r.Body, t.call)
	steps, known := a.sideways(r, rest, slices.Concat(pick(r.Head.Keys, p.Bound), t.call.Values))
	if len(steps) < len(rest) || !known.hasAll(pick(t.call.Keys, t.callee.Bound)) {
		return nil
	}
	return t
}

func unscheduled(r *lower.Rule) dataflow.Flow {
	return dataflow.Of(&lower.Rule{Vars: r.Vars, Body: r.Body, Finish: r.Finish, Head: r.Head})
}

// route returns the items by which a value becomes one of the head, if nothing else reads it and
// they only rename it or add integers to it.
func route(r *lower.Rule, v, to lower.Var) (way []*lower.Item, ok bool) {
	for flow := unscheduled(r); ; {
		switch it := flow.OnlyReader(v); {
		case it == nil || lower.Count(slices.Concat(it.Args, it.Keys, it.Values), v) > 1:
			return nil, false
		case it == r.Head:
			return way, v == to
		case it.Binds && it.Args[1] == v, it.Kind == lower.Compute && slices.Index(it.Args, v) < it.Shifts:
			way, v = append(way, it), it.Outputs()[0]
		default:
			return nil, false
		}
	}
}

func without(items []*lower.Item, unwanted ...*lower.Item) []*lower.Item {
	return slices.DeleteFunc(slices.Clone(items), func(it *lower.Item) bool { return slices.Contains(unwanted, it) })
}

// factor makes the form of a factoring.
func (w *rewriter) factor(f *factoring) {
	start := w.copying(w.form.Seeds, w.form.Relation)
	var zero []lower.Var
	if w.form.Speculative = f.speculative; f.sum != nil {
		w.form.Add, w.form.Sub = f.sum.Func, f.sum.Term.Undo[0]
		value := f.sum.Term.Type.New()
		value.Resize(1)
		zero = []lower.Var{newVar(start, lower.Variable{Type: value.New(), Const: value, Dict: lower.NoDict})}
	}
	w.add(start, start.Body, w.atom(start, w.relation(context, w.form.Pattern), slices.Concat(start.Head.Keys, start.Head.Keys), zero))
	for _, p := range f.patterns {
		for _, c := range w.clauses(p) {
			r := *c.Rule
			r.Schedule = lower.Schedule{} // it speaks of values that are no longer there
			var seed []lower.Var
			for _, v := range start.Head.Keys {
				seed = append(seed, newVar(&r, lower.Variable{Name: "goal", Type: start.Vars[v].Type, Dict: start.Vars[v].Dict}))
			}
			if t := f.tails[tailKey{c.Rule, p.Bound}]; t != nil {
				w.descend(&r, p, seed, t)
			} else if c.kind != Copy && w.calls(c.Rule) != nil {
				w.chain(c.Rule, f.chain)
			} else {
				w.exit(clause{&r, c.kind}, p, seed)
			}
		}
	}
}

func newVar(r *lower.Rule, v lower.Variable) lower.Var {
	r.Vars = append(slices.Clip(r.Vars), v)
	return lower.Var(len(r.Vars) - 1)
}

// descend turns a recursive rule round, to lead from the keys of its head to those of its tail.
func (w *rewriter) descend(r *lower.Rule, p Pattern, seed []lower.Var, t *tail) {
	var before, after []lower.Var
	if w.form.Add == nil {
		r.Body, r.Finish = without(r.Body, t.way...), without(r.Finish, t.way...)
	} else {
		before, after = t.call.Values, r.Head.Values
		r.Finish = append(slices.Clip(r.Finish), &lower.Item{
			Kind: lower.Test, Args: slices.Concat(after, before), Test: noGain(w.Relations[p.Relation].Orders[0]), Guarded: true, Source: r.Head.Source,
		})
	}
	from := w.atom(r, w.relation(context, p), slices.Concat(seed, pick(r.Head.Keys, p.Bound)), before)
	// The context takes the place of the tail, which is where a derivation has to cite that.
	r.Body = slices.Clone(r.Body)
	r.Body[slices.Index(r.Body, t.call)] = from
	body := w.narrow(clause{Rule: r}, from, nil)
	r.Head = &lower.Item{Keys: slices.Concat(seed, pick(t.call.Keys, t.callee.Bound)), Values: after}
	w.conclude(clause{Rule: r}, body, w.relation(context, t.callee))
}

func noGain(order poset.Order) kernel.Test {
	return kernel.Filter(func(args []vec.Vec, i int) bool {
		if !order.Leq(args[0], uint32(i), args[1], uint32(i)) {
			panic(fault.Stop{Err: ErrGain})
		}
		return true
	})
}

// exit makes what a clause concludes in a context an answer for the seed.
func (w *rewriter) exit(c clause, p Pattern, seed []lower.Var) {
	var sum []lower.Var
	head, free := &lower.Item{Values: c.Head.Values}, pick(c.Head.Keys, ^p.Bound)
	if w.form.Add != nil {
		like := lower.Variable{Name: "sum", Type: c.Vars[head.Values[0]].Type, Dict: lower.NoDict, Output: true}
		sum, head.Values = []lower.Var{newVar(c.Rule, like)}, []lower.Var{newVar(c.Rule, like)}
		c.Finish = append(slices.Clip(c.Finish), &lower.Item{
			Kind: lower.Compute, Args: slices.Concat(sum, c.Head.Values), Out: head.Values[0], Func: w.form.Add, Guarded: true, Source: w.rules[p.Relation][0].Head.Source,
		})
	}
	from := w.atom(c.Rule, w.relation(context, p), slices.Concat(seed, pick(c.Head.Keys, p.Bound)), sum)
	body := slices.Insert(w.narrow(c, from, nil), 0, from)
	for column := range w.Relations[w.form.Relation].Keys {
		source := &free
		if w.form.Bound.Has(column) {
			source = &seed
		}
		head.Keys, *source = append(head.Keys, (*source)[0]), (*source)[1:]
	}
	c.Head, c.kind = head, c.kind|Exit
	w.conclude(c, body, w.form.Answers)
}
