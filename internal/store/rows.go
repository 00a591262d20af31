package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Rows is a list of facts of one table. N of them stand one by one. Those of a plain table that
// came as large sets stay so, until [Rows.Flatten].
type Rows struct {
	N      int
	Keys   []uint32 // end to end
	Values []vec.Vec
	sets   *rowSets
}

// rowSets is the keys that have each id of set i in one column of the i-th template.
type rowSets struct {
	templates Rows
	column    int
	ids.Buckets
	facts int
}

// Len counts all the facts.
func (r *Rows) Len() int {
	if r.sets == nil {
		return r.N
	}
	return r.N + r.sets.facts
}

// Add appends a fact.
func (r *Rows) Add(f Fact) {
	if len(r.Values) < len(f.Values) {
		r.Values = newColumns(f.Values)
	}
	for c, column := range f.Values {
		r.Values[c].Put(uint32(r.N), column, f.At)
	}
	for _, id := range f.Key {
		r.Keys = vec.Push(r.Keys, id)
	}
	r.N++
}

// addSet appends the keys that have each of some ids in one column. It overwrites that column of key.
func (r *Rows) addSet(key []uint32, column int, set ids.Set) {
	const leastSet = 8
	if set.N < leastSet {
		if set.Bits != nil {
			set.IDs = set.AppendTo(nil)
		}
		for _, key[column] = range set.IDs {
			r.Add(Fact{Key: key})
		}
		return
	}
	if r.sets == nil {
		r.sets = &rowSets{column: column, Buckets: ids.NewBuckets(1, ids.Auto, ids.Never)}
	}
	r.sets.templates.Add(Fact{Key: key})
	r.sets.Push(set)
	r.sets.facts += set.N
}

// Flatten has every fact stand on its own. It leaves copies of the list as they are.
func (r *Rows) Flatten() {
	if r.sets != nil {
		*r = r.flat()
	}
}

func (r *Rows) flat() Rows {
	flat := Rows{Keys: make([]uint32, 0, r.Len()*len(r.sets.templates.Fact(0).Key))}
	flat.AddAll(r)
	return flat
}

// AddAll appends the facts of another list, one by one.
func (r *Rows) AddAll(more *Rows) {
	for f := range more.Each {
		r.Add(f)
	}
}

// Fact returns fact i, which is below N.
func (r *Rows) Fact(i int) Fact {
	width := len(r.Keys) / r.N
	return Fact{r.Keys[i*width:][:width:width], r.Values, uint32(i)}
}

// Each visits every fact.
func (r *Rows) Each(visit func(Fact) bool) {
	for i := range r.N {
		if !visit(r.Fact(i)) {
			return
		}
	}
	var key, members []uint32
	for i := 0; r.sets != nil && i < r.sets.templates.N; i++ {
		key, members = append(key[:0], r.sets.templates.Fact(i).Key...), r.sets.Set(uint32(i)).AppendTo(members[:0])
		for _, key[r.sets.column] = range members {
			if !visit(Fact{Key: key}) {
				return
			}
		}
	}
}

// Clone returns an independent copy.
func (r *Rows) Clone() Rows {
	c := Rows{r.N, slices.Clone(r.Keys), cloneColumns(r.Values), nil}
	if s := r.sets; s != nil {
		c.sets = &rowSets{s.templates.Clone(), s.column, s.Clone(), s.facts}
	}
	return c
}

// Clear empties the list, keeping its memory only if that is small.
func (r *Rows) Clear() {
	if r.N > 1<<12 {
		*r = Rows{}
	}
	r.N, r.Keys, r.sets = 0, r.Keys[:0], nil
}

// Bytes is about the memory in use.
func (r *Rows) Bytes() int {
	n := 4 * cap(r.Keys)
	for _, column := range r.Values {
		n += column.Bytes()
	}
	if r.sets != nil {
		n += r.sets.templates.Bytes() + r.sets.Bytes()
	}
	return n
}
