package kernel

import (
	"cmp"

	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/value/priority"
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
	// Running returns an empty aggregate of the same kind that values can leave, or nil if there is none.
	Running() Running
}

// reducer keeps a state S for each group of values T, and makes an R of it.
type reducer[S, T, R any] struct {
	states  []S
	step    func(state *S, v T)
	finish  func(state *S) (R, bool)
	calls   bool // step is the user's, and may be slow
	running func() Running
}

// invertible returns a reducer whose steps can be undone.
func invertible[S, T, R any](step, undo func(*S, T), finish func(*S) (R, bool)) Reducer {
	return &reducer[S, T, R]{step: step, finish: finish, running: func() Running { return &running[S, T, R]{step: step, undo: undo, finish: finish} }}
}

func (r *reducer[S, T, R]) Running() Running {
	if r.running == nil {
		return nil
	}
	return r.running()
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
	return invertible(func(n *uint64, _ struct{}) { *n++ }, func(n *uint64, _ struct{}) { *n-- }, func(n *uint64) (N, bool) {
		if N(*n) < 0 || uint64(N(*n)) != *n {
			panic(fault.Stop{Err: fault.New(fault.ErrOverflow, "a count of %d does not fit in %T; use a wider type", *n, N(0))})
		}
		return N(*n), true
	})
}

type partial[T any] struct {
	value   T
	started bool
}

// Extreme finds the greatest value, or else the least.
func Extreme[T cmp.Ordered](greatest bool) Reducer {
	return &reducer[partial[T], T, T]{
		step: func(r *partial[T], v T) {
			switch {
			case !r.started:
				*r = partial[T]{v, true}
			case greatest:
				r.value = max(r.value, v)
			default:
				r.value = min(r.value, v)
			}
		},
		finish: func(r *partial[T]) (T, bool) { return r.value, r.started },
		running: func() Running {
			// NaN comes first either way, as it does for min and max.
			return priority.By(func(a, b T) int {
				if greatest && a == a && b == b { //nolint:gocritic // false of NaN
					a, b = b, a
				}
				return cmp.Compare(a, b)
			}).NewMultisets()
		},
	}
}

// Fold applies a user's step to each value, beginning with start.
func Fold[R, T any](start R, step func(R, T) R) Reducer {
	current := func(r *partial[R]) (R, bool) {
		if r.started {
			return r.value, true
		}
		return start, true
	}
	return &reducer[partial[R], T, R]{
		step: func(r *partial[R], v T) {
			sofar, _ := current(r)
			*r = partial[R]{step(sofar, v), true}
		},
		finish: current,
		calls:  true,
	}
}
