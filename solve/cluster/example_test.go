package cluster_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"go.temporal.io/sdk/client"
	"gocloud.dev/blob"
	_ "gocloud.dev/blob/fileblob"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

// One binary is both worker and driver. It needs a Temporal server, which examples/cluster brings along.
func Example() {
	ctx := context.Background()
	temporal, err := client.Dial(client.Options{HostPort: os.Getenv("TEMPORAL_ADDRESS")})
	if err != nil {
		log.Fatal(err)
	}
	bucket, err := blob.OpenBucket(ctx, os.Getenv("BUCKET"))
	if err != nil {
		log.Fatal(err)
	}
	c, err := cluster.New(temporal, "closure", bucket, closure, cluster.Shards(64))
	if err != nil {
		log.Fatal(err)
	}
	if os.Getenv("ROLE") == "worker" {
		err = c.Work(ctx)
	} else {
		err = drive(ctx, c.Run("monday"))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func drive(ctx context.Context, run *cluster.Run) error {
	err := run.Load(ctx, "chain", func(s *solve.Solver) error {
		for v := range 100_000 {
			edge.Insert(s, v, v+1)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := run.Solve(ctx); err != nil {
		return err
	}
	return run.Read(ctx, path.At(rule.Const(42), rule.Any[int]()), func(s *solve.Solver) error {
		for from, to := range path.All(s) {
			fmt.Println(from, to)
		}
		return nil
	})
}
