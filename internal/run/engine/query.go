package engine

import (
	"iter"
	"slices"

	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// Facts is a sequence of a relation's facts.
type Facts = iter.Seq[store.Fact]

// Reader returns the function that reads column c, of type T, from a fact.
func Reader[T any](r *Relation, c int) func(store.Fact) T {
	place := r.Decl.Columns[c].Place
	if !r.Decl.Columns[c].IsKey() {
		return func(f store.Fact) T { return vec.Values[T](f.Values[place])[f.At] }
	}
	values := r.dicts[place].Values().(*vec.Of[T])
	return func(f store.Fact) T { return values.V[f.Key[place]] }
}

// cell returns where the value in column c of a fact is.
func (r *Relation) cell(f store.Fact, c int) (column vec.Vec, at uint32) {
	declared := &r.Decl.Columns[c]
	if declared.IsKey() {
		return r.dicts[declared.Place].Values(), f.Key[declared.Place]
	}
	return f.Values[declared.Place], f.At
}

// All visits every fact.
func (r *Relation) All(visit func(store.Fact) bool) {
	(&Pattern{Relation: r}).Matches(visit)
}

// AllInserted visits each fact that was inserted and not retracted, once.
func (r *Relation) AllInserted(visit func(store.Fact) bool) {
	defer r.loop()()
	if r.input() {
		r.Table.Each(visit)
	} else if r.Base != nil {
		r.Base.EachDistinct(visit)
	}
}

// Pattern selects facts of one relation.
type Pattern struct {
	*Relation
	bound store.Mask
	key   [8]uint32
	// thresholds has a column of one value, or nil, for each ordered column.
	thresholds []vec.Vec
	// twins are pairs of columns that must be equal.
	twins [][2]int
}

// Fix restricts column c to v, or if it is ordered, to v and what is above.
func Fix[T any](p *Pattern, c int, v T) {
	if column := &p.Decl.Columns[c]; column.IsKey() {
		p.bound, p.key[column.Place] = p.bound|1<<column.Place, findKey(p.dicts[column.Place].(dict.Of[T]), v)
	} else {
		p.threshold(column.Place, vec.One(v))
	}
}

// findKey takes an unhashable value for what it is: one that is not stored.
func findKey[T any](d dict.Of[T], v T) (id uint32) {
	defer func() {
		if recover() != nil {
			id = vec.None
		}
	}()
	return d.Find(v)
}

func (p *Pattern) threshold(place int, value vec.Vec) {
	if p.thresholds == nil {
		p.thresholds = make([]vec.Vec, len(p.Decl.Orders))
	}
	p.thresholds[place] = value
}

// accepts reports whether a fact with a matching key matches.
func (p *Pattern) accepts(f store.Fact) bool {
	for c, least := range p.thresholds {
		if least != nil && !p.Decl.Orders[c].Leq(least, 0, f.Values[c], f.At) {
			return false
		}
	}
	for _, twin := range p.twins {
		a, i := p.cell(f, twin[0])
		if b, j := p.cell(f, twin[1]); !a.Same(i, b, j) {
			return false
		}
	}
	return true
}

// Accepts reports whether a fact matches.
func (p *Pattern) Accepts(f store.Fact) bool {
	for c, id := range f.Key {
		if p.bound.Has(c) && id != p.key[c] {
			return false
		}
	}
	return p.accepts(f)
}

// Open reports whether the pattern leaves a value open, which a match might yet improve on.
func (p *Pattern) Open() bool {
	return len(p.thresholds) < len(p.Decl.Orders) || slices.Contains(p.thresholds, nil)
}

// Each visits the matches in a table of the relation.
func (p *Pattern) Each(t *store.Table, visit store.Visitor) {
	if p.bound == 0 && p.thresholds == nil && p.twins == nil {
		t.Each(visit)
		return
	}
	t.Match(p.bound, slices.Clone(p.key[:p.Decl.Keys]), func(f store.Fact) bool { return !p.accepts(f) || visit(f) })
}

// Matches visits the matching facts.
func (p *Pattern) Matches(visit func(store.Fact) bool) {
	defer p.loop()()
	p.shown(visit)
}

// Exists reports whether some fact matches.
func (p *Pattern) Exists() bool {
	if t := p.table(); t != nil {
		return p.In(t)
	}
	_, ok := p.first(nil)
	return ok
}

// In is Exists for any table of the relation.
func (p *Pattern) In(t *store.Table) bool {
	if a, b := p.key[0], p.key[1]; p.Decl.Blocks() {
		return t.United(a, b) == t.Equivalence && t.Leader(a) != vec.None && t.Leader(b) != vec.None
	}
	if p.direct() {
		return t.HasKey(p.key[:p.Decl.Keys])
	}
	_, ok := p.first(t)
	return ok
}

// direct reports whether the key alone decides, so that nothing is allocated.
func (p *Pattern) direct() bool {
	return p.bound == store.All(p.Decl.Keys) && p.thresholds == nil && p.twins == nil
}

// first returns a match in a table, or if that is nil, among the facts that are shown.
func (p *Pattern) first(t *store.Table) (found store.Fact, ok bool) {
	search := *p // so that p itself can stay on the stack
	take := func(f store.Fact) bool {
		found, ok = f, true
		return false
	}
	if t != nil {
		search.Each(t, take)
	} else {
		search.shown(take)
	}
	return found, ok
}

// Last returns the last column, of type T, of some matching fact.
func Last[T any](p *Pattern) (last T, ok bool) {
	t := p.table()
	if columns := p.Decl.Columns; p.direct() && !columns[len(columns)-1].IsKey() {
		if row := t.First(t.Numbers.Find(p.key[:p.Decl.Keys])); row != vec.None {
			return vec.Values[T](t.Values[len(t.Values)-1])[row], true
		}
		return last, false
	}
	f, ok := p.first(t)
	if !ok {
		return last, false
	}
	column, at := p.cell(f, len(p.Decl.Columns)-1)
	return vec.Values[T](column)[at], true
}

// Blocks yields the members of each block of a partition or an equivalence.
func Blocks[T any](r *Relation, yield func([]T) bool) {
	defer r.loop()()
	values, blocks := r.dicts[0].Values().(*vec.Of[T]), r.Table.Index(store.ByLeader)
	var members []uint32
	for g := range uint32(blocks.Groups.Cap()) {
		if blocks.Groups.Live(g) {
			if members = blocks.Set(g).AppendTo(members[:0]); !yield(vec.Gather(make([]T, len(members)), values.V, members)) {
				return
			}
		}
	}
}
