// Maxflow prints the greatest flow from one vertex to another, and a minimum cut: pipes
// of that same total capacity whose loss would part the two.
//
//	maxflow [-from V] [-to V] [FILE]
//
// FILE is a table of from, to and capacity, or a DIMACS .gr file; - is standard input.
// Without it a small water supply is used. Parallel pipes count as one.
//
// Maximum flow is not a least fixed point, since flow that was sent may have to be taken
// back. The fixed point, in rules.go, is the search: what the source reaches through
// pipes with room, a shortest path to the sink, and the cut. The loop around it, in
// flow.go, sends flow along that path by retracting and inserting the room of its pipes,
// and solves again. Together they are the algorithm of Edmonds and Karp: one path a
// round, so a flow that needs many paths is slow. The DIMACS "p max" format is not read.
package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/examples/internal/trip"
)

const supply = `from,to,capacity
lake,north,14
lake,south,12
north,tower,9
north,south,3
south,pump,10
pump,tower,6
pump,town,5
tower,town,18
`

func main() { cli.Main("maxflow", run) }

func run(ctx context.Context, env *cli.Env) error {
	choice, source := trip.Flags(env), roads.Flags(env)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return err
	}
	network, err := roads.Read("supply", strings.NewReader(supply))
	if len(operands) > 0 {
		network, err = source.Load(operands)
	}
	if err != nil {
		return err
	}
	if err := trip.Check(env, network, "capacity"); err != nil {
		return err
	}
	from, to, err := choice.Ends(network, operands, "town")
	if err != nil {
		return err
	}
	if from == to {
		return fmt.Errorf("%q is both source and sink; choose another with -from or -to", from)
	}
	found, err := maximize(ctx, network.Edges, from, to)
	if err != nil {
		return err
	}
	list := func(edges []roads.Edge) {
		for _, e := range edges {
			env.Printf("  %s\t%s\n", trip.Format(e.From, e.To), network.Format(e.Weight))
		}
	}
	env.Printf("Maximum flow: %s\n", network.Format(found.value))
	list(found.arcs)
	env.Printf("Minimum cut\n")
	list(found.cut)
	env.Logf("augmenting paths: %d\n", found.rounds)
	return nil
}
