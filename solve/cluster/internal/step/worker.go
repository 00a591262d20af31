// Package step is the activities: all that a worker does with rules and with the bucket.
package step

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/workflow"
	"gocloud.dev/blob"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// Worker is the state of one worker process.
type Worker struct {
	flow.Worker
	program *stage.Program
	bucket  *blob.Bucket
	common  string        // the cluster's queue
	slots   chan struct{} // has an element for each step that is running
	cache   cache
}

// NewWorker returns a worker that runs so many steps at once, and keeps so many bytes of shards between them.
func NewWorker(p *stage.Program, bucket *blob.Bucket, queue string, slots int, bytes int64) *Worker {
	return &Worker{
		Worker: flow.Worker{Queue: queue + "@" + catalog.NewID(), Slots: slots}, program: p, bucket: bucket, common: queue,
		slots: make(chan struct{}, slots), cache: cache{limit: bytes, shards: map[place]*cached{}},
	}
}

// Registry is a Temporal worker, or the SDK's test environment.
type Registry interface {
	RegisterWorkflowWithOptions(any, workflow.RegisterOptions)
	RegisterActivityWithOptions(any, activity.RegisterOptions)
}

// Register adds the workflow and its activities.
func (w *Worker) Register(r Registry) {
	r.RegisterWorkflowWithOptions(flow.Solve, workflow.RegisterOptions{Name: flow.Workflow})
	w.RegisterStep(r)
	r.RegisterActivityWithOptions(w.answerRoll, activity.RegisterOptions{Name: flow.RollCall})
	r.RegisterActivityWithOptions(w.prepare, activity.RegisterOptions{Name: flow.Prepare})
	r.RegisterActivityWithOptions(w.commit, activity.RegisterOptions{Name: flow.Commit})
	r.RegisterActivityWithOptions(w.conclude, activity.RegisterOptions{Name: flow.Conclude})
}

// RegisterStep adds the only activity that goes to a worker's own queue.
func (w *Worker) RegisterStep(r Registry) {
	r.RegisterActivityWithOptions(w.Step, activity.RegisterOptions{Name: flow.Step})
}

func (w *Worker) answerRoll(context.Context) (flow.Worker, error) { return w.Worker, nil }

// Sweep drops the shards of the runs whose workflows have ended, as a failed one cannot say so itself.
func (w *Worker) Sweep(ended func(workflowID string) bool) {
	for _, run := range w.cache.runs() {
		if ended(catalog.Open(w.bucket, w.common, run).ID) {
			w.cache.dropRun(run)
		}
	}
}

// Close waits for the steps that are running. Their contexts must have ended.
func (w *Worker) Close() {
	for range w.Slots {
		w.slots <- struct{}{}
	}
}

// open returns the catalog of a job's run, if the job is for this program.
func (w *Worker) open(job flow.Job) (catalog.Run, error) {
	if job.Rules != w.program.Fingerprint {
		return catalog.Run{}, fault.New(failure.ErrMismatch, "the worker on %s has other rules or relations than run %q; "+
			"deploy one program and version to all workers of task queue %s, or give each program a queue of its own", host(), job.Run, w.common)
	}
	return catalog.Open(w.bucket, w.common, job.Run), nil
}

// explain tells a worker with the wrong bucket from a damaged one, and marks what is not worth a retry.
func (w *Worker) explain(ctx context.Context, job flow.Job, err error) error {
	if errors.Is(err, failure.ErrDamaged) {
		if _, found, problem := catalog.Open(w.bucket, w.common, job.Run).Closed().Find(ctx); problem == nil && !found {
			err = fault.New(failure.ErrMismatch, "the worker on %s finds no run %q in its bucket; give every process the same one", host(), job.Run)
		}
	}
	return failure.Send(err)
}

func host() string {
	name, _ := os.Hostname()
	return fmt.Sprintf("%s (process %d)", name, os.Getpid())
}

// Step is the activity that does a task, once a slot is free.
func (w *Worker) Step(ctx context.Context, t flow.Task) (flow.Reply, error) {
	var p pulse
	defer p.keepBeating(ctx)()
	select {
	case w.slots <- struct{}{}:
		defer func() { <-w.slots }()
	case <-ctx.Done():
		return flow.Reply{}, ctx.Err()
	}
	reply, err := w.step(ctx, t, &p)
	if reply.Worker = w.Worker; ctx.Err() != nil {
		return reply, ctx.Err()
	}
	return reply, w.explain(ctx, t.Job, err)
}

// pulse is the progress of a step.
type pulse struct{ updates, facts atomic.Int64 }

func (p *pulse) set(updates, facts int64) {
	p.updates.Store(updates)
	p.facts.Store(facts)
}

// keepBeating sends heartbeats from a goroutine of their own, since some passes over a large table cannot be interrupted.
func (p *pulse) keepBeating(ctx context.Context) (stop func()) {
	done, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for beats := time.Tick(min(activity.GetInfo(ctx).HeartbeatTimeout/4, time.Second)); ; {
			select {
			case <-beats:
				activity.RecordHeartbeat(ctx, flow.Heartbeat{Updates: p.updates.Load(), Facts: p.facts.Load()})
			case <-done:
				return
			}
		}
	}()
	return func() {
		close(done)
		<-stopped
	}
}
