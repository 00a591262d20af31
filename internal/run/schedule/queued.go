package schedule

// Queued counts the tasks that a scheduler has taken from the deltas and keeps in a priority queue.
func Queued(s Scheduler) (n int) {
	switch s := s.(type) {
	case *bestFirst:
		return s.queue.Len()
	case *sequence:
		for _, part := range s.parts {
			n += Queued(part)
		}
	}
	return n
}
