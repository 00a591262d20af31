package store

// Fold replaces the log's segments by their net change. No reader may have a place in it.
func (l *Log) Fold() {
	net := l.Since(0)
	if l.segments, l.writing = nil, false; net.Len() > 0 {
		l.segments = []segment{{net, true}}
	}
}

// RemovalsIn counts the facts removed in one segment, which need not exist.
func (l *Log) RemovalsIn(segment int) int {
	if segment >= len(l.segments) {
		return 0
	}
	return l.segments[segment].Minus.Len()
}
