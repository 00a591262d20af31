// Command consumer-cluster is the program on package cluster that .ci/install builds outside the checkout.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"go.temporal.io/server/common/dynamicconfig"
	"go.temporal.io/server/temporal"
	"go.temporal.io/server/temporaltest"
	"gocloud.dev/blob/memblob"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

var (
	city   = lattice.Discrete[string]()
	edge   = rel.New3("edge", city, city, lattice.Discrete[int]())
	distTo = rel.New2("distTo", city, lattice.Min[int]())

	u, v = rule.NewVar[string]("u"), rule.NewVar[string]("v")
	d, w = rule.NewVar[int]("d"), rule.NewVar[int]("w")

	addDist = rule.When(distTo.At(u, d), edge.At(u, v, w)).Then(distTo.At(v, rule.Add(d, w)))
)

func main() {
	if err := printDistances(); err != nil {
		log.Fatal(err)
	}
}

func printDistances() error {
	offline := dynamicconfig.StaticClient{dynamicconfig.EnableServerVersionCheck.Key(): false}
	server := temporaltest.NewServer(temporaltest.WithBaseServerOptions(temporal.WithDynamicConfigClient(offline)))
	defer server.Stop()
	c, err := cluster.New(server.GetDefaultClient(), "routes", memblob.OpenBucket(nil), solve.MustCompile(rule.Set{addDist}))
	if err != nil {
		return err
	}
	ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	worked := make(chan error)
	go func() { worked <- c.Work(ctx) }()
	err = drive(ctx, c.Run("norway"))
	stop()
	return errors.Join(err, <-worked)
}

func drive(ctx context.Context, run *cluster.Run) error {
	err := run.Load(ctx, "roads", func(s *solve.Solver) error {
		edge.Insert(s, "Oslo", "Bergen", 463)
		edge.Insert(s, "Bergen", "Molde", 450)
		edge.Insert(s, "Oslo", "Molde", 1000)
		distTo.Insert(s, "Oslo", 0)
		return nil
	})
	err = errors.Join(err, run.Solve(ctx))
	for _, name := range []string{"Oslo", "Bergen", "Molde"} {
		err = errors.Join(err, run.Read(ctx, distTo.At(rule.Const(name), d), func(s *solve.Solver) error {
			km, _ := distTo.Get(s, name)
			fmt.Printf("%s\t%d\n", name, km)
			return nil
		}))
	}
	return errors.Join(err, run.Remove(ctx))
}
