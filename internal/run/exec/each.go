package exec

import (
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/value/vec"
)

// spreader turns each value into one binding for each of its elements. A user's iterator
// cannot keep its place, so after a stop it begins the value again.
type spreader struct {
	*mover
	*frame
	op      *plan.Op
	in, out vec.Vec
	seen    vec.Seen
	// sent says that the batch has been passed on. Otherwise whole is how much of it is
	// from values that are done.
	sent  bool
	whole int
	polls int64 // when the value was begun
}

func (c *compiler) each(op *plan.Op, rest []plan.Op) step {
	s := &spreader{frame: c.frame(), op: op, in: c.columns[op.In[0]], out: c.output(op.Out[0])}
	s.mover = c.fork(op, rest)
	added := s.added
	s.finish = func() {
		s.worker.Retry(s.worker.Polls - s.polls)
		s.run(added)
	}
	return func(n int) {
		s.open, s.n, s.place.Done, s.sent = true, n, 0, true
		s.run(added)
	}
}

func (s *spreader) run(added func()) {
	if s.sent {
		s.whole = 0
	}
	s.cut(s.whole)
	for s.place.Done < s.n {
		s.polls = s.worker.Polls
		s.seen.Clear()
		s.op.Item.Spread(s.in, s.place.Done, s.out, added)
		s.place.Done++
		if s.whole, s.polls = len(s.at), s.worker.Polls; s.whole >= BatchSize {
			s.flush()
		}
		s.worker.Poll()
	}
	s.open = false
	s.flush()
}

// added follows each element. An aggregate must not get one twice, so there it waits for the last.
func (s *spreader) added() {
	if last := s.out.Len() - 1; s.op.Once && s.seen.Again(s.out, last) {
		s.out.Resize(last)
	} else if s.at = append(s.at, uint32(s.place.Done)); len(s.at) >= BatchSize && !s.op.Once {
		s.flush()
	}
	s.worker.Poll()
}

func (s *spreader) flush() {
	s.sent, s.worker.Work = true, s.worker.Work+len(s.at)
	s.move(s.at)
	s.cut(0)
}

func (s *spreader) cut(n int) {
	s.at, s.whole, s.sent = s.at[:n], n, false
	s.out.Resize(n)
}
