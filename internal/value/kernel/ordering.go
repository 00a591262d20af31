package kernel

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Ordering is < on a type that the caller need not know.
type Ordering interface {
	// Less reports whether a[i] < b[j].
	Less(a vec.Vec, i uint32, b vec.Vec, j uint32) bool
	// Sort returns the positions of ids in the order of their values, and then of tie.
	Sort(values vec.Vec, ids []uint32, tie func(i, j uint32) int) []uint32
}

// Natural is the [Ordering] of T.
type Natural[T cmp.Ordered] struct{}

// Less implements [Ordering].
func (Natural[T]) Less(a vec.Vec, i uint32, b vec.Vec, j uint32) bool {
	return vec.Values[T](a)[i] < vec.Values[T](b)[j]
}

// Sort implements [Ordering].
func (Natural[T]) Sort(values vec.Vec, ids []uint32, tie func(i, j uint32) int) []uint32 {
	type item struct {
		value T
		at    uint32
	}
	items, all := make([]item, len(ids)), vec.Values[T](values)
	for i, id := range ids {
		items[i] = item{all[id], uint32(i)}
	}
	slices.SortFunc(items, func(a, b item) int {
		switch {
		case a.value < b.value:
			return -1
		case b.value < a.value:
			return 1
		default:
			return tie(a.at, b.at)
		}
	})
	order := make([]uint32, len(items))
	for i, it := range items {
		order[i] = it.at
	}
	return order
}

// Inequality says that argument Lesser of a test is below the other, or unless Strict equal to it.
type Inequality struct {
	Ordering
	Lesser int
	Strict bool
}
