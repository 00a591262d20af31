package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/run/reclaim"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// dictionary is one of a solver's, with what tells which of its values are still in use.
type dictionary struct {
	dict.Dict
	references *reclaim.References // nil until it has lost a fact
	// due says that it is in the solver's list, to be collected at the end of this Solve.
	due bool
	// columns counts those of users' relations that have it.
	columns int
	// losses counts the keys that have gone while there were no references.
	losses int
}

// counted returns the key columns of the table that count as references. Any other has only
// values that a premise or an inserted fact has too, and may have many times as many facts.
func (r *Relation) counted() store.Mask {
	switch {
	case r.input():
		return store.All(r.Decl.Keys)
	case r.number < 0:
		return 0
	default:
		first := r.solver.Program.Readers[r.number][0]
		return r.solver.Program.Strata[first.Stratum].Minted[first.At]
	}
}

// refer counts the columns of a key that has come or gone.
func (r *Relation) refer(key []uint32, columns store.Mask, n int) {
	for c, d := range r.shared {
		switch {
		case !columns.Has(c):
		case d.references != nil:
			d.references.Add(key[c], n)
			r.solver.markDue(d)
		case n < 0:
			// Counting has to visit each of the dictionary's columns, so with thousands it waits for that to pay.
			if d.losses++; 8*d.losses >= d.columns {
				r.solver.markDue(d)
			}
		}
	}
}

func (s *Solver) markDue(d *dictionary) {
	if !d.due {
		d.due, s.due = true, append(s.due, d)
	}
}

// recount is for a table that is filled or emptied without a log.
func (r *Relation) recount() {
	for c, d := range r.shared {
		if d.references != nil && r.counted().Has(c) {
			d.references = nil
			r.solver.markDue(d)
		}
	}
}

// referLog counts the changes in a relation's log.
func (r *Relation) referLog() {
	columns := r.counted()
	if columns == 0 || r.Log.Removals(0) == 0 && !slices.ContainsFunc(r.shared, func(d *dictionary) bool { return d.references != nil }) {
		return
	}
	r.Log.Each(func(f store.Fact, n int) { r.refer(f.Key, columns, n) })
}

// reclaim ends a Solve by freeing the values that have gone out of use.
func (s *Solver) reclaim() {
	waiting := s.due[:0]
	for _, d := range s.due {
		if d.references == nil {
			s.countReferences(d)
		}
		if d.due = d.references.Collect(); d.due {
			waiting = append(waiting, d)
		}
		s.env.State++ // pipelines may remember ids
	}
	s.due = waiting
}

func (s *Solver) countReferences(d *dictionary) {
	d.references = reclaim.New(d.Dict)
	for _, r := range s.relations {
		for c := range r.shared {
			add := func(f store.Fact) bool { d.references.Add(f.Key[c], 1); return true }
			if r.shared[c] == d && r.counted().Has(c) {
				r.Table.Each(add)
			}
			if r.shared[c] == d {
				r.EachBaseKey(add)
			}
		}
	}
	s.eachConstant(d, func(id uint32) { d.references.Add(id, 1) })
}

// eachConstant visits the ids of the rules' constants in a dictionary, which pipelines hold for good.
func (s *Solver) eachConstant(d *dictionary, visit func(id uint32)) {
	id := make([]uint32, 1)
	for _, rule := range s.Program.Rules {
		for _, v := range rule.Vars {
			if v.Const != nil && v.Dict != lower.NoDict && &s.dicts[v.Dict] == d && guarded(func() { d.InternAll(v.Const, id) }) == nil && id[0] != vec.None {
				visit(id[0])
			}
		}
	}
}

// Bytes is the memory of the relation's facts, indexes and edit state, and its share of the dictionaries.
func (r *Relation) Bytes() int {
	n := r.ownBytes() + r.solver.demand.Bytes(r.number)
	for _, d := range r.shared {
		n += d.bytes() / max(1, d.columns)
	}
	if r.number < 0 || r.input() {
		return n
	}
	// The hidden relations of an editable form count with the first of those that they serve.
	p := r.solver.Program
	if first := p.Readers[r.number][0]; first.At == 0 {
		for _, helper := range p.Strata[first.Stratum].Editable {
			n += r.solver.strata[helper.Number].Bytes()
			for _, hidden := range helper.Relations() {
				if p.Readers[hidden][0].Stratum == helper.Number {
					n += r.solver.relations[hidden].ownBytes()
				}
			}
		}
	}
	return n
}

func (r *Relation) ownBytes() int { return r.Relation.Bytes() + r.feed.Bytes() }

func (d *dictionary) bytes() int {
	if d.references == nil {
		return d.Bytes()
	}
	return d.Bytes() + d.references.Bytes()
}
