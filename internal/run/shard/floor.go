package shard

import (
	"sync"
	"sync/atomic"

	"github.com/fpop/fpop/internal/run/exec"
)

// floor lets one shard at a time change what all of them read, as when an index of a finished
// table is made searchable. Each holds a share of it while at work.
type floor struct {
	lock   sync.RWMutex
	_      [128]byte // keeps what is polled off the cache line of what is written
	wanted atomic.Int32
}

// sharing returns what the holders of the floor need. Minting says that they may add to dictionaries.
func (f *floor) sharing(minting bool) exec.Sharing {
	sharing := exec.Sharing{Exclusive: f.exclusively, GiveWay: f.giveWay}
	if minting {
		sharing.Minting = &sync.RWMutex{}
	}
	return sharing
}

func (f *floor) enter() { f.lock.RLock() }
func (f *floor) leave() { f.lock.RUnlock() }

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
