package priority

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// tiered is the queue of a natural order. Once it is large it orders only its best part, near.
// The other rows wait in far, each once and without a priority, so they improve at no cost.
type tiered[T cmp.Ordered] struct {
	near       queue[T]
	descending bool
	// While far has any rows, which it counts, those that go after bound belong there.
	far   []farRows // by source
	rows  int
	bound T
	// spillAt is the size, over leastSpilled, at which near is too large.
	spillAt int
}

// farRows are the rows of one source that go late. Waiting says, by row, which are still meant.
type farRows struct {
	rows    []uint32
	waiting []bool
}

// leastSpilled entries are few enough to order them all.
const leastSpilled = 256

func (q *tiered[T]) AddSource(priorities vec.Vec) {
	q.near.AddSource(priorities)
	q.far = append(q.far, farRows{})
}

func (q *tiered[T]) Len() int { return q.near.size + q.rows }

func (q *tiered[T]) Restart() { q.near.Restart() }

func after[T cmp.Ordered](a, b T, descending bool) bool {
	if descending {
		return a < b
	}
	return a > b
}

func (q *tiered[T]) Push(source uint32, rows []uint32) (backward bool) {
	if q.rows > 0 {
		rows = q.keepFar(source, rows)
	}
	near, priorities := &q.near, q.near.sources[source].V
	if len(near.piles) == 0 {
		near.addPile(true)
	}
	best := len(near.piles) - 1
	for _, row := range rows {
		it := item[T]{priorities[row], Entry{source, row}}
		at := pileFor(near.piles[:best], it.priority, q.descending)
		p := &near.piles[at]
		if p.items = vec.Push(p.items, it); at < best {
			p.sorted = false
			continue
		}
		backward = backward || near.popped && after(near.last, it.priority, q.descending)
		p.sorted = p.sorted && insertLast(p.items, q.descending)
	}
	if near.size += len(rows); near.size > leastSpilled+q.spillAt {
		q.spill()
	}
	return backward
}

// keepFar adds to far the rows that belong there, and returns the front of rows, rewritten to the others.
func (q *tiered[T]) keepFar(source uint32, rows []uint32) []uint32 {
	priorities, f := q.near.sources[source].V, q.farOf(source)
	n, kept, far, waiting := len(f.rows), 0, vec.Resize(f.rows, len(f.rows)+len(rows)), f.waiting
	for _, row := range rows {
		isFar := after(priorities[row], q.bound, q.descending)
		far[n], rows[kept] = row, row
		n, kept = n+flag(isFar)&^flag(waiting[row]), kept+1-flag(isFar)
		waiting[row] = isFar
	}
	f.rows, q.rows = far[:n], q.rows+n-len(f.rows)
	return rows[:kept]
}

// farOf returns a source's part of far, with room for all its rows.
func (q *tiered[T]) farOf(source uint32) *farRows {
	f := &q.far[source]
	f.waiting = vec.Resize(f.waiting, max(len(f.waiting), len(q.near.sources[source].V)))
	return f
}

// spill draws the bound anew.
func (q *tiered[T]) spill() {
	for _, p := range q.near.piles {
		for i := range p.items {
			if it := &p.items[i]; q.near.current(it) {
				f := q.farOf(it.Source)
				f.rows, f.waiting[it.Row] = vec.Push(f.rows, it.Row), true
				q.rows++
			}
		}
	}
	q.refill() // what was pushed last is current, so far is not empty
}

// refill replaces near by the best part of far.
func (q *tiered[T]) refill() {
	q.near.piles, q.bound = q.near.piles[:0], q.nextBound()
	p := q.near.addPile(false)
	q.rows = 0
	for source := range q.far {
		f, priorities := &q.far[source], q.near.sources[source].V
		n := partition(f.rows, priorities, q.bound, q.descending)
		for _, row := range f.rows[n:] {
			if f.waiting[row] {
				f.waiting[row], p.items = false, vec.Push(p.items, item[T]{priorities[row], Entry{uint32(source), row}})
			}
		}
		f.rows, q.rows = f.rows[:n], q.rows+n
	}
	q.near.size = len(p.items)
	q.spillAt = max(q.rows/2, 2*q.near.size)
}

// nextBound returns a priority that about an eighth of far reach, or more if that is few.
func (q *tiered[T]) nextBound() T {
	const samples, share, least = 15, 8, 192
	var sample [samples]T
	for i := range sample {
		source, at := 0, int(int64(i)*int64(q.rows)/samples)
		for ; at >= len(q.far[source].rows); source++ {
			at -= len(q.far[source].rows)
		}
		sample[i] = q.near.sources[source].V[q.far[source].rows[at]]
	}
	slices.Sort(sample[:])
	at := min(samples-1, max(samples/share, samples*least/q.rows))
	if q.descending {
		at = samples - 1 - at
	}
	return sample[at]
}

// partition moves to the front the rows that go after bound, without a branch, and counts them.
func partition[T cmp.Ordered](rows []uint32, priorities []T, bound T, descending bool) (n int) {
	for i, row := range rows {
		rows[i], rows[n] = rows[n], row
		n += flag(after(priorities[row], bound, descending))
	}
	return n
}

func (q *tiered[T]) Pop(out []Entry, limit, ahead int) []Entry {
	near, start := &q.near, len(out)
	for len(out)-start < limit {
		if near.size == 0 && q.rows == 0 {
			break
		} else if near.size == 0 {
			q.refill()
			continue
		}
		p := near.best()
		for n := len(p.items); n > 0 && len(out)-start < limit; n-- {
			it := p.items[n-1]
			if len(out) > start && it.priority != near.last {
				if limit = min(limit, ahead); len(out)-start >= limit {
					break
				}
			}
			if p.items, near.size = p.items[:n-1], near.size-1; it.priority != near.sources[it.Source].V[it.Row] {
				continue
			}
			if len(out) == start {
				near.last, near.popped = it.priority, true
			}
			out = append(out, it.Entry)
		}
	}
	return out
}

func (q *tiered[T]) Entries(out []Entry) []Entry {
	for source, f := range q.far {
		for _, row := range f.rows {
			if f.waiting[row] {
				out = append(out, Entry{uint32(source), row})
			}
		}
	}
	return q.near.Entries(out)
}

func (q *tiered[T]) Drain(out []Entry) []Entry {
	out = q.Entries(out)
	q.near.clear(q.spillAt > 0)
	q.rows, q.spillAt = 0, 0
	for source := range q.far {
		// The marks are kept for a run of small edits, which could not pay for new ones.
		f := &q.far[source]
		if cap(f.rows) > len(f.waiting)/256 {
			*f = farRows{}
		}
		for _, row := range f.rows {
			f.waiting[row] = false
		}
		f.rows = f.rows[:0]
	}
	return out
}
