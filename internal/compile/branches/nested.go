package branches

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
)

// scope is the surroundings of a body that cannot be split into clauses.
type scope struct {
	// outer are bound before it, and wanted are used after it.
	outer, wanted ir.Vars
	// counting says that an aggregate counts its bindings.
	counting bool
	// branch says that those are compared with the bindings of other branches.
	branch bool
}

// nested returns the body with a hidden relation or a Union for each Or, at any depth.
func (e *expander) nested(body []*ir.Premise, in scope) (rewritten []*ir.Premise) {
	body = ir.Conjuncts(body...)
	if !slices.ContainsFunc(body, branching) {
		return body
	}
	visible := in.outer.With(ir.Bound(body...)...)
	for i, p := range body {
		if p.Kind != ir.Or {
			continue
		}
		// One that is written twice has a scope for each time.
		if body[i] = e.derived(*p, p); cites(p) && standsAlone(p, visible) {
			body[i] = e.tabulate(p, visible.Within(usedBeside(body, i, in.wanted.With(in.outer...))), in)
		}
	}
	known, scopes := in.outer.With(ir.Bound(atoms(body)...)...), map[*ir.Premise]scope{}
	for _, p := range arrange(body, known) {
		if i := slices.Index(body, p); p.Kind == ir.Or {
			others, wanted := ir.Replace(body, i), usedBeside(body, i, in.wanted)
			waits := inputsOf(body[i:i+1], visible)[0].Without(known)
			// A Union takes each variable as given or gives it, and so cannot take part in a meet.
			meets := len(orderedVars(p).Within(ir.Bindable(others...)).Without(in.outer)) > 0
			circular := len(waits) > 0 && (in.counting || len(ir.Bindable(p).Within(wanted)) > 0)
			if len(others) > 0 && e.spare >= 0 && (meets || circular) {
				return e.nested([]*ir.Premise{e.enclose(body, i)}, in)
			}
			scopes[p] = scope{known.With(waits.Without(ir.Bound(p))...), wanted, in.counting, true}
		}
		known = known.With(ir.Bound(p)...)
	}
	for _, p := range body {
		switch p.Kind {
		case ir.Or:
			rewritten = append(rewritten, e.union(p, scopes[p]))
		case ir.None:
			rewritten = append(rewritten, e.none(p, p.Body, visible)...)
		case ir.Aggregate:
			rewritten = append(rewritten, e.aggregate(p, visible))
		default:
			rewritten = append(rewritten, p)
		}
	}
	return rewritten
}

// branching reports whether p has an And or an Or in it.
func branching(p *ir.Premise) (found bool) {
	p.Walk(func(p *ir.Premise) { found = found || p.Kind == ir.And || p.Kind == ir.Or })
	return found
}

func and(body []*ir.Premise) *ir.Premise { return &ir.Premise{Kind: ir.And, Name: "And", Body: body} }

// enclose moves the rest of a body into each branch of an Or.
func (e *expander) enclose(body []*ir.Premise, or int) *ir.Premise {
	whole := e.derived(ir.Premise{Kind: ir.Or, Name: "Or"}, body[or])
	for _, branch := range body[or].Branches() {
		whole.Body = append(whole.Body, and(ir.Replace(body, or, branch...)))
	}
	// These copies all go into one rule, whose planning is more than linear.
	whole.Walk(func(*ir.Premise) { e.spare-- })
	return whole
}

func (e *expander) union(or *ir.Premise, in scope) *ir.Premise {
	outputs := ir.Bound(or).Without(in.outer)
	if !in.counting {
		outputs = outputs.Within(in.wanted)
	}
	union := e.derived(ir.Premise{Kind: ir.Union, Name: "Or", Args: outputs}, or)
	for _, branch := range or.Branches() {
		union.Body = append(union.Body, &ir.Premise{Kind: ir.Branch, Name: "And", Body: e.nested(branch, scope{in.outer, outputs, in.counting, true})})
	}
	return union
}

