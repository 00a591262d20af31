package store

import "github.com/fpop/fpop/internal/value/vec"

// Log is the changes to a table since the last finished Solve, in segments. A reader
// remembers the number of the first segment that it has not read.
type Log struct {
	shape *Shape
	// opened is told the number of each segment as that begins.
	opened   func(segment int)
	segments []segment
	// writing says that the last segment is unread, and may be added to.
	writing bool
}

type segment struct {
	Change
	net bool
}

// NewLog returns an empty log.
func NewLog(shape *Shape, opened func(segment int)) *Log { return &Log{shape: shape, opened: opened} }

// last returns the segment to add to.
func (l *Log) last() *segment {
	if !l.writing {
		l.segments, l.writing = vec.Resize(l.segments, len(l.segments)+1), true
		l.opened(len(l.segments) - 1)
	}
	return &l.segments[len(l.segments)-1]
}

func (l *Log) added(f Fact) {
	if l != nil {
		l.last().Plus.Add(f)
	}
}

func (l *Log) removed(f Fact) {
	if l != nil {
		l.last().Minus.Add(f)
	}
}

// append adds a net change as a segment of its own.
func (l *Log) append(c Change) {
	if c.Len() > 0 {
		l.Seal()
		*l.last(), l.writing = segment{c, true}, false
	}
}

// Seal ends the last segment. The log may be nil.
func (l *Log) Seal() {
	if l != nil {
		l.writing = false
	}
}

// Tail returns the number of the segment that the next change will be in. The log may be nil.
func (l *Log) Tail() int {
	if l == nil {
		return 0
	}
	if l.writing {
		return len(l.segments) - 1
	}
	return len(l.segments)
}

// Read seals the log, and returns the net change from the given segment on.
func (l *Log) Read(from int) Change {
	if l.Seal(); len(l.segments) != from+1 {
		return l.Since(from)
	}
	s := &l.segments[from]
	if !s.net && s.Plus.Len() > 0 && s.Minus.Len() > 0 {
		s.Change = l.shape.Net(s.Change)
	}
	s.net = true
	return s.Change
}

// Since is Read for any number of goroutines at once. It leaves the log as it is.
func (l *Log) Since(from int) Change {
	if len(l.segments) == from+1 && l.segments[from].net {
		return l.segments[from].Change
	}
	if len(l.segments) == from {
		return Change{}
	}
	var changes []Change
	for _, s := range l.segments[from:] {
		changes = append(changes, s.Change)
	}
	return l.shape.Net(changes...)
}

// Removals counts the facts removed from the given segment on, even those that came back.
func (l *Log) Removals(from int) (n int) {
	for i := from; i < len(l.segments); i++ {
		n += l.segments[i].Minus.Len()
	}
	return n
}

// Compact nets the last segment once it is much longer than a table of the given size, as
// it becomes when values keep improving.
func (l *Log) Compact(size int) {
	if l != nil && l.writing && l.last().Plus.N > 2*size+1024 {
		l.last().Change = l.shape.Net(l.last().Change)
	}
}

// MoveTo empties l into another log, whose memory it takes over.
func (l *Log) MoveTo(other *Log) {
	other.Clear()
	other.shape, other.segments, l.segments, l.writing = l.shape, l.segments, other.segments, false
}

// Clear removes every segment, keeping a little memory for the first.
func (l *Log) Clear() {
	if len(l.segments) > 0 {
		first := &l.segments[0]
		first.Plus.Clear()
		first.Minus.Clear()
		clear(l.segments[1:])
		first.net, l.segments = false, l.segments[:0]
	}
}

// Each visits the facts that came with 1 and those that went with -1, in no order and without cancelling any.
func (l *Log) Each(visit func(f Fact, n int)) {
	for i := range l.segments {
		for f := range l.segments[i].Plus.Each {
			visit(f, 1)
		}
		for f := range l.segments[i].Minus.Each {
			visit(f, -1)
		}
	}
}

// Bytes is about the memory in use. The log may be nil.
func (l *Log) Bytes() (n int) {
	for i := 0; l != nil && i < len(l.segments); i++ {
		n += l.segments[i].Plus.Bytes() + l.segments[i].Minus.Bytes()
	}
	return n
}

// Clone returns an independent copy that tells opened.
func (l *Log) Clone(opened func(segment int)) *Log {
	c := &Log{shape: l.shape, opened: opened, writing: l.writing}
	for _, s := range l.segments {
		c.segments = append(c.segments, segment{Change{s.Plus.Clone(), s.Minus.Clone()}, s.net})
	}
	return c
}
