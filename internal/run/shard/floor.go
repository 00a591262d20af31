package shard

import (
	"sync"
	"sync/atomic"
)

// floor lets one shard at a time change what all of them read, as when an index of a finished
// table is made searchable. Each holds a share of it while at work.
type floor struct {
	lock   sync.RWMutex
	_      [128]byte // keeps what is polled off the cache line of what is written
	wanted atomic.Int32
}

func (f *floor) enter() { f.lock.RLock() }
func (f *floor) leave() { f.lock.RUnlock() }

// giveWay is called between batches.
func (f *floor) giveWay() {
	if f.wanted.Load() > 0 {
		f.leave()
		f.enter()
	}
}

func (f *floor) exclusively(change func()) {
	f.wanted.Add(1)
	f.leave()
	f.lock.Lock()
	defer func() {
		f.wanted.Add(-1)
		f.lock.Unlock()
		f.enter()
	}()
	change()
}