// tabulate returns an atom of a hidden relation in place of an Or that stands alone. If
// not all that it has to keep are keys, it returns the Or.
func (e *expander) tabulate(or *ir.Premise, shared ir.Vars, in scope) *ir.Premise {
	branches, columns, own := or.Branches(), ir.Bound(or), ir.Bindable(or)
	if !in.counting {
		columns = columns.Within(shared)
		own = columns
	}
	var hidden ir.HiddenColumns
	for _, v := range own {
		column, isKey := ir.KeyColumn(v, or)
		if !isKey || orderedVars(or).Has(v) {
			return or
		}
		if columns.Has(v) {
			hidden.Add(v, column)
		}
	}
	own = own.Without(columns)
	if len(columns) > mostKeys || in.branch && len(own) > 0 || slices.ContainsFunc(branches, func(b []*ir.Premise) bool { return len(own.Within(ir.Bindable(b...)).Without(ir.Bound(b...))) > 0 }) {
		return or
	}
	if len(own) > 0 {
		// Which fields it has depends on the branch, so this is the one variable for all of them.
		hidden.Add(&ir.Term{Kind: ir.Variable, Name: "_", Type: recordColumn.Type, Unbox: kernel.UnboxAs[kernel.Record]}, recordColumn)
	}
	atom := e.derived(*hidden.Atom(e.hiddenName()), or)
	for _, branch := range branches {
		head := &ir.Premise{Kind: ir.Atom, Relation: atom.Relation, Args: columns}
		if len(own) > 0 {
			head.Args = append(slices.Clone(columns), recordOf(own.Within(ir.Bound(branch...)), own))
		}
		e.expand(branch, head)
	}
	return atom
}

// none returns a None for each mix of branches, if they are few.
func (e *expander) none(p *ir.Premise, body []*ir.Premise, outer ir.Vars) (nones []*ir.Premise) {
	body = ir.Conjuncts(body...)
	ors := choices(body, nil)
	if len(ors) == 0 || len(ors) > 1 && ways(ors...) > fewClauses {
		return []*ir.Premise{e.derived(ir.Premise{Kind: ir.None, Name: "None", Body: e.nested(body, scope{outer: outer})}, p)}
	}
	for _, branch := range ors[0].Branches() {
		nones = append(nones, e.none(p, ir.Replace(body, slices.Index(body, ors[0]), branch...), outer)...)
	}
	return nones
}

func (e *expander) aggregate(p *ir.Premise, outer ir.Vars) *ir.Premise {
	if !branching(p) {
		return p
	}
	rewritten := e.derived(*p, p)
	rewritten.Body = e.nested(named(p.Body), scope{outer: outer, wanted: ir.VarsOf(p.Args[1]), counting: true})
	return rewritten
}

// named gives a variable to whatever else tells an atom's matches apart: an Any in a
// key column, and any other term in an ordered column of a front.
func named(body []*ir.Premise) (renamed []*ir.Premise) {
	for _, p := range body {
		p = new(*p)
		parts := []*ir.Premise{p}
		if p.Kind == ir.And || p.Kind == ir.Or {
			p.Body = named(p.Body)
		} else if p.Kind == ir.Atom {
			p.Args = slices.Clone(p.Args)
			for c, t := range p.Args {
				column := p.Relation.Columns[c]
				if t.Kind == ir.Variable || column.IsKey() && t.Kind != ir.Wildcard || !column.IsKey() && !p.Relation.Front() {
					continue
				}
				if p.Args[c] = (&ir.Term{Kind: ir.Variable, Name: "_", Type: t.Type, Unbox: t.Unbox}); t.Kind != ir.Wildcard {
					parts = append(parts, &ir.Premise{Kind: ir.Guard, Name: "Leq", Args: []*ir.Term{t.Unwrapped(), p.Args[c]}, Test: ir.Reaches(column.Order)})
				}
			}
		}
		renamed = append(renamed, and(parts))
	}
	return renamed
}
