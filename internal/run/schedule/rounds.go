package schedule

import (
	"slices"

	"github.com/fpop/fpop/internal/store"
)

// rounds takes the oldest tasks of each relation in turn.
type rounds struct {
	*Config
	// turns has the relations that have tasks from head on, and offered says which those are.
	turns   []int
	head    int
	offered []bool
	// recent lets the newest tasks go first. Under a directive or a widening the order matters.
	recent bool
}

func newRounds(c *Config) Scheduler {
	r := &rounds{Config: c, offered: make([]bool, c.Own), recent: len(c.Rankings)+len(c.Agendas) == 0 && c.Rankable && !c.Widens && !c.OldestFirst}
	if len(c.Deltas) == 1 && c.Deltas[0].Table.Kind == store.Merged && !c.Widens && len(c.Agendas) == 0 {
		return &survey{rounds: r, delta: c.Deltas[0]}
	}
	if r.recent && c.Linear && !slices.ContainsFunc(c.Deltas, func(d *store.Delta) bool { return !d.Table.HoldsSets() || d.Table.Keys == 1 }) {
		return &sweeps{rounds: r}
	}
	return r
}

func (r *rounds) Offer(at int) {
	if !r.offered[at] {
		r.offered[at], r.turns = true, append(r.turns, at)
	}
}

func (r *rounds) Next(w *Wave) bool {
	for r.head < len(r.turns) {
		at := r.turns[r.head]
		if r.head++; 2*r.head >= len(r.turns) {
			r.turns, r.head = r.turns[:copy(r.turns, r.turns[r.head:])], 0
		}
		d := r.Deltas[at]
		if r.offered[at] = false; d.Len() == 0 {
			continue
		}
		if r.recent && !d.Table.Chained() {
			r.start(w, at, d.TakeRecent(w.Feed.Items[:0], r.Round(at)))
		} else {
			r.start(w, at, d.Take(w.Feed.Items[:0], r.Round(at)))
		}
		if d.Len() > 0 {
			r.Offer(at)
		}
		return true
	}
	return false
}

// Final is false, since in rounds whatever waits may improve anything.
func (*rounds) Final(*Wave) bool { return false }

func (*rounds) Resume(*Goal) {}
func (*rounds) Recall()      {}
func (*rounds) Rest()        {}
