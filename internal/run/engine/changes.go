package engine

import (
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Change is one of the ways in which a Solve changes a fact.
type Change uint8

// The changes.
const (
	Added Change = iota
	Improved
	Removed
)

// Changes returns the facts that changed in the given way between the last two
// finished calls of Solve.
func (r *Relation) Changes(kind Change) Facts {
	return func(visit func(store.Fact) bool) {
		defer r.loop()()
		if r.solver.allAdded {
			if kind == Added {
				r.Table.Each(visit)
			}
			return
		}
		if r.solver.solves == 1 {
			if kind == Added {
				r.asSolved(visit)
			}
			return
		}
		net := r.feed.Since(0)
		rose, superseded := r.improvements(&net)
		rows, marks := &net.Plus, rose
		if kind == Removed {
			rows, marks = &net.Minus, superseded
		}
		for f := range rows.Each {
			if (marks != nil && marks[f.At]) == (kind == Improved) && !visit(f) {
				return
			}
		}
	}
}

// asSolved visits the facts that the first Solve left, which logged nothing.
func (r *Relation) asSolved(visit func(store.Fact) bool) {
	since := r.Log.Since(0)
	if since.Len() == 0 {
		r.Table.Each(visit)
		return
	}
	var now store.Change
	for f := range r.Table.Each {
		now.Plus.Add(f)
	}
	net := r.Table.Net(now, store.Change{Plus: since.Minus, Minus: since.Plus})
	net.Plus.Each(visit)
}

// improvements marks each added fact that is a removed one with a greater
// value, and that removed one.
func (r *Relation) improvements(net *store.Change) (rose, superseded []bool) {
	if r.Table.Kind != store.Merged {
		return nil, nil
	}
	rose, superseded = make([]bool, net.Plus.N), make([]bool, net.Minus.N)
	// No key is removed twice, so its number is its position.
	gone := ids.NewKeys(r.Decl.Keys, ids.Auto)
	for f := range net.Minus.Each {
		gone.Add(f.Key)
	}
	for f := range net.Plus.Each {
		if old := gone.Find(f.Key); old != vec.None && r.Table.Leq(net.Minus.Fact(int(old)), f) {
			rose[f.At], superseded[old] = true, true
		}
	}
	return rose, superseded
}
