package priority

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

type item[T any] struct {
	priority T
	Entry
}

// queue is a quicksort that only ever finishes its best end. It makes about as many
// comparisons as a heap, but few of them wait for another, which matters when each is a
// call, and it settles a whole tie at once.
type queue[T any] struct {
	compare func(a, b T) int
	tie     func(a, b Entry) int
	loops   loops[T]
	sources []*vec.Of[T]
	// piles go from worst to best.
	piles   []pile[T]
	size    int
	last    T // the priority that was popped last, if popped
	popped  bool
	purgeAt int
}

// pile is items that go no later than the pivot of the pile before, and unless it is the
// last, no earlier than its own.
type pile[T any] struct {
	pivot item[T]
	items []item[T]
	// sorted says that the best item is the last, and so on.
	sorted bool
}

// loops are where a queue makes most of its comparisons.
type loops[T any] interface {
	// deal moves the items that go after the pivot to the front of items, and those that go
	// before it to before, and appends the rest to level.
	deal(items, before, level []item[T], pivot *item[T]) (nAfter, nBefore int, tied []item[T])
	sortFew(items []item[T])
}

func newQueue[T any](compare func(a, b T) int, tie func(a, b Entry) int) *queue[T] {
	q := &queue[T]{compare: compare, tie: tie}
	q.loops = q
	return q
}

// few items are sorted outright.
const few = 12

func (q *queue[T]) AddSource(priorities vec.Vec) {
	q.sources = append(q.sources, priorities.(*vec.Of[T]))
}

func (q *queue[T]) Len() int { return q.size }

func (q *queue[T]) Restart() { q.popped = false }

func (q *queue[T]) order(a, b *item[T]) int {
	c := q.compare(a.priority, b.priority)
	if q.tie != nil && c == 0 {
		c = q.tie(a.Entry, b.Entry)
	}
	return c
}

func (q *queue[T]) current(it *item[T]) bool {
	now := q.sources[it.Source].V[it.Row]
	c := q.compare(it.priority, now)
	// Asking both ways round loses nothing to a comparator that never says equal.
	return c == 0 || (c < 0) == (q.compare(now, it.priority) < 0)
}

// addPile returns a new last pile, in the memory of an old one.
func (q *queue[T]) addPile(sorted bool) *pile[T] {
	q.piles = vec.Resize(q.piles, len(q.piles)+1)
	p := &q.piles[len(q.piles)-1]
	p.items, p.sorted = p.items[:0], sorted
	return p
}

func (q *queue[T]) Push(source uint32, rows []uint32) (backward bool) {
	if len(q.piles) == 0 {
		q.addPile(true)
	}
	priorities, best := q.sources[source].V, len(q.piles)-1
	for _, row := range rows {
		it := item[T]{priorities[row], Entry{source, row}}
		at := q.pileFor(q.piles[:best], &it)
		p := &q.piles[at]
		if p.items = vec.Push(p.items, it); at < best {
			p.sorted = false
			continue
		}
		backward = backward || q.popped && q.compare(it.priority, q.last) < 0
		p.sorted = p.sorted && q.insertLast(p.items)
	}
	if q.size += len(rows); q.size > q.purgeAt+1024 {
		q.purge()
	}
	return backward
}

// pileFor returns the first of the piles whose pivot goes no later than it, or how many there are.
// It tries the worst piles in turn, since they are by far the largest.
func (q *queue[T]) pileFor(piles []pile[T], it *item[T]) (at int) {
	end := len(piles)
	for ; at < min(end, few); at++ {
		if q.order(it, &piles[at].pivot) >= 0 {
			return at
		}
	}
	for at < end {
		if middle := (at + end) / 2; q.order(it, &piles[middle].pivot) >= 0 {
			end = middle
		} else {
			at = middle + 1
		}
	}
	return at
}

// insertLast moves the last item to its place among the others, which are sorted, and
// reports false if that is too far.
func (q *queue[T]) insertLast(items []item[T]) bool {
	i, it := len(items)-1, items[len(items)-1]
	for stop := max(0, i-2*few); i > stop && q.order(&it, &items[i-1]) > 0; i-- {
		items[i] = items[i-1]
	}
	items[i] = it
	return i == 0 || i > len(items)-1-2*few
}

