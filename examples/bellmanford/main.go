// Bellmanford prints the cheapest cost from one vertex to every other where weights may
// be negative, or else a negative cycle, which leaves no cheapest cost.
//
//	bellmanford [-from V] [-cycle] [FILE]
//
// FILE is a DIMACS .gr file or a table of from, to and weight; - is standard input.
// Without it the hills of an electric car are used, where going down charges the
// battery; -cycle adds a road to them that is too good to be true.
//
// Each line of output is a vertex, its cost and the vertex before it, between tabs. A
// negative cycle is an error that lists its vertices. Only one is reported, and only if
// the start reaches it. Decimals are added exactly.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/examples/internal/trip"
)

const hills = `from,to,kWh
home,pass,9
home,harbor,4
pass,lake,-3.5
lake,harbor,-2.5
lake,pass,6
harbor,market,2
market,home,1.5
`

func main() { cli.Main("bellmanford", run) }

func run(ctx context.Context, env *cli.Env) error {
	start := env.Flags.String("from", "", "start at this `vertex` (default: the first edge's source)")
	spoil := env.Flags.Bool("cycle", false, "give the built-in graph a negative cycle")
	source := roads.Flags(env)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return err
	}
	var network *roads.Network
	switch {
	case len(operands) > 0 && *spoil:
		err = errors.New("-cycle changes only the built-in graph; leave out the flag or the file")
	case len(operands) > 0:
		network, err = source.Load(operands)
	case *spoil:
		network, err = roads.Read("hills", strings.NewReader(hills+"market,pass,3\n"))
	default:
		network, err = roads.Read("hills", strings.NewReader(hills))
	}
	if err != nil {
		return err
	}
	if network.Rounded {
		env.Logf("each weight is rounded to %d decimal places\n", network.Places)
	}
	from, err := network.Vertex(cmp.Or(*start, network.Edges[0].From))
	if err != nil {
		return fmt.Errorf("-from: %w", err)
	}
	labels, cycle, err := search(ctx, network.Edges, from)
	if err != nil {
		return err
	}
	if cycle != nil {
		return describe(network, cycle)
	}
	for _, v := range slices.SortedFunc(maps.Keys(labels), roads.CompareVertices) {
		env.Printf("%s\t%s\t%s\n", roads.Label(v), network.Format(labels[v].cost), roads.Label(labels[v].previous))
	}
	return nil
}

func describe(network *roads.Network, cycle []roads.Edge) error {
	vertices, total := []string{cycle[0].From}, int64(0)
	for _, e := range cycle {
		vertices, total = append(vertices, e.To), total+e.Weight
	}
	return fmt.Errorf("negative cycle %s costs %s each time round, so no route through it is cheapest; raise one of its weights",
		trip.Format(vertices...), network.Format(total))
}
