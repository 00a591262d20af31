package shard

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/store"
)

// member is a shard with what it needs to run beside the others.
type member struct {
	// Shard is nil until the member's own goroutine has made it. Small things that one goroutine
	// allocates lie side by side, and two cores would fight over their cache lines.
	*Shard
	team   *Team
	number int
	// jobs is its share of the rules that do not recur.
	jobs []runner.Job
	// These are its count of work when it last sent, and when it was last charged to the solver.
	sentAt, charged int
	busy            time.Duration
	since           time.Time
	// updates and facts are copies of its ledger's, for reports of progress.
	updates, facts atomic.Int64
	// stop is what ended this call early, or nil.
	stop any
	pace
}

func (m *member) build() {
	t := m.team
	m.Shard = New(t.split, t.main.Dicts, Place{m.number, len(t.members), t.owners})
	m.wholeInputs, m.Env.Sharing, m.Env.Inflate = true, t.sharing, t.main.Inflate
	for i, part := range t.split.Plan.Parts {
		if part.Role == split.Input {
			m.Env.Tables[i] = t.main.Tables[part.Relation]
		} else if i < len(t.grids) {
			m.Env.Tables[i].Share(t.grids[i])
		}
	}
}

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
	if m.Shard == nil {
		m.build()
	}
	m.Env.Options, m.Env.Context = t.budget, halting{t.main.Context, &t.post.halted}
	if m.Env.Worker().OnPoll = nil; m.number == 0 && t.main.Worker().OnPoll != nil {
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

// start takes the shard's share of the facts that the stratum has so far, and of those that wait.
func (m *member) start() {
	t := m.team
	m.eachGiven(func(part, original int) {
		t.main.Tables[original].EachBatch(func(b *store.Batch) {
			if mine := m.own(part, b); mine.N > 0 {
				m.Load(part, mine)
			}
		})
	})
	m.open()
	if m.run.Between, m.run.Wait, m.run.SlowStart = m.between, m.wait, t.paced(); t.waiting == nil {
		m.run.QueueFacts()
	} else {
		m.run.Expect()
		m.eachGiven(func(part, original int) {
			m.run.QueueKeys(m.place(part), m.own(part, &t.waiting[slices.Index(t.of.Relations(), original)]))
		})
	}
	for _, job := range m.jobs {
		m.run.Queue(job)
	}
	m.jobs = nil
}

// eachGiven visits the parts that begin with facts of the stratum. Copies are otherwise made from those that wait.
func (m *member) eachGiven(visit func(part, original int)) {
	for n, part := range m.split.Plan.Parts {
		if part.Role == split.Owned || part.Role == split.Copied && m.team.waiting != nil {
			visit(n, part.Relation)
		}
	}
}

// between keeps the shards in step: what arrives late has to be worked through a second time.
func (m *member) between() {
	const sendEvery = 1 << 11 // of work, some microseconds
	t := m.team
	if m.Env.Work()-m.sentAt < int(min(sendEvery, m.measure()%inWaves/64)) {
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
	m.team.post.work.Add(int64(m.Env.Work() - m.sentAt))
	m.sentAt = m.Env.Work()
	m.updates.Store(int64(m.Env.Updates))
	m.facts.Store(int64(m.Env.Facts))
	m.Give(m.team.post.send)
	if m.run.SlowStart {
		m.giveWayIfDeep()
	}
}

// giveWayIfDeep stops the team on a deep graph, where one worker that sweeps it in order beats any number that go in rounds.
func (m *member) giveWayIfDeep() {
	const deep = 12
	if n, _ := schedule.Revisits(m.run.Scheduler()); n >= deep {
		panic(exec.Pause{Err: errSerial})
	}
}

func (m *member) receive() {
	for _, b := range m.team.post.collect(m.number) {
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
	if p.idle(m.number) {
		m.rest(func() { p.await(m.number, m.Env.Worker().OnPoll) })
	}
	switch {
	case p.finished():
		return false
	case p.serial.Load():
		panic(exec.Pause{Err: errSerial})
	case !p.boxes[m.number].full.Load():
		panic(exec.Pause{Err: errHalted})
	}
	m.catchUp()
	m.receive()
	return true
}
