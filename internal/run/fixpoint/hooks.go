package fixpoint

import (
	"math"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/store"
)

// Hooks make a run one of several. Each may be zero.
type Hooks struct {
	Router  Router
	Watcher Watcher
	// Between is called after each batch, and may add work.
	Between func()
	// Wait is called when there is nothing to do, and reports whether it has added some.
	Wait func() bool
	// SlowStart keeps the first waves small. What they lead to comes back some waves later, and so does all that follows from it.
	SlowStart bool
}

// Watcher follows a run that shards may take over.
type Watcher interface {
	// Look is called after each wave, and after each batch before the waves. It may stop the run.
	Look()
	// MaySplit reports whether it is worth keeping tasks small for that.
	MaySplit() bool
}

// Router sees each batch of conclusions before it is stored.
type Router interface {
	// Route takes those that belong elsewhere, and returns the rest.
	Route(rule *program.Rule, out *exec.Output) *exec.Output
}

func (r *Run) endBatch() {
	if r.env.Worker().Poll(); r.env.GiveWay != nil {
		r.env.GiveWay()
	}
	if r.Between != nil {
		r.Between()
	} else if r.Watcher != nil && !r.InWaves() {
		r.Watcher.Look()
	}
}

func (r *Run) wait() bool {
	if r.Wait == nil {
		return false
	}
	r.env.StopClock()
	return r.Wait()
}

// Receive stores and queues conclusions that a rule has reached elsewhere.
func (r *Run) Receive(rule *program.Rule, b *store.Batch) {
	running, w := r.env.Running, r.env.Worker()
	r.env.Running, r.received = rule, exec.Output{Batch: *b}
	w.Count(&r.received)
	(&sink{env: r.env, rule: rule, Writer: r.writer(rule.At)}).store(w, &r.received)
	r.env.Running, r.received = running, exec.Output{}
	if r.wrote(rule.At); r.scheduler != nil {
		r.scheduler.Resume(nil) // what arrives late is no sign that best-first is going wrong
	}
}

// Store is Receive for facts that count towards nothing.
func (r *Run) Store(at int, b *store.Batch) {
	w := r.writer(at)
	w.PutAll(b, &r.env.Worker().Scratch, math.MaxInt)
	r.wrote(at)
}

// Waiting counts the tasks that are known to be left, and estimates their work.
func (r *Run) Waiting() (tasks, work int) {
	for i := r.next; i < len(r.jobs); i++ {
		j := &r.jobs[i]
		left, cost := j.Feed.N-j.Done, 1
		if j.Instance != nil {
			cost = max(1, j.Instance.Cost)
		}
		tasks, work = tasks+left, work+left*cost
	}
	for at := 0; r.of.Recursive && at < r.of.Own; at++ {
		left := r.targets[at].delta.Len() + schedule.Queued(r.scheduler)/r.of.Own
		for _, e := range r.of.Waves[at] {
			if in := r.env.Planned(e); in != nil {
				work += left * in.Cost
			}
		}
		tasks, work = tasks+left, work+left
	}
	return tasks, work
}

// InWaves reports whether the jobs that go before the waves are done.
func (r *Run) InWaves() bool { return r.next == len(r.jobs) }

// Drain empties the queues of a run that its watcher has stopped in the waves, for others to go on from there.
// It returns the keys of each relation's waiting facts.
func (r *Run) Drain() (waiting []store.Batch) {
	r.scheduler.Recall()
	for _, t := range r.targets {
		waiting = append(waiting, t.delta.Drain())
	}
	return waiting
}

// QueueKeys queues stored facts. None of the relation's may have been queued in another way.
func (r *Run) QueueKeys(at int, keys *store.Batch) {
	if w := r.writer(at); w.Delta != nil {
		w.Delta.QueueKeys(keys, &r.env.Worker().Scratch)
	}
	r.wrote(at)
}
