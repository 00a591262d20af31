package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/worker"

	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/step"
)

// Work registers the program on a Temporal worker, and solves shards of any of its runs until ctx ends.
// It then gives up its steps to other workers, and returns nil.
func (c *Cluster) Work(ctx context.Context) error {
	if ctx == nil {
		return errNoContext
	}
	fatal := make(chan error, 2) // one from each Temporal worker
	options := worker.Options{
		MaxConcurrentActivityExecutionSize: c.slots,
		// A step learns that its run was cancelled from the answer to a heartbeat.
		MaxHeartbeatThrottleInterval: time.Second,
		// On a machine that is busy solving, the default of a second is soon over.
		DeadlockDetectionTimeout: time.Minute,
		OnFatalError:             func(err error) { fatal <- err },
	}
	w := c.newWorker()
	defer w.Close()
	common := worker.New(c.temporal, c.queue, options)
	// Tasks for the shards that this worker has are all started at once, and wait for a slot with their heartbeats going.
	options.MaxConcurrentActivityExecutionSize, options.DisableWorkflowWorker = 4*flow.MaxShards, true
	own := worker.New(c.temporal, w.Queue, options)
	w.Register(common)
	w.RegisterStep(own)
	for _, poller := range []worker.Worker{own, common} {
		if err := poller.Start(); err != nil {
			return fmt.Errorf("starting a Temporal worker: %w", err)
		}
		defer poller.Stop()
	}
	const sweepEvery = 5 * time.Second
	for sweeps := time.Tick(sweepEvery); ; {
		select {
		case <-sweeps:
			w.Sweep(func(id string) bool { return c.ended(ctx, id) })
		case err := <-fatal:
			return fmt.Errorf("the Temporal worker stopped: %w", err)
		case <-ctx.Done():
			return nil
		}
	}
}

func (c *Cluster) newWorker() *step.Worker {
	return step.NewWorker(c.stages, c.bucket, c.queue, c.slots, c.cache)
}

// ended reports whether a workflow is known not to be running.
func (c *Cluster) ended(ctx context.Context, id string) bool {
	described, err := c.temporal.DescribeWorkflowExecution(ctx, id, "")
	if err != nil {
		return notFound(err)
	}
	return described.GetWorkflowExecutionInfo().GetStatus() != enums.WORKFLOW_EXECUTION_STATUS_RUNNING
}

func notFound(err error) bool {
	_, is := errors.AsType[*serviceerror.NotFound](err)
	return is
}
