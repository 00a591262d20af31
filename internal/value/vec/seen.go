package vec

// Seen remembers values of a type that is not known to be comparable, and so has to box them.
type Seen struct{ values map[any]struct{} }

// Again adds v[i], and reports whether it was there. A value that == cannot compare never is.
func (s *Seen) Again(v Vec, i int) (again bool) {
	if s.values == nil {
		s.values = map[any]struct{}{}
	}
	defer func() { _ = recover() }()
	before := len(s.values)
	s.values[v.Box(i)] = struct{}{}
	return len(s.values) == before
}

// Clear forgets every value.
func (s *Seen) Clear() {
	const small = 64 // clearing takes as long as the map ever was
	if len(s.values) > small {
		s.values = nil
	}
	clear(s.values)
}
