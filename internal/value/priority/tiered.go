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
	// While far has any rows, those that go after bound belong there. Waiting says which entries
	// are still meant, by source and row.
	far     []Entry
	bound   T
	waiting [][]bool
	// spillAt is the size, over leastSpilled, at which near is too large.
	spillAt int
}

// leastSpilled entries are few enough to order them all.
const leastSpilled = 256

func (q *tiered[T]) AddSource(priorities vec.Vec) {
	q.near.AddSource(priorities)
	q.waiting = append(q.waiting, nil)
}

func (q *tiered[T]) Len() int { return q.near.size + len(q.far) }

func (q *tiered[T]) Restart() { q.near.Restart() }

func after[T cmp.Ordered](a, b T, descending bool) bool {
	if descending {
		return a < b
	}
	return a > b
}

func (q *tiered[T]) Push(source uint32, rows []uint32) (backward bool) {
	if len(q.far) > 0 {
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
	priorities, waiting := q.near.sources[source].V, q.marks(source)
	n, kept, far := len(q.far), 0, vec.Resize(q.far, len(q.far)+len(rows))
	for _, row := range rows {
		isFar := after(priorities[row], q.bound, q.descending)
		far[n], rows[kept] = Entry{source, row}, row
		n, kept = n+flag(isFar)&^flag(waiting[row]), kept+1-flag(isFar)
		waiting[row] = isFar
	}
	q.far = far[:n]
	return rows[:kept]
}

func (q *tiered[T]) marks(source uint32) []bool {
	if n := len(q.near.sources[source].V); len(q.waiting[source]) < n {
		q.waiting[source] = vec.Resize(q.waiting[source], n)
	}
	return q.waiting[source]
}

// spill draws the bound anew.
func (q *tiered[T]) spill() {
	from := len(q.far)
	q.far = q.near.Entries(q.far)
	for _, e := range q.far[from:] {
		q.marks(e.Source)[e.Row] = true
	}
	q.refill()
}

// refill replaces near by about the best eighth of far.
func (q *tiered[T]) refill() {
	const samples, share, least = 15, 8, 64
	near, sources := &q.near, q.near.sources
	var sample [samples]T
	for i := range sample {
		e := q.far[i*len(q.far)/samples]
		sample[i] = sources[e.Source].V[e.Row]
	}
	slices.Sort(sample[:])
	at := min(samples-1, max(samples/share, samples*least/len(q.far)))
	if q.descending {
		at = samples - 1 - at
	}
	near.piles = near.piles[:0]
	p, bound, n := near.addPile(false), sample[at], 0
	for _, e := range q.far {
		switch priority, waiting := sources[e.Source].V[e.Row], &q.waiting[e.Source][e.Row]; {
		case !*waiting:
		case after(priority, bound, q.descending):
			q.far[n] = e
			n++
		default:
			*waiting, p.items = false, vec.Push(p.items, item[T]{priority, e})
		}
	}
	q.far, q.bound, near.size = q.far[:n], bound, len(p.items)
	q.spillAt = max(n/2, 2*near.size)
}

func (q *tiered[T]) Pop(out []Entry, limit, ahead int) []Entry {
	near, start := &q.near, len(out)
	for len(out)-start < limit {
		if near.size == 0 && len(q.far) == 0 {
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
	for _, e := range q.far {
		if q.waiting[e.Source][e.Row] {
			out = append(out, e)
		}
	}
	return q.near.Entries(out)
}

func (q *tiered[T]) Drain(out []Entry) []Entry {
	out = q.Entries(out)
	if q.near.clear(q.far != nil); q.far != nil {
		q.far, q.spillAt = nil, 0
		clear(q.waiting)
	}
	return out
}
