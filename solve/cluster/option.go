package cluster

import (
	"math"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/fpop/fpop/solve/cluster/internal/flow"
)

// An Option is a setting for [New]. Each says which process's value counts.
type Option struct{ set func(*settings) }

type settings struct {
	shards, slots    int
	broadcast, cache int64
	timeout          time.Duration
}

func configure(options []Option) (settings, error) {
	s := settings{shards: 16, slots: runtime.GOMAXPROCS(0), broadcast: 1 << 20, cache: math.MaxInt64, timeout: 15 * time.Second}
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		s.cache = limit / 2
	}
	for _, option := range options {
		if option.set != nil {
			option.set(&s)
		}
	}
	switch {
	case s.shards < 1 || s.shards > flow.MaxShards:
		return s, invalid("Shards is %d; give from 1 to %d", s.shards, flow.MaxShards)
	case s.slots < 1:
		return s, invalid("Slots is %d; give at least 1", s.slots)
	case s.broadcast < 0:
		return s, invalid("Broadcast is %d; give 0 for none, or math.MaxInt64 for no limit", s.broadcast)
	case s.cache < 0:
		return s, invalid("Cache is %d; give 0 for none, or math.MaxInt64 for no limit", s.cache)
	case s.timeout < time.Second:
		return s, invalid("Timeout is %v; give at least a second", s.timeout)
	}
	return s, nil
}

// Shards sets into how many parts [Run.Load] divides the facts, from 1 to 1,024; the default is 16. All loads
// of a run must agree. Have a few for each slot, and so many that a worker has memory for one in each slot.
func Shards(n int) Option { return Option{func(s *settings) { s.shards = n }} }

// Broadcast sets the most facts that a finished relation may have for [Run.Solve] to give all of them to
// every shard. A larger one is split by the column that it is joined on, where the rules allow.
// The default is 1,048,576, and 0 splits all that can be split.
func Broadcast(facts int64) Option { return Option{func(s *settings) { s.broadcast = facts }} }

// Timeout sets how long [Run.Solve] lets a worker be silent before its steps go to others. It is no
// limit on a step. The default is 15 seconds, and the least is one.
func Timeout(d time.Duration) Option { return Option{func(s *settings) { s.timeout = d }} }

// Slots sets how many shards [Cluster.Work] solves at once, each on one core. The default is GOMAXPROCS.
func Slots(n int) Option { return Option{func(s *settings) { s.slots = n }} }

// Cache sets the bytes of shards that [Cluster.Work] keeps between their steps. One that does not fit is
// rebuilt from the bucket, as all are with 0. The default is half of GOMEMLIMIT, or without that, no limit.
func Cache(bytes int64) Option { return Option{func(s *settings) { s.cache = bytes }} }
