// Shortestpath prints the distance from one vertex of a graph to every other that it
// reaches, or the route to one of them.
//
//	shortestpath [-from V] [-to V] [FILE]
//
// FILE is a DIMACS .gr, Matrix Market or KONECT file, or a CSV or TSV table of from, to
// and weight, gzipped or not; - is standard input. Without it a small map of Norway is
// used. Edges are one-way unless -undirected is given or the file says that it is
// symmetric, and -h lists the flags for unusual tables.
//
// In a pattern matrix or an unweighted KONECT file every edge weighs 1. In a bipartite
// file, or a matrix that is not square, the second column's vertices are 1', 2' and so on.
//
// Each line of output is a vertex, a tab and its distance: nearest first, or with -to
// along the route. A summary goes to standard error.
//
// Weights may be decimals, which are added exactly, and may be negative. A negative
// cycle within reach is an error that names its vertices. Distances must fit 64 bits,
// decimal places included. Of several equally short routes it prints one.
package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
)

func main() { cli.Main("shortestpath", run) }

func run(ctx context.Context, env *cli.Env) error {
	from := env.Flags.String("from", "", "start at this `vertex` (default: the first edge's source)")
	to := env.Flags.String("to", "", "print only the route to this `vertex`")
	source := roads.Flags(env)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return err
	}
	network, err := source.Load(operands)
	if err != nil {
		return err
	}
	q := query{network: network}
	if q.from, err = network.Vertex(cmp.Or(*from, network.Edges[0].From)); err != nil {
		return fmt.Errorf("-from: %w", err)
	}
	if *to != "" {
		if q.to, err = network.Vertex(*to); err != nil {
			return fmt.Errorf("-to: %w", err)
		}
	}

	start := time.Now()
	progress, erase := showProgress(env.Err)
	stops, err := q.answer(ctx, progress...)
	erase()
	if err != nil {
		return err
	}
	elapsed := time.Since(start)

	if q.to == "" {
		slices.SortFunc(stops, nearestFirst)
	}
	for _, s := range stops {
		env.Printf("%s\t%s\n", roads.Label(s.vertex), network.Format(s.distance))
	}
	env.Logf("%s; %s solved in %v\n", q.summary(stops), count(len(network.Edges), "edge", "edges"), elapsed.Round(10*time.Microsecond))
	return nil
}

func nearestFirst(a, b stop) int {
	if a.distance != b.distance {
		return cmp.Compare(a.distance, b.distance)
	}
	return roads.CompareVertices(a.vertex, b.vertex)
}

func (q query) summary(stops []stop) (line string) {
	last := stops[len(stops)-1]
	from, to, distance := roads.Label(q.from), roads.Label(last.vertex), q.network.Format(last.distance)
	if q.to == "" {
		line = fmt.Sprintf("%s reached from %s, the farthest %s at %s", count(len(stops), "vertex", "vertices"), from, to, distance)
	} else {
		line = fmt.Sprintf("%s to %s is %s in %s", from, to, distance, count(len(stops)-1, "step", "steps"))
	}
	if q.network.Rounded {
		line += ", with weights rounded to " + count(q.network.Places, "decimal place", "decimal places")
	}
	return line
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}
