package engine

import (
	"errors"
	"sync/atomic"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// Work is counted in bindings, which take a few nanoseconds each.
const (
	// leastSolve is the work that a Solve does before it starts any goroutine.
	leastSolve = 1 << 19
	// leastShare is worth handing to a helper that is waiting for it.
	leastShare = 1 << 10
	// mostShared ends a slice, so that its conclusions are still in cache when stored.
	mostShared = 1 << 16
)

// worker is what one goroutine needs. Worker 0 is the caller of Solve.
type worker struct {
	exec.Worker
	buffer buffer
	relay  relay
	writer store.Writer
	_      [128]byte // keeps workers off each other's cache lines
}

func (s *Solver) worker(i int) *worker {
	for len(s.workers) <= i {
		w := &worker{Worker: exec.Worker{World: &s.world}}
		if w.writer.Scratch = &w.Scratch; len(s.workers) == 0 && s.options.Progress != nil {
			w.OnPoll = s.tellProgress
		}
		s.workers = append(s.workers, w)
	}
	return s.workers[i]
}

func (w *worker) rest() {
	if w.buffer.large() || w.relay.spare.large() {
		w.buffer, w.relay.spare, w.Scratch = buffer{}, buffer{}, store.Scratch{}
	}
}

// waveSize returns how many tasks to take from a frontier. Few is better, as
// more changes meet in the tasks that still wait, unless workers can share them.
func (st *stratum) waveSize(at int) int {
	size := firstBatch
	for _, e := range st.Waves[at] {
		in := st.instances[e.Number]
		if in == nil {
			continue
		}
		size = max(size, in.batch)
		if workers := st.sharers(in, 1<<20); workers > 1 && in.pace.shared {
			size = max(size, min(workers*min(4*exec.BatchSize, 32*leastShare/max(1, in.cost)), st.own(at).Table.Harmless()))
		}
	}
	return max(1, min(size, st.allowance()))
}

// sharers returns how many workers the given number of tasks could keep busy.
func (s *Solver) sharers(in *instance, tasks int) int {
	switch {
	case s.options.Workers == 1 || s.proofs != nil || in.Deferred || in.buffered:
		return 1
	case s.options.Eager:
		return s.options.Workers
	case in.slow:
		return min(s.options.Workers, tasks)
	case s.call.work < leastSolve:
		return 1
	}
	return max(1, int(min(int64(min(s.options.Workers, tasks)), int64(tasks)*int64(in.cost)/leastShare)))
}

// runShared runs up to n tasks of a job on several workers, and returns the work that
// took. Unless it is a [relay], nothing is written while they join; then their conclusions
// are stored, by shard where the table allows.
func (st *stratum) runShared(j *job, n, workers int) (work int) {
	in := j.instance
	relays, slice := st.relays(in), mostShared/max(32, in.cost)
	if relays {
		slice *= 16
	}
	n = min(n, max(2*workers, slice))
	for i := range workers {
		st.pipeline(in, i).Sink = st.workers[i].buffer.open(in, !relays)
		st.workers[i].Work = 0
		st.workers[i].relay.full.Store(false)
	}
	if relays {
		in.pipelines[0].Sink = in
	}
	// Each begins with a stretch of its own, where its cache is likely to be warm,
	// and then helps with the others.
	batch := max(1, min(in.batch, n/(2*workers)+1))
	claimed, stretch := make([]atomic.Int64, workers), (n+workers-1)/workers
	st.together(workers, func(me int) {
		for i := range workers {
			owner := (me + i) % workers
			start, end := j.done+owner*stretch, j.done+min(n, (owner+1)*stretch)
			for {
				from := start + int(claimed[owner].Add(int64(batch))) - batch
				if from >= end {
					break
				}
				st.workers[me].Poll()
				if in.pipelines[me].Run(&j.feed, from, min(end, from+batch)); relays && me == 0 {
					collect(st.workers[:workers])
				} else if relays {
					st.workers[me].handOver()
				}
			}
		}
	})
	for _, w := range st.workers[:workers] {
		work += w.Work
	}
	collect(st.workers[:workers])
	st.storeShared(in, st.workers[:workers])
	j.done += n
	in.measure(n, work)
	return work
}

func (st *stratum) storeShared(in *instance, workers []*worker) {
	table, conclusions, entries := in.head.Table, 0, 0
	for _, w := range workers {
		conclusions, entries = conclusions+w.buffer.conclusions, entries+w.buffer.out.N
	}
	if !table.Sharded() || !workers[0].buffer.sifts || !in.inBulk(conclusions) || entries+conclusions/32 < leastShare/16 && !st.options.Eager {
		for _, w := range workers {
			w.buffer.apply(&workers[0].Worker)
		}
		return
	}
	for _, w := range workers {
		in.fired(w.buffer.firings)
		table.OpenGroups(&w.buffer.out.Batch, w.buffer.groups, &w.Scratch)
	}
	st.together(len(workers), func(me int) {
		for _, w := range workers {
			table.PutShare(&w.buffer.out.Batch, w.buffer.groups, &workers[me].writer, uint32(me), uint32(len(workers)))
		}
	})
	for _, w := range workers {
		added := table.Commit(&w.writer)
		in.updated(added, added)
	}
}

var errExited = errors.New("a function ended its goroutine with runtime.Goexit")

// together calls f for n workers and waits for them all. If any panics, the rest
// stop at their next poll, and the first panic goes on from here.
func (s *Solver) together(n int, f func(worker int)) {
	var failure any
	s.world.Shared = true
	defer func() {
		s.world.Shared = false
		s.world.Abort.Store(false)
	}()
	s.crew.Run(n, func(i int) {
		returned := false
		defer func() {
			if cause := recover(); !returned && !s.world.Abort.Swap(true) {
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
