package runner

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// Job is an entry and the feed to run it on, with how far it has got.
type Job struct {
	Entry *program.Entry
	Feed  exec.Feed
	Done  int
	// Within, if not nil, has facts that each conclusion worth storing is at or below.
	Within *store.Table
	// plan, if not nil, is the one that the feed of a Whole entry was made for.
	plan *plan.Plan
	// facts, if not nil, are those whose rows are to be the feed.
	facts *store.Rows
	// Instance is set once the job has begun, since its feed may suit one plan only.
	Instance *Instance
	// batch is the size of the batch under way. The worker had done work and polls before it.
	batch, work int
	polls       int64
	// moves is the sum of its tables' Moves when it was suspended.
	moves int
}

// OnKeys returns the job that runs an entry on the keys of some facts.
func OnKeys(e *program.Entry, rows *store.Rows) Job {
	return Job{Entry: e, Feed: exec.Feed{N: rows.N, Items: rows.Keys}}
}

// OnRows returns the job that runs an entry on the rows that some facts have once it begins.
func OnRows(e *program.Entry, facts store.Rows) Job { return Job{Entry: e, facts: &facts} }

// Finished reports whether every task has been run.
func (j *Job) Finished() bool { return j.Done == j.Feed.N }

// MidBatch reports whether the next step has to finish a batch that was stopped.
func (j *Job) MidBatch() bool { return j.batch > 0 }

// Rewind goes back to the start of that batch, whose pipeline is gone.
func (j *Job) Rewind() { j.batch = 0 }

// Begin readies a job that is new or suspended, and reports whether it can find anything.
func (r *Runner) Begin(j *Job) bool {
	r.Running = j.Entry.Of
	if j.batch == 0 {
		r.Feed++
	}
	if j.Instance != nil && r.moves(j.Instance) == j.moves {
		return true
	}
	if r.Restart(j); slices.ContainsFunc(j.Entry.Others, r.empty) {
		return false
	}
	if j.plan != nil {
		j.Instance = r.pinned(j.Entry, j.plan)
	} else if j.Instance = r.instance(j.Entry); j.Entry.Start == plan.Whole {
		j.Feed, j.Done = exec.Feed{N: 1}, 0
		if first := &j.Instance.Plan.Ops[0]; first.Kind != plan.FeedTuples {
			tasks := r.Tables[first.Rel].Tasks(nil)
			j.Feed = exec.Feed{N: len(tasks), Items: tasks}
		}
	} else if j.facts != nil {
		rows := r.Tables[j.Entry.Use.Atom.Rel].RowsOf(j.facts)
		j.Feed, j.Done = exec.Feed{N: len(rows), Items: rows}, min(j.Done, len(rows))
	}
	return true
}

func (r *Runner) empty(relation int) bool { return r.Tables[relation].Len() == 0 }

// Suspend notes the state of the tables that a stopped job reads. It can go on in the
// middle of a batch for as long as none of their rows has moved.
func (r *Runner) Suspend(j *Job) {
	if j.Instance != nil {
		j.moves = r.moves(j.Instance)
	}
}

// moves returns a number that changes when what an instance holds is no longer valid.
func (r *Runner) moves(in *Instance) (sum int) {
	for i, n := range in.Of.Relations {
		if in.tables[i] != r.Tables[n] || in != r.instances[in.Number] {
			return -1
		}
		sum += r.Tables[n].Moves
	}
	return sum
}

// Restart gives up the batch that a job was stopped in, to run it again.
func (r *Runner) Restart(j *Job) {
	if j.batch > 0 {
		w := r.Worker()
		w.Retry(w.Polls - j.polls)
	}
	j.Instance, j.batch = nil, 0
}

// Step runs the next batch of a job that has begun, or finishes the one that was stopped,
// and returns the work that took. The caller polls once it has dealt with the results.
func (r *Runner) Step(j *Job, sink exec.Sink) (work int) {
	in, w := j.Instance, r.Worker()
	// Reading the clock would be a tenth of the cost of a small edit.
	if r.clocked == 0 && (in.runs < exactRuns || in.Of.Calls || in.Cost*j.Feed.N >= sampleWork/8) {
		r.readClock()
	}
	if j.batch > 0 {
		in.pipeline.Sink = sink
		in.pipeline.Resume()
	} else {
		pipeline := r.pipeline(in)
		pipeline.Sink, j.batch, j.work, j.polls = sink, min(in.Batch, j.Feed.N-j.Done), w.Work, w.Polls
		pipeline.Run(&j.Feed, j.Done, j.Done+j.batch)
	}
	work = w.Work - j.work
	r.Account(in, j.batch, work)
	j.Done, j.batch, w.Grace = j.Done+j.batch, 0, 0
	return work
}

// Prepare builds what an entry needs, such as indexes, so that its first run does not have to.
func (r *Runner) Prepare(e *program.Entry) { r.pipeline(r.instance(e)) }
