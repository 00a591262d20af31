// Package reclaim frees the values of a dictionary that no fact has any more.
package reclaim

import (
	"slices"

	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// References counts the keys that have each id of one dictionary. It is made when the dictionary
// first loses a fact, so a solver that is never edited has none.
type References struct {
	dict   dict.Dict
	counts []uint32
	// unused has ids whose count has been 0 during this Solve. Those in reported were unused at the
	// end of the last, and wait because its feed may still show them.
	unused, reported []uint32
	listed           []uint8 // by id
}

// The lists that an id may be in.
const (
	inUnused = 1 << iota
	inReported
)

// New returns references that are all 0, for the caller to count.
func New(d dict.Dict) *References {
	r := &References{dict: d}
	for _, id := range d.Track() {
		r.Add(id, 0)
	}
	return r
}

// Add changes the count of an id. A count may pass below 0 on the way.
func (r *References) Add(id uint32, n int) {
	if int(id) >= len(r.counts) {
		r.counts, r.listed = vec.Resize(r.counts, r.dict.Len()), vec.Resize(r.listed, r.dict.Len())
	}
	if r.counts[id] += uint32(n); r.counts[id] == 0 && r.listed[id]&inUnused == 0 {
		r.listed[id], r.unused = r.listed[id]|inUnused, vec.Push(r.unused, id)
	}
}

// Collect ends a Solve. It frees the ids that were unused at the end of the last one and have
// been ever since, and reports whether more are waiting for the next.
func (r *References) Collect() (waiting bool) {
	for _, id := range r.dict.Given(nil) {
		r.Add(id, 0)
	}
	for _, id := range r.reported {
		if r.listed[id] &^= inReported; r.listed[id] == 0 && r.counts[id] == 0 {
			r.dict.Free(id)
		}
	}
	r.reported = r.reported[:0]
	for _, id := range r.unused {
		if r.listed[id] = 0; r.counts[id] == 0 {
			r.listed[id], r.reported = inReported, append(r.reported, id)
		}
	}
	r.unused, r.reported = vec.Trim(r.unused[:0]), vec.Trim(r.reported)
	return len(r.reported) > 0
}

// Clone returns a copy for a copy of the dictionary.
func (r *References) Clone(d dict.Dict) *References {
	return &References{d, slices.Clone(r.counts), slices.Clone(r.unused), slices.Clone(r.reported), slices.Clone(r.listed)}
}

// Bytes is the memory in use.
func (r *References) Bytes() int {
	return 4*(cap(r.counts)+cap(r.unused)+cap(r.reported)) + cap(r.listed)
}
