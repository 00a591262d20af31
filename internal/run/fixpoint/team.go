package fixpoint

import (
	"errors"
	"math"
	"sync/atomic"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/run/crew"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
)

// team is the workers that share waves. Worker 0 is the caller of Solve.
type team struct {
	crew    crew.Crew
	members []*member
	trials  map[*runner.Instance]*trial
	// work is what has been done in this call of Solve.
	work int
}

type member struct {
	*exec.Worker
	buffer buffer
	share  store.Share
	// spare is the buffer that a helper is not filling, and full says that it is the caller's to store.
	spare buffer
	full  atomic.Bool
	_     [128]byte // keeps workers off each other's cache lines
}

func (e *Env) members(n int) []*member {
	for t := &e.team; len(t.members) < n; {
		w := e.Worker(len(t.members))
		t.members = append(t.members, &member{Worker: w, share: store.Share{Scratch: &w.Scratch, Limit: math.MaxInt}})
	}
	return e.team.members[:n]
}

func (t *team) rest() {
	for _, m := range t.members {
		if m.buffer.large() || m.spare.large() {
			m.buffer, m.spare, m.Scratch = buffer{}, buffer{}, store.Scratch{}
		}
	}
}

// EndCall ends the goroutines that a call of Solve has started.
func (e *Env) EndCall() {
	e.team.crew.Dismiss()
	e.team.work = 0
}

// handOver gives a helper's conclusions to the caller, if that has taken the last.
func (m *member) handOver() {
	const worthwhile = exec.BatchSize / 2
	if m.buffer.out.N >= worthwhile && !m.full.Load() {
		to := m.buffer.to
		m.spare, m.buffer = m.buffer, m.spare
		m.full.Store(true)
		m.buffer.open(to, false)
	}
}

// collect stores what the helpers have handed over.
func collect(members []*member) {
	for _, m := range members[1:] {
		if m.full.Load() {
			m.spare.apply(members[0].Worker)
			m.full.Store(false)
		}
	}
}

var errExited = errors.New("a function ended its goroutine with runtime.Goexit")

// together calls f for n workers and waits for them all. If any panics, the rest
// stop at their next poll, and the first panic goes on from here.
func (e *Env) together(n int, f func(worker int)) {
	var failure any
	e.Shared = true
	defer func() {
		e.Shared = false
		e.Abort.Store(false)
	}()
	e.team.crew.Run(n, func(i int) {
		returned := false
		defer func() {
			if cause := recover(); !returned && !e.Abort.Swap(true) {
				if failure = cause; cause == nil {
					failure = fault.Stop{Err: fault.Recovered(errExited)}
				}
			}
		}()
		f(i)
		returned = true
	})
	if failure != nil {
		panic(failure)
	}
}
