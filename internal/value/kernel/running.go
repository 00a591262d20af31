package kernel

import "github.com/fpop/fpop/internal/value/vec"

// Running is an aggregate of numbered groups that values can leave as well as join.
type Running interface {
	// Add puts values[i] in group groups[i], and Remove takes it out of there.
	Add(groups []uint32, values vec.Vec)
	Remove(groups []uint32, values vec.Vec)
	// Result sets out[0] to the value of a group, and reports whether it has one.
	Result(group uint32, out vec.Vec) bool
	// Clear empties a group.
	Clear(group uint32)
	Bytes() int
}

// running undoes a step by its inverse.
type running[S, T, R any] struct {
	states     []S
	step, undo func(state *S, v T)
	finish     func(state *S) (R, bool)
}

func (r *running[S, T, R]) of(group uint32) *S {
	if int(group) >= len(r.states) {
		r.states = vec.Resize(r.states, int(group)+1)
	}
	return &r.states[group]
}

func (r *running[S, T, R]) Add(groups []uint32, values vec.Vec) {
	for i, v := range vec.Values[T](values)[:len(groups)] {
		r.step(r.of(groups[i]), v)
	}
}

func (r *running[S, T, R]) Remove(groups []uint32, values vec.Vec) {
	for i, v := range vec.Values[T](values)[:len(groups)] {
		r.undo(r.of(groups[i]), v)
	}
}

func (r *running[S, T, R]) Result(group uint32, out vec.Vec) (ok bool) {
	vec.Sized[R](out, 1)[0], ok = r.finish(r.of(group))
	return ok
}

func (r *running[S, T, R]) Clear(group uint32) { *r.of(group) = *new(S) }

func (r *running[S, T, R]) Bytes() int { return (&vec.Of[S]{V: r.states}).Bytes() }
