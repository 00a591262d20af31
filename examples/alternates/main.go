// Alternates prints the k shortest routes between two vertices. It is the rule for
// shortest paths with lattice.KBest in place of lattice.Min.
//
//	alternates [-k N] [-from V] [-to V] [FILE]
//
// FILE is a DIMACS .gr file or a table of from, to and length; - is standard input.
// Without it a small map of Norway is used. Each line of output is a length, a tab and
// a route.
//
// A route never turns straight back, returns to its start or passes its destination.
// It may go round a block, and is then marked as a loop: the k best routes without any
// repeat are not made of k best parts. Routes may differ by a single street. Of several
// roads from one vertex to another, only the shortest counts.
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/examples/internal/trip"
)

func main() { cli.Main("alternates", run) }

func run(ctx context.Context, env *cli.Env) error {
	k := env.Flags.Int("k", 3, "how many routes to find")
	choice, source := trip.Flags(env), roads.Flags(env)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return err
	}
	if *k < 1 {
		return fmt.Errorf("-k is %d; ask for 1 route or more", *k)
	}
	network, err := source.Load(operands)
	if err != nil {
		return err
	}
	if err := trip.Check(env, network, "length"); err != nil {
		return err
	}
	from, to, err := choice.Ends(network, operands, "Trondheim")
	if err != nil {
		return err
	}
	found, err := search(ctx, network.Edges, *k, from, to)
	if err != nil {
		return err
	}
	if len(found) == 0 {
		return fmt.Errorf("no route from %q to %q; if roads are two-way, give -undirected", from, to)
	}
	for _, r := range found {
		places, note := r.places(), ""
		if distinct := slices.Compact(slices.Sorted(slices.Values(places))); len(distinct) < len(places) {
			note = "\t(loop)"
		}
		env.Printf("%s\t%s%s\n", network.Format(r.length), trip.Format(places...), note)
	}
	if len(found) < *k {
		env.Logf("there are no more routes\n")
	}
	return nil
}
