package rank

import (
	"slices"

	"github.com/fpop/fpop/internal/vec"
)

type item[T any] struct {
	priority T
	Entry
}

// queue is a binary heap with a shortcut: while all that waits has one
// priority, as in a breadth-first search, it is a plain list.
type queue[T any] struct {
	compare func(a, b T) int
	tie     func(a, b Entry) int
	sources []*vec.Of[T]
	heap    []item[T]
	level   bool // every item of heap has the same priority
	last    T    // the priority that was popped last, if popped
	popped  bool
	purgeAt int
}

func (q *queue[T]) AddSource(priorities vec.Vec) {
	q.sources = append(q.sources, priorities.(*vec.Of[T]))
}

func (q *queue[T]) Len() int { return len(q.heap) }

func (q *queue[T]) Restart() { q.popped = false }

func (q *queue[T]) before(a, b *item[T]) bool {
	c := q.compare(a.priority, b.priority)
	if q.tie != nil && c == 0 {
		c = q.tie(a.Entry, b.Entry)
	}
	return c < 0
}

func (q *queue[T]) current(it *item[T]) bool {
	now := q.sources[it.Source].V[it.Row]
	c := q.compare(it.priority, now)
	// Asking both ways round loses nothing to a comparator that never says equal.
	return c == 0 || (c < 0) == (q.compare(now, it.priority) < 0)
}

func (q *queue[T]) Push(source uint32, rows []uint32) (backward bool) {
	priorities := q.sources[source].V
	for _, row := range rows {
		it := item[T]{priorities[row], Entry{source, row}}
		if len(q.heap) == 0 {
			q.level = q.tie == nil
		} else if q.level {
			q.level = q.compare(it.priority, q.heap[0].priority) == 0
		}
		q.heap = append(q.heap, it)
		if !q.level {
			q.up(len(q.heap)-1, it)
		}
	}
	if len(q.heap) > q.purgeAt+1024 {
		q.purge()
	}
	return q.popped && len(q.heap) > 0 && q.compare(q.heap[0].priority, q.last) < 0
}

// purge keeps the heap in proportion to the rows when they improve for ever.
func (q *queue[T]) purge() {
	q.heap = slices.DeleteFunc(q.heap, func(it item[T]) bool { return !q.current(&it) })
	for i, it := range q.heap {
		q.up(i, it)
	}
	q.purgeAt = 4 * len(q.heap)
}

func (q *queue[T]) up(i int, it item[T]) {
	heap := q.heap
	for i > 0 {
		parent := (i - 1) / 2
		if !q.before(&it, &heap[parent]) {
			break
		}
		heap[i], i = heap[parent], parent
	}
	heap[i] = it
}

// removeBest sinks the hole at the root to a leaf and lifts the last item from
// there, which takes half the comparisons of sinking that item.
func (q *queue[T]) removeBest() {
	n := len(q.heap) - 1
	heap, last := q.heap[:n], q.heap[n]
	q.heap = heap
	if n == 0 {
		return
	}
	if q.level {
		heap[0] = last
		return
	}
	i, compare := 0, q.compare
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n {
			c := compare(heap[child+1].priority, heap[child].priority)
			if q.tie != nil && c == 0 {
				c = q.tie(heap[child+1].Entry, heap[child].Entry)
			}
			child += int(uint64(c) >> 63) // no branch to mispredict
		}
		heap[i], i = heap[child], child
	}
	q.up(i, last)
}

func (q *queue[T]) Pop(out []Entry, limit int, ahead bool) []Entry {
	for start := len(out); len(q.heap) > 0 && len(out)-start < limit; q.removeBest() {
		best := &q.heap[0]
		if len(out) > start && !ahead && q.compare(best.priority, q.last) != 0 {
			break
		}
		if !q.current(best) {
			continue
		}
		if len(out) == start {
			q.last, q.popped = best.priority, true
		}
		out = append(out, best.Entry)
	}
	return out
}

func (q *queue[T]) Drain(out []Entry) []Entry {
	for i := range q.heap {
		if q.current(&q.heap[i]) {
			out = append(out, q.heap[i].Entry)
		}
	}
	q.heap, q.popped = q.heap[:0], false
	return out
}
