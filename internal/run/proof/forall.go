package proof

import (
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// forAll finds what a ForAll rested on when a rule fired: each match of its first atom, and a
// fact that satisfied the second for it. Plans stop at the first sign either way, so it goes
// through the lowered items itself, one binding at a time.
type forAll struct {
	*Recorder
	rule *lower.Rule
	// values has a column of one value for each variable that is bound.
	values []vec.Vec
	// facts are those of the atoms matched so far, and cited those of all solutions.
	facts, cited []premise
}

// satisfied returns the facts behind a ForAll, given the values of its Args.
func (r *Recorder) satisfied(rule *lower.Rule, it *lower.Item, args []vec.Vec, at uint32) []premise {
	q := &forAll{Recorder: r, rule: rule, values: make([]vec.Vec, len(rule.Vars))}
	for v, variable := range rule.Vars {
		q.values[v] = variable.Const
	}
	for i, v := range it.Args {
		q.values[v] = single(args[i], at)
	}
	cite := func() bool { q.cited = append(q.cited, q.facts...); return true }
	if it.Kind == lower.Covers {
		q.solve(it.Body[1:], cite)
		return q.cited
	}
	// The body looks for a counterexample: a match for which the last item fails to find the
	// second atom, or for a partition, whose last two atoms find the pair together.
	if last := len(it.Body) - 1; it.Body[last].Kind == lower.Absent {
		q.solve(it.Body[:last], func() bool { q.solve(it.Body[last].Body, func() bool { return !cite() }); return true })
	} else {
		apart := *it.Body[last]
		apart.Keys = []lower.Var{apart.Keys[0], lower.Var(len(q.values))}
		q.values = append(q.values, nil)
		q.solve(append(it.Body[:last:last], &apart), cite)
	}
	return q.cited
}

func single(column vec.Vec, at uint32) vec.Vec {
	value := column.New()
	value.Put(0, column, at)
	return value
}

// solve calls found for each solution of the items, and reports false once that does.
func (q *forAll) solve(items []*lower.Item, found func() bool) bool {
	if len(items) == 0 {
		return found()
	}
	it, rest := items[0], func() bool { return q.solve(items[1:], found) }
	var args []vec.Vec
	for _, v := range it.Args {
		args = append(args, q.values[v])
	}
	switch {
	case it.Kind == lower.Atom:
		return q.match(it, rest)
	case it.Kind == lower.Compute:
		out := q.rule.Vars[it.Out].Type.New()
		it.Func(&kernel.Unstoppable{}, out, args, 1)
		return q.bind([]lower.Var{it.Out}, []vec.Vec{out}, rest)
	case it.Binds && args[0] == nil:
		return q.bind(it.Args[:1], args[1:], rest)
	default:
		return exec.TestOf(it)(&kernel.Unstoppable{}, args, make([]uint32, 1)) == 0 || rest()
	}
}

func (q *forAll) match(atom *lower.Item, rest func() bool) (more bool) {
	key, bound, dicts := make([]uint32, len(atom.Keys)), store.Mask(0), q.program.Relations[atom.Rel].Dicts
	for c, v := range atom.Keys {
		if q.values[v] != nil {
			q.dicts[dicts[c]].FindAll(q.values[v], key[c:c+1])
			bound |= 1 << c
		}
	}
	more = true
	q.tables[atom.Rel].CompleteIndexes()
	q.tables[atom.Rel].Match(bound, key, func(f store.Fact) bool {
		f = snapshot(f)
		var values []vec.Vec
		for c, id := range f.Key {
			values = append(values, single(q.dicts[dicts[c]].Values(), id))
		}
		q.facts = append(q.facts, premise{atom, f})
		more = q.bind(atom.Outputs(), append(values, f.Values...), rest)
		q.facts = q.facts[:len(q.facts)-1]
		return more
	})
	return more
}

// bind runs rest with the variables bound to the values, if those that are bound agree.
func (q *forAll) bind(vars []lower.Var, values []vec.Vec, rest func() bool) bool {
	if len(vars) == 0 {
		return rest()
	}
	if held := q.values[vars[0]]; held != nil {
		return !held.Same(0, values[0], 0) || q.bind(vars[1:], values[1:], rest)
	}
	q.values[vars[0]] = values[0]
	defer func() { q.values[vars[0]] = nil }()
	return q.bind(vars[1:], values[1:], rest)
}
