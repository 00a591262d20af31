// Package crew runs the parts of a job on several goroutines, with so little delay
// that a job of a few microseconds is worth sharing.
//
// Waking a parked goroutine takes longer than such a job, so helpers spin for a
// while between jobs. The caller never waits for one that has not begun: it does
// that part itself.
package crew

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// patience is how long a helper spins before it parks: a few times the cost of waking.
const patience = 300 * time.Microsecond

const (
	idle int32 = iota
	offered
	working
	dismissed
)

// Crew is a caller and its helpers. The zero value has none yet.
type Crew struct {
	seats   []*seat
	part    func(int)
	present sync.WaitGroup
}

type seat struct {
	state  atomic.Int32
	parked atomic.Bool
	wake   chan struct{}
	_      [128]byte // keeps each seat on a cache line of its own
}

// Run calls part with 0 to n-1 and waits for them all. Part 0 runs on the calling
// goroutine. No part may panic.
func (c *Crew) Run(n int, part func(int)) {
	for len(c.seats) < n-1 {
		s, i := &seat{wake: make(chan struct{}, 1)}, len(c.seats)+1
		c.seats = append(c.seats, s)
		c.present.Go(func() {
			for s.await() {
				c.claim(s, i)
			}
		})
	}
	c.part = part
	seats := c.seats[:n-1]
	for _, s := range seats {
		s.tell(offered)
	}
	// Deferred, in case a part ends this goroutine.
	defer func() {
		for _, s := range seats {
			s.state.CompareAndSwap(offered, idle)
			for spins := 1; s.state.Load() != idle; spins++ {
				relax(spins)
			}
		}
	}()
	part(0)
	for i, s := range seats {
		c.claim(s, i+1)
	}
}

func (c *Crew) claim(s *seat, i int) {
	if s.state.CompareAndSwap(offered, working) {
		defer s.state.Store(idle)
		c.part(i)
	}
}

// Dismiss ends the helpers and waits for them.
func (c *Crew) Dismiss() {
	for _, s := range c.seats {
		s.tell(dismissed)
	}
	c.present.Wait()
	c.seats, c.part = nil, nil
}

func (s *seat) tell(state int32) {
	if s.state.Store(state); s.parked.Load() && s.parked.Swap(false) {
		s.wake <- struct{}{}
	}
}

func (s *seat) called() bool {
	state := s.state.Load()
	return state == offered || state == dismissed
}

// await returns once a part is offered, or false once the helper is dismissed.
func (s *seat) await() bool {
	var since time.Time
	for spins := 1; !s.called(); spins++ {
		switch {
		case !relax(spins):
		case since.IsZero():
			since = time.Now()
		case time.Since(since) > patience:
			// A call that came before parked was set has sent nothing.
			if s.parked.Store(true); !s.called() || !s.parked.Swap(false) {
				<-s.wake
			}
			since = time.Time{}
		}
	}
	return s.state.Load() != dismissed
}

// relax now and then lets another goroutine have the processor, and reports whether it did.
func relax(spins int) bool {
	const between = 1 << 13
	if spins%between == 0 {
		runtime.Gosched()
	}
	return spins%between == 0
}
