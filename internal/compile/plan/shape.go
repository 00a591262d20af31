package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/poset"
)

// NewShape returns how to store a relation when nothing is known of its use.
func NewShape(r *ir.Relation) *store.Shape {
	shape := &store.Shape{Name: r.Name, Keys: r.Keys, Orders: r.Orders, Equivalence: r.Kind == ir.Equivalence}
	for _, column := range r.Columns {
		if !column.IsKey() {
			shape.Types = append(shape.Types, column.Type)
		}
	}
	switch {
	case slices.ContainsFunc(r.Orders, func(o poset.Order) bool { return !o.Traits().Joins }):
		shape.Kind = store.Antichain
	case len(r.Orders) > 0 || r.Keys == 0:
		shape.Kind = store.Merged
	case r.Keys > 1:
		shape.Primary = 1
	}
	return shape
}

var layouts = map[ir.DirectiveKind]ids.Layout{ir.Dense: ids.Dense, ir.Sparse: ids.Sparse}

// Shapes decides how each relation is stored. Busiest lists the entries that
// will do the work, those of recursions first.
func Shapes(p *lower.Program, busiest []*Entry) []*store.Shape {
	shapes := make([]*store.Shape, len(p.Relations))
	votes, read := setColumns(p), make([]bool, len(p.Relations))
	for _, r := range p.Rules {
		lower.Walk(slices.Concat(r.Body, r.Finish), func(it *lower.Item) {
			if it.Kind == lower.Atom {
				read[it.Rel] = true
			}
		})
	}
	for n, r := range p.Relations {
		shape := NewShape(r.Relation)
		if shapes[n] = shape; shape.Kind == store.Plain && r.Derived && !r.Blocks() {
			shape.Primary = store.All(r.Keys) &^ (1 << lastMax(votes[n]))
			if !read[n] {
				shape.Layout = ids.Packed
			}
		}
		for _, d := range r.Hints {
			if layout, ok := layouts[d.Kind]; ok {
				shape.Layout = layout
			}
		}
	}
	// A partition takes the transitions of one state at a time.
	for _, r := range p.Relations {
		for _, split := range r.Splits {
			for _, side := range split.Sides {
				if shape := shapes[side]; shape.Keys > 2 && !p.Relations[side].Derived {
					shape.Primary = 1 << (shape.Keys - 2)
				}
			}
		}
	}
	// An input is stored the way it is first looked up, which saves an index.
	planner, chosen := Planner{Program: p, Shapes: shapes, Sizes: Typical{}}, make([]bool, len(shapes))
	open := func(n int) bool {
		r := p.Relations[n]
		return !chosen[n] && !r.Derived && !r.Blocks() && shapes[n].Kind == store.Plain
	}
	for _, e := range busiest {
		matters := false
		lower.Walk(e.Rule.Body, func(it *lower.Item) { matters = matters || it.Kind == lower.Atom && open(it.Rel) })
		if !matters {
			continue
		}
		Walk(planner.Build(e).Ops, func(op *Op) {
			if op.Kind != Lookup && op.Kind != Image && op.Kind != Size {
				return
			}
			if open(op.Rel) && op.Mask != 0 {
				shapes[op.Rel].Primary, chosen[op.Rel] = op.Mask, true
			}
		})
	}
	return shapes
}

// Walk calls visit on the operations and on every one inside them.
func Walk(ops []Op, visit func(*Op)) {
	for i := range ops {
		visit(&ops[i])
		Walk(ops[i].Body, visit)
	}
}

// setColumns scores each key column of each relation by how often rules could
// conclude it a set at a time: when its variable comes from one atom, and
// nothing else looks at it. Between equals, one that the relation's own rules join on loses.
func setColumns(p *lower.Program) [][]int {
	const vote = 1 << 10
	votes := make([][]int, len(p.Relations))
	for n, r := range p.Relations {
		votes[n] = make([]int, r.Keys)
	}
	for _, r := range p.Rules {
		for c, v := range r.Head.Keys {
			uses, weight := lower.Count(r.Head.Outputs(), v), 0
			for _, it := range slices.Concat(r.Body, r.Finish) {
				uses += lower.Count(it.Keys, v) + lower.Count(it.Args, v)
				if it.Kind == lower.Atom && it.Rel == r.Head.Rel && it.Keys[c] == v {
					weight = 4
				} else if slices.Contains(it.Keys, v) {
					weight = 1
				}
			}
			if uses == 2 {
				votes[r.Head.Rel][c] += vote * weight
			}
		}
		atoms := r.Atoms()
		for _, atom := range atoms {
			for c, v := range atom.Keys {
				if atom.Rel == r.Head.Rel && slices.ContainsFunc(atoms, func(other *lower.Item) bool { return other != atom && slices.Contains(other.Keys, v) }) {
					votes[atom.Rel][c]--
				}
			}
		}
	}
	return votes
}

func lastMax(votes []int) (best int) {
	for c, n := range votes {
		if n >= votes[best] {
			best = c
		}
	}
	return best
}
