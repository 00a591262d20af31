package exec

// Attempt is the state of a long step that cannot keep its place. It gives way to a
// cancellation once, and the next time runs to its end, or a caller who solves in short
// slices would never get past it.
type Attempt struct{ begun bool }

// Begin returns the function for the step to call every so often.
func (a *Attempt) Begin(w *Worker) (poll func()) {
	if a.begun {
		return func() {}
	}
	a.begun = true
	return w.Poll
}

// End notes that the step has finished.
func (a *Attempt) End() { a.begun = false }
