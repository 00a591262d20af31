package cluster

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// A Run is one problem: it is loaded, solved once, and then read. All its state is in the bucket and
// in Temporal, so any process may call any of its methods. It is safe to share.
type Run struct {
	cluster *Cluster
	name    string
	catalog catalog.Run
}

// Run returns the run with a name of up to 72 bytes, which need not exist yet.
func (c *Cluster) Run(name string) *Run { return &Run{c, name, catalog.Open(c.bucket, c.queue, name)} }

// check begins every method.
func (r *Run) check(ctx context.Context) error {
	if ctx == nil {
		return errNoContext
	}
	if err := checkName("run", r.name); err != nil {
		return err
	}
	return ctx.Err()
}

// checkRules refuses facts that another program has loaded.
func (r *Run) checkRules(input catalog.Input) error {
	if input.Rules != r.cluster.stages.Fingerprint {
		return fault.New(ErrMismatch, "run %q was loaded with other rules or relations than this process has; "+
			"use the same program and version, or remove the run, or choose another name", r.name)
	}
	return nil
}

// Plan prints how each stratum is divided: by a pivot, in one round; by an exchange; or not at all, and why.
// It needs no worker. It goes by the loads so far, and takes a derived relation for large until it is solved.
// The text is for people, and may change between releases.
func (r *Run) Plan(ctx context.Context) (string, error) {
	if err := r.check(ctx); err != nil {
		return "", err
	}
	input, err := r.gather(ctx)
	if err != nil {
		return "", err
	}
	stages, known := r.cluster.stages, catalog.Relations{}
	for n := range stages.Relations {
		if stages.Input(n) {
			known[n] = input.Relations[n]
		}
	}
	for i, s := range stages.Stages {
		results, solved, err := r.catalog.Solved(i).Find(ctx)
		if err != nil {
			return "", err
		} else if !solved {
			break
		}
		for _, n := range s.Own {
			known[n] = results[n]
		}
	}
	sizes := stage.Sizes{Few: input.Few(stages)}
	for n := range stages.Relations {
		if stored, ok := known[n]; !ok || stored.Len() > r.cluster.broadcast {
			sizes.Large = append(sizes.Large, n)
		}
	}
	return stages.Describe(input.Shards, sizes), nil
}

// Remove stops the run if it is being solved, and deletes its blobs. Its name can then be used again.
// A worker that was stopped midway may still write a blob, which another call removes.
func (r *Run) Remove(ctx context.Context) error {
	if err := r.check(ctx); err != nil {
		return err
	}
	if err := r.stop(ctx, "the run was removed"); err != nil {
		return err
	}
	return r.catalog.Remove(ctx)
}

// stop terminates the workflow, which unlike cancelling it needs no worker.
func (r *Run) stop(ctx context.Context, reason string) error {
	asking, release := outlast(ctx, 0)
	defer release()
	if err := r.cluster.temporal.TerminateWorkflow(asking, r.catalog.ID, "", reason); err != nil && !notFound(err) {
		return fmt.Errorf("stopping run %q, which may go on: %w", r.name, cmp.Or(ctx.Err(), err))
	}
	return nil
}
