package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/temporal"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
)

// Solve has the workers derive everything that follows from the loads, and waits for that, also while there are
// no workers. The run goes on if this process dies. Solve then joins it as it is, or returns nil if it has finished.
// It goes by the loads that have finished, and there has to be one, even if that inserts nothing.
//
// If ctx ends, the workers are stopped. After that or any other error, another call keeps the
// strata that were finished, and begins the next again.
//
// The options are those of a local solver. MaxUpdates and MaxFacts hold for all shards together. They are checked in each
// shard and after each step, so shards that run side by side may pass them before the run ends with [solve.ErrLimit].
// The function of OnProgress may call [Run.Stats]. Workers has no effect, and Explain is an error.
func (r *Run) Solve(ctx context.Context, options ...solve.Option) error {
	if err := r.check(ctx); err != nil {
		return err
	}
	local := hide.Open(r.cluster.program.New(options...)).Options()
	if local.Explain {
		return invalid("a cluster records no derivations; leave out Explain, or use a local solver")
	}
	input, err := r.close(ctx)
	if err != nil {
		return err
	}
	if _, done, err := r.catalog.Done().Find(ctx); done || err != nil {
		return err
	}
	// A request to start that was cut short could arrive after the one to stop.
	const patience = 10 * time.Second
	starting, release := outlast(ctx, patience)
	defer release()
	execution, err := r.cluster.temporal.ExecuteWorkflow(starting, client.StartWorkflowOptions{
		ID: r.catalog.ID, TaskQueue: r.cluster.queue, WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
		WorkflowTaskTimeout: min(r.cluster.timeout, 2*time.Minute), // the server's limit
	}, flow.Workflow, r.start(input, local))
	if err != nil {
		err = fmt.Errorf("starting run %q: %w", r.name, err)
	} else {
		err = r.wait(ctx, execution, local)
	}
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer cancel()
		return errors.Join(ctx.Err(), r.stop(stopping, "the context of Solve ended"))
	case temporal.IsTerminatedError(err), temporal.IsCanceledError(err):
		return fmt.Errorf("run %q was stopped from elsewhere: %w", r.name, context.Canceled)
	}
	return failure.Receive(err)
}

// outlast returns a context that ends some time after ctx. It has no deadline, since Temporal would
// report that in errors of its own, and at times before ctx has ended.
func outlast(ctx context.Context, by time.Duration) (_ context.Context, release func()) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(by, cancel) })
	return later, func() {
		stop()
		cancel()
	}
}

// start returns the first state of the workflow.
func (r *Run) start(input catalog.Input, local engine.Options) (s flow.State) {
	c := r.cluster
	s.Job = flow.Job{
		Run: r.name, Execution: catalog.NewID(), Rules: input.Rules, Shards: input.Shards, Broadcast: c.broadcast, Timeout: c.timeout,
		MaxUpdates: int64(local.MaxUpdates), MaxFacts: int64(local.MaxFacts), WidenAfter: local.WidenAfter,
	}
	s.Stats.Strata = len(c.stages.Stages)
	for n, stored := range input.Relations {
		if c.stages.Input(n) {
			s.Stats.Facts += stored.Len()
		}
	}
	return s
}

// wait returns the workflow's error, and reports progress meanwhile.
func (r *Run) wait(ctx context.Context, execution client.WorkflowRun, local engine.Options) error {
	ctx, cancel := outlast(ctx, 0)
	defer cancel()
	if local.Progress == nil {
		return execution.Get(ctx, nil)
	}
	ended := make(chan error, 1)
	go func() {
		ended <- execution.Get(ctx, nil)
		cancel()
	}()
	// Each report costs a query.
	const shortest = 50 * time.Millisecond
	var stats flow.Stats
	for began := time.Now(); ; {
		select {
		case err := <-ended:
			return err
		case <-time.After(max(local.ProgressEvery, shortest)):
		}
		// A query that no worker answers leaves the figures as they were.
		asking, done := context.WithTimeout(ctx, max(local.ProgressEvery, time.Second))
		if latest, err := r.query(asking); err == nil {
			stats = latest
		}
		if done(); ctx.Err() == nil {
			local.Progress(engine.Progress{Elapsed: time.Since(began), Rule: stats.Rule, Updates: int(stats.Updates), Facts: int(stats.Facts)})
		}
	}
}

// query returns the figures of the steps that have ended, with the heartbeats of those that are running.
func (r *Run) query(ctx context.Context) (stats flow.Stats, err error) {
	answer, err := r.cluster.temporal.QueryWorkflow(ctx, r.catalog.ID, "", flow.Query)
	if err != nil {
		return stats, err
	} else if err := answer.Get(&stats); err != nil {
		return stats, err
	}
	described, err := r.cluster.temporal.DescribeWorkflowExecution(ctx, r.catalog.ID, "")
	for _, step := range described.GetPendingActivities() {
		// The client does not lend out its converter. If that is not the default, a step counts once it has ended.
		var beat flow.Heartbeat
		if converter.GetDefaultDataConverter().FromPayloads(step.GetHeartbeatDetails(), &beat) == nil {
			stats.Updates, stats.Facts = stats.Updates+beat.Updates, stats.Facts+beat.Facts
		}
	}
	return stats, err
}

// Stats is how far a run has got, and the work since Solve last started it.
type Stats struct {
	// Finished counts the strata that are solved, out of Strata.
	Finished, Strata int
	// A step is one shard's part in a round. Rebuilds counts the steps whose worker had to
	// catch up on the shard's earlier ones from the bucket.
	Rounds, Steps, Rebuilds int
	// Facts counts what the run holds, with any repeats among its inputs, and Updates the facts that were added or improved.
	Facts, Updates int64
	// Sent counts the facts that shards sent each other, and Bytes what they wrote to the bucket, results included.
	Sent, Bytes int64
}

// Stats returns the work so far. From the first call of Solve until the run is solved, it waits for a worker to answer.
func (r *Run) Stats(ctx context.Context) (Stats, error) {
	if err := r.check(ctx); err != nil {
		return Stats{}, err
	}
	s, done, err := r.catalog.Done().Find(ctx)
	if err == nil && !done {
		s, err = r.unfinished(ctx)
	}
	return Stats{s.Finished, s.Strata, s.Rounds, s.Steps, s.Rebuilds, s.Facts, s.Updates, s.Sent, s.Bytes}, err
}

func (r *Run) unfinished(ctx context.Context) (flow.Stats, error) {
	none := flow.Stats{Strata: len(r.cluster.stages.Stages)}
	// Temporal also remembers a removed run of the same name.
	if _, begun, err := r.catalog.Closed().Find(ctx); err != nil || !begun {
		return none, err
	}
	asking, release := outlast(ctx, 0)
	defer release()
	s, err := r.query(asking)
	if notFound(err) {
		return none, nil
	} else if err != nil {
		return none, fmt.Errorf("asking the workers about run %q: %w", r.name, cmp.Or(ctx.Err(), err))
	}
	return s, nil
}
