package baseline

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/bench/workload"
)

// bound returns one more than the greatest number in the given columns, and at least 1.
func bound(t *workload.Table, columns ...int) int {
	greatest := int32(0)
	for _, c := range columns {
		for i := c; i < len(t.Cells); i += t.Width {
			greatest = max(greatest, t.Cells[i])
		}
	}
	return int(greatest) + 1
}

// groups is a list for each key, end to end in one array.
type groups[T any] struct {
	start []int32
	items []T
}

func (g *groups[T]) of(key int32) []T { return g.items[g.start[key]:g.start[key+1]] }

// groupBy sorts the rows of t by a column whose values are below n.
func groupBy[T any](t *workload.Table, n, key int, item func(row []int32) T) *groups[T] {
	g := &groups[T]{make([]int32, n+2), make([]T, t.Len())}
	for row := range t.Rows() {
		g.start[row[key]+2]++
	}
	for i := range n {
		g.start[i+2] += g.start[i+1]
	}
	for row := range t.Rows() {
		next := &g.start[row[key]+1]
		g.items[*next] = item(row)
		*next++
	}
	return g
}

func adjacency(t *workload.Table, n, from, to int) *groups[int32] {
	return groupBy(t, n, from, func(row []int32) int32 { return row[to] })
}

type bitset []uint64

func newBitset(n int) bitset { return make(bitset, (n+63)/64) }

// add reports whether i is new.
func (s bitset) add(i int32) bool {
	old := s[i>>6]
	s[i>>6] |= 1 << (i & 63)
	return s[i>>6] != old
}

// include adds all of other, and reports whether any of it is new.
func (s bitset) include(other bitset) bool {
	var fresh uint64
	s = s[:len(other)]
	for i, word := range other {
		fresh |= word &^ s[i]
		s[i] |= word
	}
	return fresh != 0
}

// takeNew sets s to the members of all that are not in seen, and adds them to seen.
func (s bitset) takeNew(all, seen bitset) {
	for i, word := range all {
		s[i], seen[i] = word&^seen[i], word
	}
}

func (s bitset) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

type matrix struct {
	words int
	cells bitset
}

func newMatrix(rows, columns int) matrix {
	words := (columns + 63) / 64
	return matrix{words, make(bitset, rows*words)}
}

func (m matrix) row(i int32) bitset { return m.cells[int(i)*m.words:][:m.words] }

func (m matrix) count() (n int64) {
	for _, word := range m.cells {
		n += int64(bits.OnesCount64(word))
	}
	return n
}

// worklist is a first-in, first-out queue that holds each number at most once.
type worklist struct {
	queue   []int32
	waiting []bool
}

func newWorklist(n int) *worklist { return &worklist{waiting: make([]bool, n)} }

func (w *worklist) push(i int32) {
	if !w.waiting[i] {
		w.waiting[i] = true
		w.queue = append(w.queue, i)
	}
}

// drain yields until nothing waits, including what is pushed meanwhile.
func (w *worklist) drain() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for len(w.queue) > 0 {
			i := w.queue[0]
			w.queue, w.waiting[i] = w.queue[1:], false
			if !yield(i) {
				return
			}
		}
	}
}

func filled(n int, value int32) []int32 { return slices.Repeat([]int32{value}, n) }
