package exec

// Attempt is the state of a long step that cannot keep its place. It gives way to a
// cancellation once, and the next time runs to its end, or a caller who solves in short
// slices would never get past it.
type Attempt struct{ begun bool }

// Begin reports whether the step should poll this time.
func (a *Attempt) Begin() (polls bool) {
	polls, a.begun = !a.begun, true
	return polls
}

// End notes that the step has finished.
func (a *Attempt) End() { a.begun = false }
