package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// union lowers an Or that runs inside its rule. One that only filters says that not
// all of its branches fail. Any other lists the bindings of each branch, and goes
// through their union; its relations are finished, as it is within None or an aggregate.
func (s *scope) union(p *ir.Premise) {
	local := func(t *ir.Term) bool { _, outer := s.find(t); return !outer }
	if len(p.Args) == 0 && (!s.counting || !slices.ContainsFunc(unionBinds(p), local)) {
		failing := s.inner(nil)
		for _, branch := range p.Body {
			failing.current = branch
			inner := failing.inner(branch.Body)
			inner.all(branch.Body)
			failing.absent(inner)
		}
		s.absent(failing)
		return
	}
	lists := make([]Var, len(p.Body))
	for i, branch := range p.Body {
		s.current = branch
		lists[i] = s.bindings(branch.Body, p.Args)
	}
	s.current = p
	all := s.add(&Item{Kind: Compute, Args: lists, Out: s.output(&vec.Of[*kernel.Records]{}), Func: kernel.Unite}).Out
	record := s.add(&Item{Kind: Each, Args: []Var{all}, Out: s.output(&vec.Of[kernel.Record]{}), Spread: kernel.EachRecord, Guarded: true}).Out
	for _, t := range p.Args {
		s.bind(s.value(t), s.add(&Item{Kind: Compute, Args: []Var{record}, Out: s.output(t.Type), Func: kernel.Field(s.field(t), t.Unbox)}).Out)
	}
	s.records = append(s.records, record)
}

// unionBinds returns the variables that some branch binds, however deep in Unions.
func unionBinds(p *ir.Premise) (bound ir.Vars) {
	for _, inner := range p.Body {
		if bound = bound.With(inner.Binders()...); inner.Kind == ir.Union || inner.Kind == ir.Branch {
			bound = bound.With(unionBinds(inner)...)
		}
	}
	return bound
}

// bindings returns a list with a record for each solution of a branch. It has the
// outputs and, if solutions are counted, all else that tells them apart.
func (s *scope) bindings(branch []*ir.Premise, outputs ir.Vars) Var {
	inner := s.inner(branch, outputs...)
	inner.counting = s.counting
	inner.all(branch)
	inner.current = s.current
	if s.counting {
		outputs = slices.DeleteFunc(ir.Bound(branch...), func(t *ir.Term) bool { _, own := inner.vars[t]; return !own })
	} else {
		inner.records = nil
	}
	fields := make([]int, len(outputs))
	for i, t := range outputs {
		fields[i] = s.field(t)
	}
	// The empty record keeps a branch without variables from having no arguments.
	args := slices.Concat(inner.values(outputs), inner.records, []Var{inner.constant(vec.One(kernel.Record{}))})
	record := inner.add(&Item{Kind: Compute, Args: args, Out: s.output(&vec.Of[kernel.Record]{}), Func: kernel.Pack(fields)}).Out
	return s.close(inner, &Item{Kind: Reduce, Value: record, Out: s.output(&vec.Of[*kernel.Records]{}), NewReducer: kernel.Collect, Guarded: true}).Out
}

func (l *lowerer) field(t *ir.Term) int {
	if l.fields[t] == 0 {
		l.fields[t] = len(l.fields) + 1
	}
	return l.fields[t]
}