// purge keeps the queue in proportion to the rows when they improve for ever.
func (q *queue[T]) purge() {
	q.size = 0
	for i := range q.piles {
		p := &q.piles[i]
		p.items = slices.DeleteFunc(p.items, func(it item[T]) bool { return !q.current(&it) })
		q.size += len(p.items)
	}
	q.purgeAt = 2 * q.size
}

// best returns the last pile, sorted and not empty. The queue must not be.
func (q *queue[T]) best() *pile[T] {
	for {
		switch p := &q.piles[len(q.piles)-1]; {
		case len(p.items) == 0:
			q.piles = q.piles[:len(q.piles)-1]
		case p.sorted:
			return p
		case len(p.items) <= few:
			q.loops.sortFew(p.items)
			p.sorted = true
		default:
			q.split()
		}
	}
}

// split deals the last pile into three: after a pivot, level with it, and before it.
func (q *queue[T]) split() {
	q.addPile(true)
	q.addPile(false)
	three := q.piles[len(q.piles)-3:]
	items := three[0].items
	a, b, c := &items[0], &items[len(items)/2], &items[len(items)-1]
	if q.order(a, b) > 0 {
		a, b = b, a
	}
	if q.order(b, c) > 0 {
		if b = c; q.order(a, c) > 0 {
			b = a
		}
	}
	three[0].pivot, three[1].pivot = *b, *b
	before := vec.Resize(three[2].items, len(items))
	nAfter, nBefore, level := q.loops.deal(items, before, three[1].items, &three[0].pivot)
	three[0].items, three[1].items, three[2].items = items[:nAfter], level, before[:nBefore]
	// Only a comparator that never says equal leaves everything on one side.
	for i := range three {
		if p := &three[i]; len(p.items) == len(items) && !p.sorted {
			slices.SortFunc(p.items, func(a, b item[T]) int { return q.order(&b, &a) })
			p.sorted = true
		}
	}
}

func (q *queue[T]) deal(items, before, level []item[T], pivot *item[T]) (nAfter, nBefore int, tied []item[T]) {
	for i := range items {
		it, c := items[i], q.order(&items[i], pivot)
		if c == 0 {
			level = append(level, it)
		}
		// Writing to both sides leaves no branch to mispredict.
		items[nAfter], before[nBefore] = it, it
		nAfter, nBefore = nAfter+flag(c > 0), nBefore+flag(c < 0)
	}
	return nAfter, nBefore, level
}

func (q *queue[T]) sortFew(items []item[T]) {
	for n := 2; n <= len(items); n++ {
		q.insertLast(items[:n])
	}
}

func (q *queue[T]) Pop(out []Entry, limit, ahead int) []Entry {
	for start := len(out); q.size > 0 && len(out)-start < limit; q.size-- {
		p := q.best()
		best := &p.items[len(p.items)-1]
		if len(out) > start && q.compare(best.priority, q.last) != 0 {
			if limit = min(limit, ahead); len(out)-start >= limit {
				break
			}
		}
		if p.items = p.items[:len(p.items)-1]; !q.current(best) {
			continue
		}
		if len(out) == start {
			q.last, q.popped = best.priority, true
		}
		out = append(out, best.Entry)
	}
	return out
}

func (q *queue[T]) Entries(out []Entry) []Entry {
	for _, p := range q.piles {
		for i := range p.items {
			if q.current(&p.items[i]) {
				out = append(out, p.items[i].Entry)
			}
		}
	}
	return out
}

func (q *queue[T]) Drain(out []Entry) []Entry {
	out = q.Entries(out)
	q.clear(q.purgeAt > 0)
	return out
}

// clear empties the queue, and gives back its memory if it has been large.
func (q *queue[T]) clear(large bool) {
	if q.piles = q.piles[:0]; large {
		q.piles = nil
	}
	q.size, q.purgeAt, q.popped = 0, 0, false
}
