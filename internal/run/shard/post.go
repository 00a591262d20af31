package shard

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// post carries batches between the shards of a team, and tells when all are done.
type post struct {
	boxes []mailbox
	cores int
	// halted is set, and over closed, once some shard has stopped. The last to run out of work closes over too.
	halted atomic.Bool
	over   chan struct{}
	ending *sync.Once
	_      [128]byte // keeps what is polled off the cache line of what is written
	// working counts the shards that are at work or have batches waiting.
	working atomic.Int32
	// work is what has been done in the last few turns. If that was little, serial is set: the shards
	// only hand it back and forth, as along a chain.
	turns, work atomic.Int64
	serial      atomic.Bool
}

type mailbox struct {
	mu      sync.Mutex
	batches []*Batch
	idle    bool
	full    atomic.Bool
	wake    chan struct{}
	// taken is the last batches that were collected.
	taken []*Batch
	_     [128]byte
}

// open comes before the shards start, or start again.
func (p *post) open() {
	p.halted.Store(false)
	p.working.Store(int32(len(p.boxes)))
	p.over, p.ending, p.cores = make(chan struct{}), &sync.Once{}, runtime.GOMAXPROCS(0)
	for i := range p.boxes {
		p.boxes[i].idle, p.boxes[i].wake = false, make(chan struct{}, 1)
	}
}

func (p *post) end() { p.ending.Do(func() { close(p.over) }) }

func (p *post) halt() {
	p.halted.Store(true)
	p.end()
}

func (p *post) finished() bool { return p.working.Load() == 0 }

// turn counts a time that a shard ran out while only one other had anything to do.
func (p *post) turn() {
	const turns, leastWork = 256, 1 << 11 // for a turn to be worth its delay
	if p.turns.Add(1)%turns == 0 && p.work.Swap(0) < turns*leastWork {
		p.serial.Store(true)
	}
}

func (p *post) send(to int, b *Batch) {
	box := &p.boxes[to]
	box.mu.Lock()
	defer box.mu.Unlock()
	box.batches = append(box.batches, b)
	if box.full.Store(true); box.idle {
		box.idle = false
		p.working.Add(1)
		select {
		case box.wake <- struct{}{}:
		default:
		}
	}
}

// collect returns the batches that wait for a shard. The list is valid until the next call.
func (p *post) collect(shard int) []*Batch {
	box := &p.boxes[shard]
	if !box.full.Load() {
		return nil
	}
	clear(box.taken)
	box.mu.Lock()
	defer box.mu.Unlock()
	box.batches, box.taken = box.taken[:0], box.batches
	box.full.Store(false)
	return box.taken
}

// idle notes that a shard has run out of work, and reports whether nothing waits for it either.
func (p *post) idle(shard int) bool {
	box := &p.boxes[shard]
	box.mu.Lock()
	defer box.mu.Unlock()
	if box.idle = len(box.batches) == 0; !box.idle {
		return false
	}
	switch p.working.Add(-1) {
	case 0:
		p.end()
	case 1:
		p.turn()
	}
	return true
}

// await returns once an idle shard has batches, or the team is done or halted. It calls tick, if
// that is not nil, about every millisecond.
func (p *post) await(shard int, tick func()) {
	// Waking a parked goroutine takes longer than most waits.
	const spins = 1 << 16
	box := &p.boxes[shard]
	for i := 0; i < spins && len(p.boxes) <= p.cores && !box.full.Load() && !p.finished(); i++ {
	}
	var ticks <-chan time.Time
	if tick != nil {
		ticks = time.Tick(time.Millisecond)
	}
	for !box.full.Load() {
		select {
		case <-box.wake:
		case <-p.over:
			return
		case <-ticks:
			tick()
		}
	}
}
