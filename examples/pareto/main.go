// Pareto prints the routes between two vertices that are worth considering when each
// road has two costs, such as time and distance: those that no other beats in both.
//
//	pareto [-from V] [-to V] [FILE]
//
// FILE is a table whose columns are from, to and the two costs, in that order unless
// -names picks them; - is standard input. Without it a small map with minutes and
// kilometres is used. Each line of output is the two costs and a route, between tabs.
//
// It finds the front of every vertex, not only the destination's, and fronts can grow
// exponentially with the graph. Of routes that tie in both costs it prints one.
package main

import (
	"context"
	"fmt"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/examples/internal/trip"
	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/solve"
)

const commute = `from,to,minutes,km
home,ramp,6,4
home,village,12,7
ramp,junction,11,21
ramp,village,9,5
village,junction,10,9
village,bridge,15,8
village,ferry,8,4
junction,office,7,8
junction,bridge,6,4
bridge,office,9,5
ferry,office,35,3
`

func main() { cli.Main("pareto", run) }

func run(ctx context.Context, env *cli.Env) error {
	choice, format, files := trip.Flags(env), tableFlags(env), source.NewReader(env, text.DefaultMaxSize)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return err
	}
	file := source.File{Name: "commute", Text: commute}
	if len(operands) > 0 {
		if file, err = files.Read(operands[0]); err != nil {
			return err
		}
	}
	times, distances, err := format.read(env, file.Name, file.Text)
	if err != nil {
		return err
	}
	from, to, err := choice.Ends(times, operands, "office")
	if err != nil {
		return err
	}

	s := fronts.New(solve.Explain())
	for i, e := range times.Edges {
		road.Insert(s, e.From, e.To, e.Weight, distances.Edges[i].Weight)
	}
	best.Insert(s, from, 0, 0)
	if err := s.Solve(ctx); err != nil {
		return err
	}

	pairs := front(s, to)
	if len(pairs) == 0 {
		return fmt.Errorf("no route from %q to %q; if roads are two-way, give -undirected", from, to)
	}
	for _, c := range pairs {
		places, err := route(s, to, c)
		if err != nil {
			return err
		}
		env.Printf("%s\t%s\t%s\n", times.Format(c.time), distances.Format(c.distance), trip.Format(places...))
	}
	env.Logf("pairs of costs kept at all vertices: %d\n", best.Len(s))
	return nil
}
