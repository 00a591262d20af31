package shard

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// halting is a context that also ends when any shard stops.
type halting struct {
	context.Context //nolint:containedctx // it is one
	halted          *atomic.Bool
}

func (h halting) Err() error {
	if h.halted.Load() {
		return errHalted
	}
	return h.Context.Err()
}

// solve is the shard's part in one call of [Team.Solve].
func (m *member) solve() {
	t := m.team
	m.Env.Context = halting{t.main.Context, &t.post.halted}
	if m.Env.Worker().OnPoll = nil; m.Number == 0 && t.main.Worker().OnPoll != nil {
		m.Env.Worker().OnPoll = m.tellProgress
	}
	m.stop, m.since = fault.Stop{Err: fault.Recovered(errExited)}, time.Now()
	t.floor.enter()
	defer func() {
		if cause := recover(); cause != nil {
			m.stop = cause
		}
		t.floor.leave()
		if m.Env.Context, m.busy = nil, m.busy+time.Since(m.since); m.stop != nil {
			t.post.halt()
		}
	}()
	if m.run == nil {
		m.start()
	}
	m.Solve()
	m.stop = nil
}

// start takes the shard's share of the facts that the stratum has so far.
func (m *member) start() {
	for at, n := range m.team.of.Relations() {
		m.expect(at)
		m.team.main.Tables[n].EachBatch(func(b *store.Batch) {
			if mine := m.own(at, b); mine.N > 0 {
				m.Load(at, mine)
			}
		})
	}
	m.open()
	m.run.Between, m.run.Wait = m.between, m.wait
	m.run.QueueFacts()
	for _, job := range m.jobs {
		m.run.Queue(job)
	}
	m.jobs = nil
}

// expect readies a table for as many groups as the shard's share of the largest input that is copied into it.
func (m *member) expect(at int) {
	most, t := 0, m.Env.Tables[at]
	for _, job := range m.jobs {
		if rule := job.Entry.Of; rule.At == at && !rule.Laborious() && len(rule.Uses) > 0 {
			most = max(most, m.Env.Tables[rule.Uses[0].Atom.Rel].Len())
		}
	}
	t.Expect(func(c int) int { return m.Env.Values(m.split.Relations[at].Dicts[c]) })
	t.ExpectGroups(most / m.Shards)
}

// between keeps the shards in step: what arrives late has to be worked through a second time.
func (m *member) between() {
	const sendEvery = 1 << 11 // of work, some microseconds
	t := m.team
	if m.Env.Work()-m.sentAt < sendEvery && !m.Env.Eager {
		return
	}
	m.send()
	if len(t.members) > t.post.cores {
		m.rest(runtime.Gosched)
	}
	m.keepPace()
	m.receive()
}

func (m *member) send() {
	m.sentAt = m.Env.Work()
	m.updates.Store(int64(m.Env.Updates))
	m.facts.Store(int64(m.Env.Facts))
	m.Give(m.team.post.send)
}

func (m *member) receive() {
	for _, b := range m.team.post.collect(m.Number) {
		m.Take(b)
	}
}

// rest stops the shard's clock, and lets others rearrange finished tables, while it calls a function.
func (m *member) rest(while func()) {
	m.busy += time.Since(m.since)
	m.team.floor.leave()
	defer func() {
		m.team.floor.enter()
		m.since = time.Now()
	}()
	while()
}

// wait returns once the shard has taken more batches, or false once there will be none.
func (m *member) wait() bool {
	p := &m.team.post
	m.send()
	m.progress.Store(resting)
	work := m.Env.Work() - m.countedAt
	if m.countedAt += work; p.idle(m.Number, work) {
		m.rest(func() { p.await(m.Number, m.Env.Worker().OnPoll) })
	}
	switch {
	case p.finished():
		return false
	case p.serial():
		panic(exec.Pause{Err: errSerial})
	case !p.boxes[m.Number].full.Load():
		panic(exec.Pause{Err: errHalted})
	}
	m.catchUp()
	m.receive()
	return true
}
