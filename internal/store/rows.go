package store

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Rows is a list of facts of one table.
type Rows struct {
	N      int
	Keys   []uint32 // end to end
	Values []vec.Vec
}

// Add appends a fact.
func (r *Rows) Add(f Fact) {
	if len(r.Values) < len(f.Values) {
		r.Values = newColumns(f.Values)
	}
	for c, column := range f.Values {
		r.Values[c].Put(uint32(r.N), column, f.At)
	}
	r.Keys = vec.Resize(r.Keys, len(r.Keys)+len(f.Key))
	copy(r.Keys[len(r.Keys)-len(f.Key):], f.Key)
	r.N++
}

// AddAll appends the facts of another list.
func (r *Rows) AddAll(more *Rows) {
	for f := range more.Each {
		r.Add(f)
	}
}

// Fact returns fact i.
func (r *Rows) Fact(i int) Fact {
	width := len(r.Keys) / r.N
	return Fact{r.Keys[i*width:][:width:width], r.Values, uint32(i)}
}

// Each visits every fact.
func (r *Rows) Each(visit func(Fact) bool) {
	for i := 0; i < r.N && visit(r.Fact(i)); i++ {
	}
}

// Clone returns an independent copy.
func (r *Rows) Clone() Rows { return Rows{r.N, slices.Clone(r.Keys), cloneColumns(r.Values)} }

// Clear empties the list, keeping its memory only if that is small.
func (r *Rows) Clear() {
	if r.N > 1<<12 {
		*r = Rows{}
	}
	r.N, r.Keys = 0, r.Keys[:0]
}
