package scalar

import (
	"cmp"
	"math/bits"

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
	// If Words is not 0, each binding has a bitmap of that length in place of a list. The term
	// of an id is then at the binding's origin plus TermStride times the id.
	Words       int
	Bitmaps     []uint64
	TermOrigins []uint64
	TermStride  uint64
	// A sum goes to the cell of its list in Origins, plus Stride times the entry's id KeyAt,
	// if that is at most MostKey. Present says which cells of Stored have a value.
	Origins []uint64
	Stride  uint64
	KeyAt   int
	MostKey uint32
	Present []bool
	Stored  vec.Vec
	// Shared says that other goroutines may be writing the cells that are neither present nor terms.
	Shared bool
	// Kept is the result. It comes with room for every entry.
	Kept []Entry
}

// Entry is a place in the list of a binding, or an id of its bitmap.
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
	l := line[T]{terms: terms, kept: r.Kept, stride: r.Stride, termStride: r.TermStride, falling: falling, float: r.Float, shared: r.Shared}
	pairs := !r.Shared && terms != nil && r.Width == 2 && r.KeyAt == 0 && r.TermAt == 1
	for i, origin := range r.Origins {
		binding, origin := r.First+i, min(origin, cells)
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
		switch usual := l.falling && !l.float && addend >= zero; {
		case r.Words > 0:
			l.terms = terms[r.TermOrigins[i]:]
			n = l.keepBits(r.Bitmaps[i*r.Words:][:r.Words], addend, n, usual && l.stride == l.termStride)
		case usual && pairs:
			n = l.keepPairs(r.Lists[i], addend, n)
		default:
			n = l.keep(r, r.Lists[i], addend, n)
		}
	}
	r.Kept = r.Kept[:n]
}

// line is the cells that one binding's sums go to. Its methods add to n kept entries, and return how
// many there are now. Usually the order is Min and the addend an integer that is not negative. That
// case has loops of its own, with few enough variables to stay in registers.
type line[T cmp.Ordered] struct {
	stored, terms          []T
	present                []bool
	stride, termStride     uint64
	kept                   []Entry
	binding                uint32
	falling, float, shared bool
}

// keeps is 1 unless a sum fits and is implied by its cell.
func (l *line[T]) keeps(term, addend T, key uint64) int {
	var zero T
	sum, cell := term+addend, l.stride*key
	// Twice an infinity is itself.
	if cell >= uint64(len(l.stored)) || !l.present[cell] || (sum < term) != (addend < zero) || l.float && sum+sum == sum {
		return 1
	}
	return flag(!leq(sum, l.stored[cell], l.falling))
}

// keep has no branch on whether a sum improves, since that cannot be predicted.
func (l *line[T]) keep(r *Relaxation, list []uint32, addend T, n int) int {
	var term T
	for at := 0; at < len(list); at += r.Width {
		if l.terms != nil {
			term = l.terms[list[at+r.TermAt]]
		}
		l.kept[n] = Entry{l.binding, uint32(at)}
		n += l.keeps(term, addend, uint64(list[at+r.KeyAt]))
	}
	return n
}

// keepPairs is the usual case of keep, for entries that are a key and a term.
func (l *line[T]) keepPairs(list []uint32, addend T, n int) int {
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

// keepBits is keep for a bitmap.
func (l *line[T]) keepBits(words []uint64, addend T, n int, usual bool) int {
	for w, rest := range words {
		for rest != 0 {
			word := rest
			if l.shared {
				word &^= rest + rest&-rest // its first run, so that no other cell is read
			}
			rest &^= word
			// Going through a range is several times quicker than going from bit to bit.
			low, high := bits.TrailingZeros64(word), bits.Len64(word)-1
			from, to := l.stride*uint64(64*w+low), l.stride*uint64(64*w+high)+1
			sifted := usual && high-low < 4*bits.OnesCount64(word) && to <= uint64(len(l.stored))
			if sifted {
				word &= l.lesser(from, to, addend) << low
			}
			for ; word != 0; word &= word - 1 {
				id := uint64(64*w + bits.TrailingZeros64(word))
				if l.kept[n] = (Entry{l.binding, uint32(id)}); sifted {
					n++
				} else {
					n += l.keeps(l.terms[l.termStride*id], addend, id)
				}
			}
		}
	}
	return n
}

// lesser is the usual case of keeps for a stretch of a line whose terms have the same stride, with a bit for each cell.
func (l *line[T]) lesser(from, to uint64, addend T) (keep uint64) {
	stored, present, terms, stride := l.stored[from:to], l.present[from:to], l.terms[from:to], l.stride
	for at := uint64(len(stored) - 1); at < uint64(len(stored)); at -= stride {
		if sum := terms[at] + addend; present[at] && sum >= terms[at] {
			keep = 2*keep + uint64(flag(sum < stored[at]))
		} else {
			keep = 2*keep + 1
		}
	}
	return keep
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
