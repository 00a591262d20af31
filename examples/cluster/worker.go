package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"sync"
	"syscall"

	"github.com/fpop/fpop/solve/cluster"
)

// childMark is in the environment of a worker that a driver has started.
const childMark = "FPOP_CLUSTER_CHILD"

func (j job) work(ctx context.Context, o options) error {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()
	if os.Getenv(childMark) != "" {
		// The driver holds the other end of standard input, so however it ends, this does.
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			os.Exit(0)
		}()
	}
	c, disconnect, err := o.connect(ctx, j, cluster.Slots(cmp.Or(o.slots, runtime.GOMAXPROCS(0))))
	if err != nil {
		return err
	}
	defer disconnect()
	return c.Work(ctx)
}

// startWorkers starts this program again as each worker, and replaces one that is killed. The context
// ends if one fails by itself, since the next would too.
func startWorkers(ctx context.Context, problem string, o options) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	args := append(o.flags(), "-worker", "-slots", strconv.Itoa(cmp.Or(o.slots, 1)), problem)
	var workers sync.WaitGroup
	for range o.procs {
		workers.Go(func() {
			for ctx.Err() == nil {
				if err := runWorker(ctx, args); err != nil {
					cancel(fmt.Errorf("a worker failed: %w", err))
				}
			}
		})
	}
	return ctx, func() {
		cancel(nil)
		workers.Wait()
	}
}

// runWorker returns nil if the worker was killed or told to stop.
func runWorker(ctx context.Context, args []string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	worker := exec.CommandContext(ctx, self, args...)
	worker.Env, worker.Stderr = append(os.Environ(), childMark+"=1"), os.Stderr
	if _, err := worker.StdinPipe(); err != nil {
		return err
	}
	if err = worker.Run(); worker.ProcessState != nil && !worker.ProcessState.Exited() {
		return nil
	}
	return err
}
