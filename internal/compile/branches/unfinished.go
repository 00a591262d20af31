package branches

import (
	"maps"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/poset"
)

// rising has the variables whose values may yet improve, each with the order in which
// it does, or nil if that is not known.
type rising map[*ir.Term]poset.Order

func (r rising) add(v *ir.Term, order poset.Order) {
	if old, found := r[v]; found && (old == nil || order == nil || old.Traits().Name != order.Traits().Name) {
		order = nil
	}
	r[v] = order
}

// of returns the same about a term.
func (r rising) of(t *ir.Term) (order poset.Order, rises bool) {
	order, rises = r[t]
	for i, arg := range t.Args {
		if inner, moves := r.of(arg); moves {
			// Only an integer that is moved by adding to it is sure to keep its order.
			if i >= t.Shifts || inner == nil || inner.Traits().Ascending == nil || rises && (order == nil || order.Traits().Name != inner.Traits().Name) {
				inner = nil
			}
			order, rises = inner, true
		}
	}
	return order, rises
}

func (e *expander) rises(r *ir.Relation, column ir.Column) bool {
	return !column.Final && (r.Hidden || e.Recursive()[r])
}

// unfinished returns the rising variables of a body.
func (e *expander) unfinished(body []*ir.Premise) rising {
	for found := (rising{}); ; {
		before := maps.Clone(found)
		if e.follow(body, nil, found); maps.EqualFunc(found, before, func(a, b poset.Order) bool { return (a == nil) == (b == nil) }) {
			return found
		}
	}
}

// follow passes once over the body, and adds to found.
func (e *expander) follow(body []*ir.Premise, outer ir.Vars, found rising) {
	for _, r := range readings(atoms(body)...) {
		if e.rises(r.relation, r.column) {
			found.add(r.v, r.column.Order)
		}
	}
	visible := outer.With(ir.Bound(body...)...)
	for _, p := range arrange(body, outer) {
		switch p.Kind {
		case ir.Let:
			if order, rises := found.of(p.Args[1]); rises {
				found.add(p.Args[0], order)
			}
		case ir.Unpack, ir.Aggregate:
			for _, input := range inputsOf([]*ir.Premise{p}, visible)[0] {
				if _, rises := found[input]; rises {
					for _, v := range ir.Bound(p) {
						found.add(v, nil)
					}
				}
			}
		case ir.Or:
			before := maps.Clone(found)
			for _, branch := range p.Branches() {
				inner := maps.Clone(before)
				e.follow(branch, visible, inner)
				for _, v := range visible {
					if order, rises := inner[v]; rises {
						found.add(v, order)
					}
				}
			}
		default:
		}
	}
}
