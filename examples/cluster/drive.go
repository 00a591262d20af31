package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"time"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

// drive starts whatever the flags do not point at, and solves the job there.
func (j job) drive(ctx context.Context, env *cli.Env, o options) (err error) {
	if o.bucket == "" {
		if o.bucket, err = os.MkdirTemp("", "fpop-cluster-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(o.bucket)) }()
	}
	if o.address == "" {
		server := startServer(nil)
		defer server.Stop()
		o.site = site{address: server.GetFrontendHostPort(), namespace: server.GetDefaultNamespace(), bucket: o.bucket}
	}
	c, disconnect, err := o.connect(ctx, j, cluster.Shards(cmp.Or(o.shards, 2*o.procs, 16)), cluster.Timeout(o.timeout))
	if err != nil {
		return err
	}
	defer disconnect()
	ctx, stopWorkers := startWorkers(ctx, j.name, o)
	defer stopWorkers()

	run := c.Run(cmp.Or(o.run, rand.Text()))
	err = j.solveOn(ctx, env, run)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	// A run with a name may be taken up again after a failure.
	if !o.keep && (err == nil || o.run == "") {
		err = errors.Join(err, run.Remove(context.WithoutCancel(ctx)))
	}
	return err
}

func (j job) solveOn(ctx context.Context, env *cli.Env, run *cluster.Run) error {
	began := time.Now()
	err := run.Load(ctx, "graph", func(s *solve.Solver) error {
		j.insert(s, j.graph)
		return nil
	})
	if err != nil {
		return err
	}
	plan, err := run.Plan(ctx)
	if err != nil {
		return err
	}
	env.Logf("%s\n%.1f s: loaded\n", plan, time.Since(began).Seconds())

	report := func(ctx context.Context) {
		if stats, err := run.Stats(ctx); err == nil {
			env.Logf("%.1f s: %d facts; %d rounds, %d steps, %d rebuilt; %d facts sent, %.1f MB written\n",
				time.Since(began).Seconds(), stats.Facts, stats.Rounds, stats.Steps, stats.Rebuilds, stats.Sent, float64(stats.Bytes)/1e6)
		} else if !errors.Is(ctx.Err(), context.Canceled) {
			env.Logf("%.1f s: no worker answers\n", time.Since(began).Seconds())
		}
	}
	err = run.Solve(ctx, solve.OnProgress(time.Second, func(solve.Progress) {
		ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
		defer cancel()
		report(ctx)
	}))
	if err != nil {
		return err
	}
	report(ctx)

	if j.listed {
		err = run.Read(ctx, j.all, func(s *solve.Solver) error {
			j.print(s, j.graph, env)
			return env.Out.Flush()
		})
		if err != nil {
			return err
		}
	}
	size, err := run.Len(ctx, j.result)
	if err == nil {
		env.Printf("%d facts\n", size)
	}
	return err
}
