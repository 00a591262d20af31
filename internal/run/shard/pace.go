package shard

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/compile/split"
)

// pace keeps shards that exchange facts abreast. One that runs ahead goes past facts that have
// yet to arrive, and must then work through all that follows from them a second time.
// Where facts meet each other they come round many times anyway, and waiting would gain nothing.
type pace struct {
	// offset leads from the shard's count of work to its progress.
	offset int64
	waving bool
	// seen is the least progress of the others at the last look. Each look waits for another core.
	seen int64
	_    [128]byte
	// progress is the work done in jobs, or inWaves and that done in waves. After a rest it goes on from the others'.
	progress atomic.Int64
	_        [128]byte
}

const (
	inWaves = 1 << 60
	resting = 1 << 62
	// patience is how long a shard spins for another.
	patience  = time.Millisecond
	batchWork = 1 << 14
)

func (t *Team) paced() bool {
	plan := t.split.Plan
	return plan.Kind == split.Exchange && !plan.Copies()
}

// slowest returns the least progress of the other shards.
func (m *member) slowest() int64 {
	least := int64(resting)
	for _, other := range m.team.members {
		if other != m {
			least = min(least, other.progress.Load())
		}
	}
	return least
}

func (m *member) measure() int64 {
	work := int64(m.Env.Work())
	if !m.waving && m.run.InWaves() {
		m.waving, m.offset = true, inWaves-work
	}
	return work + m.offset
}

// keepPace waits while the shard is ahead by more than a batch and a small share.
func (m *member) keepPace() {
	if !m.team.paced() {
		return
	}
	progress := m.measure()
	m.progress.Store(progress)
	done := progress % inWaves
	behind := progress - done/64 - min(done/8, batchWork)
	if m.seen >= behind && m.seen != resting {
		return
	}
	if m.seen = m.slowest(); m.seen < behind {
		m.rest(func() {
			for began := time.Now(); m.slowest() < behind && !m.team.post.halted.Load(); runtime.Gosched() {
				if time.Since(began) > patience {
					time.Sleep(patience / 10) // the other may be waiting for this very core
				}
			}
		})
	}
}

// catchUp follows a rest.
func (m *member) catchUp() {
	if progress, slowest := m.measure(), m.slowest(); slowest != resting && slowest > progress {
		m.offset += slowest - progress
	}
	m.progress.Store(m.measure())
}
