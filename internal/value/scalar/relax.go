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
	// Kept is the result. It comes with room for every entry.
	Kept []Entry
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

// operands returns the columns of a sum, of which any may be nil.
func operands[T any](r *Relaxation) (terms, as, bs []T) {
	if r.Terms != nil {
		terms = vec.Values[T](r.Terms)
	}
	if len(r.Addends) > 0 {
		as = vec.Values[T](r.Addends[0])
	}
	if len(r.Addends) > 1 {
		bs = vec.Values[T](r.Addends[1])
	}
	return terms, as, bs
}

func relax[T cmp.Ordered](r *Relaxation, falling bool) {
	var zero, addend T
	terms, as, bs := operands[T](r)
	stored, n := vec.Values[T](r.Stored), 0
	cells, span := uint64(min(len(r.Present), len(stored))), max(1, r.Stride*(uint64(r.MostKey)+1))
	l := line[T]{terms: terms, kept: r.Kept, stride: r.Stride}
	plain := falling && !r.Float && terms != nil && r.Width == 2 && r.KeyAt == 0 && r.TermAt == 1
	for i, list := range r.Lists {
		binding, origin := r.First+i, min(r.Origins[i], cells)
		if as != nil {
			addend = as[binding]
		}
		if bs != nil {
			// Two integers of one sign overflow with a term just when their sum does.
			a, b := addend, bs[binding]
			if addend += b; a < zero && b > zero || a > zero && b < zero || (addend < a) != (b < zero) {
				origin = cells
			}
		}
		end := min(cells, origin+span)
		l.stored, l.present, l.binding = stored[origin:end], r.Present[origin:end], uint32(binding)
		if plain && addend >= zero {
			n = l.keepLesser(list, addend, n)
		} else {
			n = l.keep(r, list, addend, n, falling)
		}
	}
	r.Kept = r.Kept[:n]
}

// line is the cells that one binding's sums go to.
type line[T cmp.Ordered] struct {
	stored, terms []T
	present       []bool
	stride        uint64
	kept          []Entry
	binding       uint32
}

// keep adds to n kept entries those of a list, and returns how many there are now. No branch
// depends on whether a sum improves, since that cannot be predicted.
func (l *line[T]) keep(r *Relaxation, list []uint32, addend T, n int, falling bool) int {
	var zero, term T
	for at := 0; at < len(list); at += r.Width {
		if l.terms != nil {
			term = l.terms[list[at+r.TermAt]]
		}
		sum, cell := term+addend, l.stride*uint64(list[at+r.KeyAt])
		l.kept[n] = Entry{l.binding, uint32(at)}
		// Twice an infinity is itself.
		if cell >= uint64(len(l.stored)) || (sum < term) != (addend < zero) || r.Float && sum+sum == sum {
			n++
		} else {
			n += 1 ^ flag(l.present[cell])&flag(leq(sum, l.stored[cell], falling))
		}
	}
	return n
}

// keepLesser is keep for the usual case, which has few enough variables to stay in registers:
// an entry is a key and a term, the order is Min, and the addend is an integer that is not negative.
func (l *line[T]) keepLesser(list []uint32, addend T, n int) int {
	stored, present := l.stored, l.present[:len(l.stored)]
	for at := 1; at < len(list); at += 2 {
		term := l.terms[list[at]]
		sum, cell := term+addend, l.stride*uint64(list[at-1])
		l.kept[n] = Entry{l.binding, uint32(at - 1)}
		if n++; cell < uint64(len(stored)) && sum >= term {
			n -= flag(present[cell]) & flag(sum >= stored[cell])
		}
	}
	return n
}

func inOrder[T cmp.Ordered](r *Relaxation, priorities []T, falling bool) int {
	terms, as, bs := operands[T](r)
	n := len(priorities)
	for _, e := range r.Kept {
		var sum T
		if terms != nil {
			sum = terms[r.Lists[int(e.Binding)-r.First][int(e.At)+r.TermAt]]
		}
		if as != nil {
			sum += as[e.Binding]
		}
		if bs != nil {
			sum += bs[e.Binding]
		}
		// Bindings that tie run together, whatever one of them concludes.
		for int(e.Binding) < n && !leq(sum, priorities[n-1], falling) && priorities[n-1] != priorities[e.Binding] {
			n--
		}
	}
	return n
}

// flag is 1 for true. It is generic because the compiler does not inline anything else
// into generic code that another package instantiates.
func flag[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}
