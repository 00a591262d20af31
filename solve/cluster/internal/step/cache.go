package step

import (
	"maps"
	"slices"
	"sync"

	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// cache keeps shards between their steps. A step takes its shard out, so no two ever share one.
//
// Rounds visit shards in a cycle, under which evicting the least recently used would miss every time.
// So a shard that does not fit is the one that goes.
type cache struct {
	mu          sync.Mutex
	used, limit int64
	shards      map[place]*cached
}

// place is a shard of a run, in whichever execution and stratum.
type place struct {
	run   string
	shard int
}

type cached struct {
	*stage.Shard
	// round is the last in which it was advanced.
	round flow.Round
	size  int64
}

func sameStratum(a, b flow.Round) bool { return a.Execution == b.Execution && a.Stratum == b.Stratum }

// take returns the task's shard as some earlier round left it, or nil. It drops those of the run that are of no more use.
func (c *cache) take(t flow.Task) *cached {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drop(func(at place, s *cached) bool {
		movedAway := t.Holds != nil && !t.Holds.Has(at.shard) && s.round.Number < t.Number
		return at.run == t.Run && (!sameStratum(s.round, t.Round) || movedAway)
	})
	at := place{t.Run, t.Shard}
	s := c.shards[at]
	if s == nil || s.round.Number > t.Number {
		return nil
	}
	c.remove(at)
	if s.round.Number == t.Number {
		return nil // the step is run again, and this shard has already given what it had to send
	}
	return s
}

// put reports whether the shard is kept.
func (c *cache) put(shard int, s *cached) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	at := place{s.round.Run, shard}
	if old := c.shards[at]; old != nil && sameStratum(old.round, s.round) && old.round.Number >= s.round.Number {
		return true
	} else if old != nil {
		c.remove(at)
	}
	if s.size > c.limit-c.used {
		return false
	}
	c.shards[at], c.used = s, c.used+s.size
	return true
}

func (c *cache) remove(at place) {
	c.used -= c.shards[at].size
	delete(c.shards, at)
}

func (c *cache) drop(useless func(place, *cached) bool) {
	for at, s := range c.shards {
		if useless(at, s) {
			c.remove(at)
		}
	}
}

// runs returns those of which it has a shard.
func (c *cache) runs() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	runs := map[string]bool{}
	for at := range c.shards {
		runs[at.run] = true
	}
	return slices.Collect(maps.Keys(runs))
}

func (c *cache) dropRun(run string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drop(func(at place, _ *cached) bool { return at.run == run })
}
