// Cluster solves a graph problem on worker processes, which Temporal runs.
//
//	cluster [-procs N] closure|components|distances [FILE]
//
// FILE is a DIMACS .gr, Matrix Market or KONECT file, or a table of from, to and perhaps a weight, which is
// otherwise 1. Components takes every edge both ways, and has a fact for each vertex. The last line
// of standard output is the size of the result, and -print puts the facts before it.
//
// With no other flags it starts a Temporal server on loopback, a bucket in a temporary folder, and N workers
// of one core each. To use several machines, give them all the same server and bucket:
//
//	cluster -temporal HOST:7233 -bucket s3://NAME -worker closure
//	cluster -temporal HOST:7233 -bucket s3://NAME -procs 0 -run monday closure FILE
//
// The driver holds FILE in memory to number its vertices. A graph from -random streams to the bucket.
package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
)

func main() { cli.Main("cluster", run) }

// options are the flags that concern the cluster.
type options struct {
	site
	procs, shards, slots int
	timeout              time.Duration
	run                  string
	keep                 bool
}

func run(ctx context.Context, env *cli.Env) error {
	var o options
	var random size
	flags := env.Flags
	flags.IntVar(&o.procs, "procs", 2, "start `N` worker processes on this machine")
	flags.IntVar(&o.shards, "shards", 0, "divide the facts into `N` shards (default: 2 for each process, or 16 if none is started)")
	flags.IntVar(&o.slots, "slots", 0, "solve `N` shards at once in each worker (default: 1, or with -worker one for each core)")
	flags.DurationVar(&o.timeout, "timeout", 15*time.Second, "give up on a worker that is silent for this `long`")
	flags.StringVar(&o.run, "run", "", "the run's `name`, by which a driver that is started again finds it (default: a new one)")
	flags.BoolVar(&o.keep, "keep", false, "leave the run's blobs in the bucket")
	flags.StringVar(&o.address, "temporal", "", "the `host:port` of a Temporal server")
	flags.StringVar(&o.namespace, "namespace", "default", "the server's `namespace`")
	flags.BoolVar(&o.tls, "tls", false, "reach the server over TLS, with the API key in TEMPORAL_API_KEY if that is set")
	flags.StringVar(&o.bucket, "bucket", "", "the `URL` of a bucket, as s3://NAME or gs://NAME, or a folder")
	flags.Func("random", "take a random graph of so many `VERTICES,EDGES` in place of a file", random.set)
	worker := flags.Bool("worker", false, "be a worker for the problem, until interrupted")
	local := flags.Bool("local", false, "solve in this process on one core, with no cluster")
	listed := flags.Bool("print", false, "print the facts, in no particular order")
	start := flags.String("from", "", "take distances from this `vertex` (default: the first edge's source, or 0)")
	source := roads.Flags(env)
	operands, err := env.Parse("closure|components|distances [FILE]", 2)
	if err != nil {
		return err
	}
	j := job{name: "closure", listed: *listed}
	if len(operands) > 0 {
		j.name, operands = operands[0], operands[1:]
	}
	switch j.problem = problems[j.name]; {
	case j.program == nil:
		return fmt.Errorf("there is no problem %q; choose closure, components or distances", j.name)
	case len(operands) > 0 && random.edges > 0:
		return fmt.Errorf("both -random and %s give the graph; leave one out", operands[0])
	case *worker && (o.address == "" || o.bucket == ""):
		return errors.New("a worker needs -temporal and -bucket, the same as the driver's")
	case *worker && len(operands) > 0:
		return fmt.Errorf("a worker reads no file; give %s to the driver", operands[0])
	case *worker:
		return j.work(ctx, o)
	case o.procs < 0 || o.procs == 0 && (o.address == "" || o.bucket == ""):
		return errors.New("-procs must be at least 1, or 0 if -temporal and -bucket lead to workers that run elsewhere")
	case random.edges > 0:
		j.graph, err = random.random(*start)
	default:
		j.graph, err = readGraph(source, operands, j.program == distances, *start)
	}
	if err != nil {
		return err
	} else if *local {
		return j.solveLocally(ctx, env)
	}
	return j.drive(ctx, env, o)
}

func readGraph(source *roads.Source, operands []string, weightsMatter bool, start string) (graph, error) {
	network, err := source.LoadAny(operands, weightsMatter)
	if err != nil {
		return graph{}, err
	} else if weightsMatter && network.HasNegative() {
		return graph{}, fmt.Errorf("%s has a negative weight, with which distances may fall for ever; use examples/bellmanford", operands[0])
	}
	return numbered(network, start)
}
