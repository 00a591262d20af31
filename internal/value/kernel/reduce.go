package kernel

import (
	"cmp"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/value/vec"
)

// Reducer aggregates several groups at once. Its result for a group does not
// depend on the order in which values arrive.
type Reducer interface {
	// Reset starts n empty groups.
	Reset(n int)
	// Add puts values[i] in group groups[i].
	Add(p Poller, groups []uint32, values vec.Vec)
	// Result appends the value of a group to out, and reports whether it has one.
	Result(group uint32, out vec.Vec) bool
}

// reducer keeps a state S for each group of values T, and makes an R of it.
type reducer[S, T, R any] struct {
	states []S
	step   func(state *S, v T)
	finish func(state *S) (R, bool)
	calls  bool // step is the user's, and may be slow
}

func (r *reducer[S, T, R]) Reset(n int) {
	r.states = vec.Resize(r.states, n)
	clear(r.states)
}

func (r *reducer[S, T, R]) Add(p Poller, groups []uint32, values vec.Vec) {
	at, all := p.Place(), vec.Values[T](values)
	for i := at.Done; i < len(groups); i++ {
		if r.step(&r.states[groups[i]], all[i]); r.calls && i%pollEvery == pollEvery-1 {
			at.Done = i + 1
			p.Poll()
		}
	}
	*at = Place{}
}

func (r *reducer[S, T, R]) Result(group uint32, outVec vec.Vec) bool {
	out := outVec.(*vec.Of[R])
	result, ok := r.finish(&r.states[group])
	out.V = append(out.V, result)
	return ok
}

// Count counts values of the empty struct.
func Count[N constraints.Integer]() Reducer {
	return &reducer[uint64, struct{}, N]{
		step: func(n *uint64, _ struct{}) { *n++ },
		finish: func(n *uint64) (N, bool) {
			if N(*n) < 0 || uint64(N(*n)) != *n {
				panic(fault.Stop{Err: fault.New(fault.ErrOverflow, "a count of %d does not fit in %T; use a wider type", *n, N(0))})
			}
			return N(*n), true
		},
	}
}

type total[T Number] struct {
	sum    T
	wraps  int // integers overflow only if the whole sum does, in any order
	floats []T // floats are added in sorted order, as rounding depends on it
}

// Sum adds numbers.
func Sum[T Number]() Reducer {
	return &reducer[total[T], T, T]{step: (*total[T]).add, finish: (*total[T]).result}
}

func (t *total[T]) add(v T) {
	switch sum := t.sum + v; {
	case IsFloat[T]():
		t.floats = append(t.floats, v)
		return
	case v > 0 && sum < t.sum:
		t.wraps++
	case v < 0 && sum > t.sum:
		t.wraps--
	}
	t.sum += v
}

func (t *total[T]) result() (T, bool) {
	slices.Sort(t.floats)
	for _, v := range t.floats {
		if overflowed(t.sum, v, t.sum+v) {
			t.wraps = 1
		}
		t.sum += v
	}
	if t.wraps != 0 {
		panic(fault.Stop{Err: fault.New(fault.ErrOverflow, "a sum does not fit in %T; use a wider type", t.sum)})
	}
	return t.sum, true
}

type running[T any] struct {
	value   T
	started bool
}

// Extreme finds the greatest value, or else the least.
func Extreme[T cmp.Ordered](greatest bool) Reducer {
	return &reducer[running[T], T, T]{
		step: func(r *running[T], v T) {
			switch {
			case !r.started:
				*r = running[T]{v, true}
			case greatest:
				r.value = max(r.value, v)
			default:
				r.value = min(r.value, v)
			}
		},
		finish: func(r *running[T]) (T, bool) { return r.value, r.started },
	}
}

// Fold applies a user's step to each value, beginning with start.
func Fold[R, T any](start R, step func(R, T) R) Reducer {
	current := func(r *running[R]) (R, bool) {
		if r.started {
			return r.value, true
		}
		return start, true
	}
	return &reducer[running[R], T, R]{
		step: func(r *running[R], v T) {
			sofar, _ := current(r)
			*r = running[R]{step(sofar, v), true}
		},
		finish: current,
		calls:  true,
	}
}
