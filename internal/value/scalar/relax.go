package scalar

import (
	"cmp"

	"github.com/fpop/fpop/internal/value/vec"
)

// Relaxer is a lattice that can add and compare in one loop over the entries of a join.
type Relaxer interface {
	// Relax finds the entries whose sums may improve on what is stored. It keeps every
	// one that overflows, so that the rule's own arithmetic reports it.
	Relax(r *Relaxation)
	// InOrder returns how many of the first n bindings best-first order would run before any
	// sum that Relax has kept. Their priorities go from best to worst.
	InOrder(r *Relaxation, priorities vec.Vec, n int) int
}

// Relaxation is the sums that some bindings offer to an array of stored values, one for each
// entry of their lists.
type Relaxation struct {
	// Lists belong to the bindings from First on. An entry is Width ids.
	Lists        [][]uint32
	First, Width int
	// A sum is the value in Terms of an entry's id TermAt, plus its binding's value in each
	// of Addends. Terms may be nil. Of floating-point numbers at most two are added.
	Terms   vec.Vec
	TermAt  int
	Addends []vec.Vec
	Float   bool
	// It goes to the cell of its list in Origins, plus Stride times the entry's id KeyAt,
	// if that is at most MostKey. Present says which cells of Stored have a value.
	Origins []uint64
	Stride  uint64
	KeyAt   int
	MostKey uint32
	Present []bool
	Stored  vec.Vec
	// Kept is the result, with the sums beside it.
	Kept []Entry
	Sums vec.Vec
}

// Entry is a place in the list of a binding.
type Entry struct{ Binding, At uint32 }

// Relax implements [Relaxer].
func (Min[T]) Relax(r *Relaxation) { relax[T](r, true) }

// Relax implements [Relaxer].
func (Max[T]) Relax(r *Relaxation) { relax[T](r, false) }

// InOrder implements [Relaxer].
func (Min[T]) InOrder(r *Relaxation, priorities vec.Vec, n int) int {
	return inOrder(r, vec.Values[T](priorities)[:n], true)
}

// InOrder implements [Relaxer].
func (Max[T]) InOrder(r *Relaxation, priorities vec.Vec, n int) int {
	return inOrder(r, vec.Values[T](priorities)[:n], false)
}

func relax[T cmp.Ordered](r *Relaxation, falling bool) {
	var zero T
	var terms, as, bs []T
	if r.Terms != nil {
		terms = vec.Values[T](r.Terms)
	}
	if len(r.Addends) > 0 {
		as = vec.Values[T](r.Addends[0])
	}
	if len(r.Addends) > 1 {
		bs = vec.Values[T](r.Addends[1])
	}
	stored, sums := vec.Values[T](r.Stored), r.Sums.(*vec.Of[T])
	cells, span := uint64(min(len(r.Present), len(stored))), max(1, r.Stride*(uint64(r.MostKey)+1))
	l := line[T]{terms: terms, width: uint(r.Width), stride: uint(r.Stride), falling: falling, float: r.Float}
	r.Kept, sums.V = r.Kept[:0], sums.V[:0]
	for i, list := range r.Lists {
		binding, origin := r.First+i, min(r.Origins[i], cells)
		if as != nil {
			l.addend = as[binding]
		}
		if bs != nil {
			// Two integers of one sign overflow with a term just when their sum does.
			a, b := l.addend, bs[binding]
			if l.addend += b; a < zero && b > zero || a > zero && b < zero || (l.addend < a) != (b < zero) {
				origin = cells
			}
		}
		end := min(cells, origin+span)
		l.stored, l.present = stored[origin:end], r.Present[origin:end]
		keys, ids := list[r.KeyAt:], list[r.TermAt:]
		n := uint(min(len(keys), len(ids)))
		for at := l.next(keys[:n], ids, 0); at < n; at = l.next(keys[:n], ids, at+l.width) {
			sum := l.addend
			if terms != nil {
				sum += terms[ids[at]]
			}
			r.Kept, sums.V = append(r.Kept, Entry{uint32(binding), uint32(at)}), append(sums.V, sum)
		}
	}
}

// line is the cells that one binding's sums go to.
type line[T cmp.Ordered] struct {
	stored, terms  []T
	present        []bool
	addend         T
	width, stride  uint
	falling, float bool
}

// next returns the first place from at on whose entry has to be kept, or one past the end. Its
// loops call nothing, so that they stay in registers, and the commonest case tests no flag.
func (l *line[T]) next(keys, ids []uint32, at uint) uint {
	var zero T
	stored, present, terms, addend := l.stored, l.present[:len(l.stored)], l.terms, l.addend
	switch ids = ids[:len(keys)]; {
	case terms == nil:
		for ; at < uint(len(keys)); at += l.width {
			if cell := uint64(l.stride) * uint64(keys[at]); cell >= uint64(len(stored)) || !present[cell] || !leq(addend, stored[cell], l.falling) {
				break
			}
		}
	case l.falling && !l.float && addend >= zero:
		for ; at < uint(len(keys)); at += l.width {
			cell, term := uint64(l.stride)*uint64(keys[at]), terms[ids[at]]
			if sum := term + addend; cell >= uint64(len(stored)) || sum < stored[cell] || sum < term || !present[cell] {
				break
			}
		}
	default:
		for ; at < uint(len(keys)); at += l.width {
			cell, term := uint64(l.stride)*uint64(keys[at]), terms[ids[at]]
			sum := term + addend
			// Twice an infinity is itself.
			if cell >= uint64(len(stored)) || !present[cell] || !leq(sum, stored[cell], l.falling) || (sum < term) != (addend < zero) || l.float && sum+sum == sum {
				break
			}
		}
	}
	return at
}

func inOrder[T cmp.Ordered](r *Relaxation, priorities []T, falling bool) int {
	n, sums := len(priorities), vec.Values[T](r.Sums)
	for i, e := range r.Kept {
		// Bindings that tie run together, whatever one of them concludes.
		for int(e.Binding) < n && !leq(sums[i], priorities[n-1], falling) && priorities[n-1] != priorities[e.Binding] {
			n--
		}
	}
	return n
}
