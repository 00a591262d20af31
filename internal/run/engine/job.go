package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
)

// job is an entry and the feed to run it on.
type job struct {
	entry *program.Entry
	feed  exec.Feed
	done  int
	// instance is set once the job has begun, since its feed may suit one plan only.
	instance *instance
}

// run does what is left of a job.
func (st *stratum) run(j *job) {
	st.call.running = j.entry.Of
	if j.instance == nil {
		if st.idle(j.entry) {
			return
		}
		if j.instance = st.instance(j.entry); j.entry.Start == plan.Whole {
			st.feedWhole(j)
		}
	}
	st.world.Feed++
	for in := j.instance; j.done < j.feed.N; {
		var work int
		n := min(j.feed.N-j.done, in.reach)
		workers := st.sharers(in, n)
		if workers > 1 {
			// Workers cannot see each other's conclusions, so in a recursion they repeat what is redundant.
			in.pace.begin(!st.Recursive || in.fruitful() || in.slow || !in.head.Table.Sharded())
		}
		clock := in.startClock(n)
		if workers > 1 && (in.pace.shared || st.options.Eager) {
			work = st.runShared(j, n, workers)
		} else {
			work = st.runAlone(j, min(n, in.batch))
		}
		took := clock.stop()
		st.call.work += work
		in.slow = in.slow || in.Of.Calls && clock.weight == 1 && took > slowRun
		if st.stats[j.entry.Of.Source].Time += took; workers > 1 && !st.options.Eager {
			in.pace.record(work, took)
		}
	}
}

// feedWhole gives a job the feed that its plan begins with.
func (st *stratum) feedWhole(j *job) {
	first := &j.instance.plan.Ops[0]
	if first.Kind == plan.FeedTuples {
		j.feed = exec.Feed{N: 1}
		return
	}
	table := st.world.Tables[first.Rel]
	tasks := table.Tasks(nil)
	j.feed = exec.Feed{N: len(tasks), Items: tasks}
	// A few huge groups could not be shared out.
	const few = 16
	if st.options.Workers > 1 && j.entry.Rule.Laborious() && len(tasks) < few && (table.Len() >= 4*exec.BatchSize || j.entry.Of.Calls && table.Len() > 2*firstBatch) {
		*j = st.factByFact(j, len(tasks))
		j.instance = st.instance(j.entry)
	}
}

// factByFact returns a job for the next n tasks of j, which are sets of facts, with
// a task for each fact.
func (st *stratum) factByFact(j *job, n int) job {
	first := &j.instance.plan.Ops[0]
	table, uses := st.world.Tables[first.Rel], j.entry.Of.Uses
	each := job{entry: uses[slices.IndexFunc(uses, func(use *program.Use) bool { return use.Atom == first.Item })].Keys}
	for i := j.done; i < j.done+n; i++ {
		set := table.Primary.Set(j.feed.Items[i])
		if first.Kind == plan.FeedWave {
			set = table.Wave.Set(uint32(i))
		}
		each.feed = exec.Feed{N: each.feed.N + set.N, Items: table.Primary.AppendKeys(each.feed.Items, j.feed.Items[i], set)}
	}
	return each
}

// shorten makes the job that was interrupted begin again with a single fact, so that
// a Solve gets somewhere however soon it is cancelled.
func (st *stratum) shorten() {
	j := &st.wave
	if i := slices.IndexFunc(st.jobs, func(j job) bool { return j.entry != nil }); i >= 0 {
		j = &st.jobs[i]
	}
	if j.instance == nil || j.done == j.feed.N {
		return
	}
	j.instance.reach = 1
	if kind := j.instance.plan.Ops[0].Kind; kind == plan.FeedScan || kind == plan.FeedWave {
		each := st.factByFact(j, 1)
		j.done++
		st.jobs = slices.Insert(st.jobs, 0, each)
	}
}

// runAlone runs n tasks of a job on the calling goroutine, and returns the work that took.
func (st *stratum) runAlone(j *job, n int) int {
	in := j.instance
	pipeline := st.pipeline(in, 0)
	w := st.workers[0]
	w.Poll()
	before := w.Work
	if pipeline.Sink = in; !in.buffered {
		pipeline.Run(&j.feed, j.done, j.done+n)
	} else {
		pipeline.Sink = w.buffer.open(in, true)
		pipeline.Run(&j.feed, j.done, j.done+n)
		w.buffer.apply(&w.Worker)
	}
	j.done += n
	in.measure(n, w.Work-before)
	return w.Work - before
}
