package engine

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/exec"
	"github.com/fpop/fpop/internal/fault"
	"github.com/fpop/fpop/internal/store"
)

// Work is counted in bindings, which take a few nanoseconds each. Waking a
// goroutine takes tens of microseconds, hence leastShared. A slice ends at
// about mostShared, so that its conclusions are still in cache when stored.
const (
	leastShared = 1 << 15
	mostShared  = 1 << 18
)

// worker is what one goroutine needs. Worker 0 is the caller of Solve; the
// others exist only within a slice, so none can outlive Solve.
type worker struct {
	exec.Worker
	buffer buffer
	writer store.Writer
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
	if w.buffer.large() {
		w.buffer, w.Scratch = buffer{}, store.Scratch{}
	}
}

func (s *Solver) mayShare() bool { return s.options.Workers > 1 && s.proofs == nil }

// waveSize returns how many tasks to take from a frontier. Few is better, as
// more changes meet in the tasks that still wait, unless workers can share them.
func (st *stratum) waveSize(at int) int {
	size := exec.BatchSize
	for _, e := range st.Waves[at] {
		if in := st.instances[e.Number]; in != nil && st.mayShare() && in.pace.wantsSharing() {
			size = max(size, mostShared/max(8, in.cost))
		}
	}
	return max(1, min(size, st.allowance()))
}

// sharedSlice returns how many of the remaining tasks to share out, or 0.
func (s *Solver) sharedSlice(in *instance, remaining int) int {
	if s.options.AlwaysShare && s.mayShare() && !in.Deferred && !in.buffered {
		return remaining
	}
	if !s.mayShare() || in.cost == 0 || remaining < max(2, leastShared/in.cost) || in.Deferred || in.buffered || !in.pace.wantsSharing() {
		return 0
	}
	return min(remaining, max(2*s.options.Workers, 2*mostShared/in.cost))
}

// runShared runs n tasks of a job on all workers. While they join, nothing is
// written; then their conclusions are stored, by shard where the table allows.
func (st *stratum) runShared(j *job, n int) {
	in, began := j.instance, time.Now()
	workers := min(st.options.Workers, n, n*in.cost/(leastShared/4)+1)
	if st.options.AlwaysShare {
		workers = st.options.Workers
	}
	for i := range workers {
		st.pipeline(in, i).Sink = st.workers[i].buffer.open(in)
		st.workers[i].Work = 0
	}
	var next atomic.Int64
	batch := max(1, min(in.batch, n/(4*workers)))
	st.together(workers, func(i int) {
		for from := int(next.Add(1)-1) * batch; from < n; from = int(next.Add(1)-1) * batch {
			st.workers[i].Poll()
			in.pipelines[i].Run(&j.feed, j.done+from, j.done+min(n, from+batch))
		}
	})
	work := 0
	for _, w := range st.workers[:workers] {
		work += w.Work
	}
	st.storeShared(in, st.workers[:workers])
	j.done += n
	in.measure(n, work)
	in.pace.shared(work, time.Since(began))
}

func (st *stratum) storeShared(in *instance, workers []*worker) {
	table, conclusions, entries := in.head.Table, 0, 0
	for _, w := range workers {
		conclusions, entries = conclusions+w.buffer.conclusions, entries+w.buffer.out.N
	}
	if !table.Sharded() || !in.inBulk(conclusions) || entries+conclusions/32 < leastShared/16 && !st.options.AlwaysShare {
		for _, w := range workers {
			w.buffer.apply(&workers[0].Worker)
		}
		return
	}
	groups := make([][]uint32, len(workers))
	for i, w := range workers {
		in.fired(w.buffer.firings)
		groups[i] = table.OpenGroups(&w.buffer.out.Batch, &w.Scratch)
	}
	st.together(len(workers), func(me int) {
		for i, w := range workers {
			table.PutShare(&w.buffer.out.Batch, groups[i], &workers[me].writer, uint32(me), uint32(len(workers)))
		}
	})
	for _, w := range workers {
		added := table.Commit(&w.writer)
		in.updated(added, added)
	}
}

var errExited = errors.New("a function ended its goroutine with runtime.Goexit")

// together calls f on n workers and waits for them all. If any panics, the rest
// stop at their next poll, and the first panic goes on from here.
func (s *Solver) together(n int, f func(worker int)) {
	var wait sync.WaitGroup
	var failure any
	work := func(i int) {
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
	}
	s.world.Shared = true
	func() {
		defer func() {
			wait.Wait()
			s.world.Shared = false
			s.world.Abort.Store(false)
		}()
		for i := 1; i < n; i++ {
			wait.Go(func() { work(i) })
		}
		work(0)
	}()
	if failure != nil {
		panic(failure)
	}
}

// pace decides whether sharing an instance's work pays.
type pace struct{}

func (p *pace) wantsSharing() bool                  { return true }
func (p *pace) shared(work int, took time.Duration) {}
