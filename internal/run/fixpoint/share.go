package fixpoint

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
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

// sizer sizes waves by what their tasks cost.
type sizer struct{ *Run }

// Round takes few tasks, as more changes then meet in those that still wait, unless workers
// can share them.
func (r sizer) Round(at int) int {
	size, delta := runner.FirstBatch, r.targets[at].delta
	for _, e := range r.of.Waves[at] {
		in := r.env.Planned(e)
		if in == nil {
			continue
		}
		size = max(size, in.Batch)
		if workers := r.sharing(in, 1<<20); workers > 1 {
			shared := workers * min(4*exec.BatchSize, 32*leastShare/max(1, in.Cost))
			if t := delta.Table; t.Kind == store.Plain && t.Keys > 1 {
				// A task whose premises are in its own wave comes round again, and so does all that follows from it.
				shared = min(shared, delta.Taken()/32)
			}
			size = max(size, shared)
		}
	}
	return max(1, min(size, r.env.allowance()))
}

// Ranked goes beyond a tie when each fact is much work. Workers then gain more from having the
// best few to share than they lose by doing some of it twice.
func (r sizer) Ranked(at, queued, last int) (limit int, ahead bool) {
	const heavy, each = 128, 16
	limit = max(1, min(8*exec.BatchSize, r.env.allowance()))
	if r.env.Workers == 1 || len(r.of.Waves[at]) == 0 {
		return limit, false
	}
	if in := r.env.Planned(r.of.Waves[at][0]); in != nil && in.Cost >= heavy {
		if few := each * r.sharing(in, limit); few > each && queued > 8*few && last <= few {
			return min(limit, few), true
		}
	}
	return limit, false
}

// sharers returns how many workers the given number of tasks could keep busy.
func (r *Run) sharers(in *runner.Instance, tasks int) int {
	switch e := r.env; {
	case e.Eager:
		return e.Workers
	case in.Slow:
		return min(e.Workers, tasks)
	case e.team.work < leastSolve:
		return 1
	default:
		return max(1, int(min(int64(min(e.Workers, tasks)), int64(tasks)*int64(in.Cost)/leastShare)))
	}
}

// sharing is sharers for an instance that is being shared, and else 1.
func (r *Run) sharing(in *runner.Instance, tasks int) int {
	if t := r.env.team.trials[in]; t != nil && t.shared {
		return r.sharers(in, tasks)
	}
	return 1
}

// splitFeed turns a scan of a few huge groups, which could not be shared out, into a task for each fact.
func (r *Run) splitFeed(j *runner.Job) {
	const few = 16
	if j.Entry.Start != plan.Whole || r.env.Workers == 1 || j.Done > 0 || j.MidBatch() || j.Feed.N >= few {
		return
	}
	first, rule := &j.Instance.Plan.Ops[0], j.Entry.Of
	table := r.env.Tables[first.Rel]
	if first.Kind != plan.FeedScan || !rule.Laborious() || table.Len() < 4*exec.BatchSize && (!rule.Calls || table.Len() <= 2*runner.FirstBatch) {
		return
	}
	var facts store.Rows
	for f := range table.Each {
		facts.Add(f)
	}
	*j = runner.OnKeys(rule.Uses[slices.IndexFunc(rule.Uses, func(use *program.Use) bool { return use.Atom == first.Item })].Keys, &facts)
	r.env.Begin(j)
}

// stepOrShare runs the next tasks of a job, on several workers if that pays. Shared work cannot
// keep its place, so a job that has been stopped in it goes on alone.
func (r *Run) stepOrShare(j *runner.Job) {
	e, in, n := r.env, j.Instance, j.Feed.N-j.Done
	workers := r.sharers(in, n)
	if workers == 1 || j.MidBatch() || r.sharingFor == j {
		e.team.work += e.Step(j, &r.sink)
		return
	}
	t := e.team.trials[in]
	if t == nil {
		if e.team.trials == nil {
			e.team.trials = map[*runner.Instance]*trial{}
		}
		// Workers cannot see each other's conclusions, so in a recursion they repeat what is redundant.
		t = newTrial(!r.of.Recursive || r.sink.fruitful() || in.Slow || !r.sink.Sharded())
		e.team.trials[in] = t
	}
	var work int
	began := time.Now()
	if t.shared || e.Eager {
		r.sharingFor = j
		work, r.sharingFor = r.share(j, n, e.members(workers)), nil
	} else {
		work = e.Step(j, &r.sink)
	}
	e.team.work += work
	t.record(work, time.Since(began))
}

// share runs up to n tasks of a job on several workers, and returns the work that took. In a
// recursion nothing is written while they join; then their conclusions are stored, by shard where
// the table allows. Outside one, if most conclusions are news, the caller stores as the helpers join.
func (r *Run) share(j *runner.Job, n int, members []*member) (work int) {
	e, in, workers := r.env, j.Instance, len(members)
	overlap, slice := !r.of.Recursive && r.sink.fruitful(), mostShared/max(32, in.Cost)
	if overlap {
		slice *= 16
	}
	n = min(n, max(2*workers, slice))
	pipelines := make([]*exec.Pipeline, workers)
	for i, m := range members {
		pipelines[i], work = e.Pipeline(in, i), work-m.Work
		if pipelines[i].Sink = m.buffer.open(&r.sink, !overlap); overlap && i == 0 {
			pipelines[i].Sink = &r.sink
		}
		m.full.Store(false)
	}
	// Each begins with a stretch of its own, where its cache is likely to be warm,
	// and then helps with the others.
	batch := max(1, min(in.Batch, n/(2*workers)+1))
	claimed, stretch := make([]atomic.Int64, workers), (n+workers-1)/workers
	e.together(workers, func(me int) {
		for i := range workers {
			owner := (me + i) % workers
			start, end := j.Done+owner*stretch, j.Done+min(n, (owner+1)*stretch)
			for {
				from := start + int(claimed[owner].Add(int64(batch))) - batch
				if from >= end {
					break
				}
				if pipelines[me].Run(&j.Feed, from, min(end, from+batch)); overlap && me == 0 {
					collect(members)
				} else if overlap {
					members[me].handOver()
				}
				members[me].Poll()
			}
		}
	})
	for _, m := range members {
		work += m.Work
	}
	collect(members)
	r.storeShared(members)
	j.Done += n
	e.Account(in, n, work)
	return work
}

func (r *Run) storeShared(members []*member) {
	to, conclusions, entries := &r.sink, 0, 0
	for _, m := range members {
		conclusions, entries = conclusions+m.buffer.conclusions, entries+m.buffer.out.N
	}
	if !to.Parallel() || !members[0].buffer.sifts || conclusions > to.allowance() || entries+conclusions/32 < leastShare/16 && !r.env.Eager {
		for _, m := range members {
			m.buffer.apply(members[0].Worker)
		}
		return
	}
	for _, m := range members {
		to.fired(m.buffer.firings)
		to.OpenGroups(&m.buffer.out.Batch, m.buffer.groups, &m.Scratch)
	}
	r.env.together(len(members), func(me int) {
		for _, m := range members {
			to.PutShare(&m.buffer.out.Batch, m.buffer.groups, &members[me].share, uint32(me), uint32(len(members)))
		}
	})
	for _, m := range members {
		added := to.Commit(&m.share)
		to.updated(added, added)
	}
}
