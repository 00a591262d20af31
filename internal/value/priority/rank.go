// Package priority is the priority queue behind order directives and best-first
// solving. Priorities stay typed, and entries are small numbers.
package priority

import "github.com/fpop/fpop/internal/value/vec"

// Order is a comparator whose type the caller need not know. Lesser goes first.
type Order interface {
	// Compare compares a[i] with b[j].
	Compare(a vec.Vec, i uint32, b vec.Vec, j uint32) int
	// NewQueue returns an empty queue. If tie is not nil, it orders entries of
	// equal priority.
	NewQueue(tie func(a, b Entry) int) Queue
	// NewMultisets returns an empty family of multisets in this order.
	NewMultisets() Multisets
	// Fits reports whether v holds the type that the order compares.
	Fits(v vec.Vec) bool
}

// Entry is a row of one of a queue's sources.
type Entry struct{ Source, Row uint32 }

// Queue hands out rows by priority. A row's priority is its value in the
// source's column. When that changes the row is pushed again, and the queue
// drops the entry that is out of date.
type Queue interface {
	// AddSource numbers a column of priorities, from zero.
	AddSource(priorities vec.Vec)
	// Push adds rows of one source, and reports whether any goes before the
	// first that was popped last time. It may overwrite rows.
	Push(source uint32, rows []uint32) (backward bool)
	// Pop appends to out the best entry and those that tie with it, up to limit.
	// While that is fewer than ahead, it goes on to the next best.
	Pop(out []Entry, limit, ahead int) []Entry
	// Entries appends every entry to out, in no order.
	Entries(out []Entry) []Entry
	// Drain is Entries that empties the queue.
	Drain(out []Entry) []Entry
	// Restart forgets what was popped last.
	Restart()
	// Len counts the entries, including those out of date.
	Len() int
}

// By returns the order of a comparator.
func By[T any](compare func(a, b T) int) Order { return by[T](compare) }

type by[T any] func(a, b T) int

func (o by[T]) Compare(a vec.Vec, i uint32, b vec.Vec, j uint32) int {
	return o(vec.Values[T](a)[i], vec.Values[T](b)[j])
}

func (o by[T]) NewQueue(tie func(a, b Entry) int) Queue { return newQueue(o, tie) }

func (by[T]) Fits(v vec.Vec) bool {
	_, ok := v.(*vec.Of[T])
	return ok
}
