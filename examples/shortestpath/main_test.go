package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

func TestOutput(t *testing.T) {
	for _, c := range []struct{ input, args, want, summary string }{
		{"", "-to Molde", "Oslo\t0\nLillehammer\t184\nDombås\t340\nMolde\t500\n", "Oslo to Molde is 500 in 3 steps; 34 edges"},
		{"", "-to Oslo", "Oslo\t0\n", "Oslo to Oslo is 0 in 0 steps"},
		{"1,10,5\n1,9,5\n7,1,1", "-", "1\t0\n9\t5\n10\t5\n", "3 vertices reached from 1, the farthest 10 at 5"},
		{"a,b,0.1\nb,c,0.2", "-", "a\t0\nb\t0.1\nc\t0.3\n", "3 vertices"},
		{"a,b,9007199254740992\nb,c,1", "-", "a\t0\nb\t9007199254740992\nc\t9007199254740993\n", "3 vertices"},
		{"a,b,0.3333333333333333\nb,c,1e15", "- -to b", "a\t0\nb\t0.333\n", "rounded to 3 decimal places"},
		{"a,b,1\na,c,5\nc,b,-7\nx,x,-1", "- -to b", "a\t0\nc\t5\nb\t-2\n", "a to b is -2"},
		{"p sp 3 1\na 1 2 4", "-from 3 -", "3\t0\n", "1 vertex reached"},
		{"a,\"b\tc\",1\na,=1+1,2", "-", "a\t0\n\"b\\tc\"\t1\n'=1+1\t2\n", "3 vertices"},
		{"x:y:z\na:b:1.000", "-header -separator : -decimal , -undirected -from b -", "b\t0\na\t1000\n", "2 edges"},
	} {
		out, summary, err := cli.Capture(t.Context(), run, c.input, strings.Fields(c.args)...)
		if err != nil || out != c.want || !strings.Contains(summary, c.summary) || strings.Count(summary, "\n") != 1 {
			t.Errorf("%q %s gives %q, %q, %v; want %q, %q", c.input, c.args, out, summary, err, c.want, c.summary)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ input, args, want string }{
		{"", "-from bergen", `-from: no vertex "bergen"; did you mean "Bergen"?`},
		{"", "-to Paris", `-to: no vertex "Paris"`},
		{"", "missing.gr", "missing.gr"},
		{"a,b,1\nb,c,far", "-", `standard input: line 2, column 3: weight is "far"`},
		{"a,b,1", "-from b -to a -", `no route from "b" to "a"`},
		{"a,b,9223372036854775807\nb,c,1", "-", "does not fit 64 bits"},
		{"s,a,1\na,b,1\nb,a,-2.5", "-", "negative cycle a -> b -> a, of weight -1.5"},
		{"s,z,-1000000000000000\ns,a,1\na,a,-1", "-", "negative cycle a -> a, of weight -1"},
		{"a,a,-4000000000000000000\nx,y,1\ny,z,1\nz,x,1", "-", "negative cycle a -> a"},
	} {
		out, _, err := cli.Capture(t.Context(), run, c.input, strings.Fields(c.args)...)
		if err == nil || out != "" || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q %s gives %q, %v; want the error %s", c.input, c.args, out, err, c.want)
		}
	}
}

func TestInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if out, _, err := cli.Capture(ctx, run, ""); !errors.Is(err, context.Canceled) || out != "" {
		t.Errorf("got %q, %v", out, err)
	}
}

func parseOutput(out string) (vertices []string, distances []float64) {
	for line := range strings.Lines(out) {
		vertex, field, _ := strings.Cut(strings.TrimSpace(line), "\t")
		distance, err := strconv.ParseFloat(field, 64)
		if err != nil {
			distance = math.NaN()
		}
		vertices, distances = append(vertices, vertex), append(distances, distance)
	}
	return vertices, distances
}

func TestRealNetworks(t *testing.T) {
	const zurich, ushuaia = "Zürich Airport, Zurich (ZRH)", "Malvinas Argentinas Airport, Ushuaia (USH)"
	for _, c := range []struct {
		file          string
		args          []string
		reached       int
		sum, farthest float64
		to            string
		length        float64
	}{
		{"roads/rome99.gr", []string{"-from", "1"}, 3353, 116006476, 69102, "", 0},
		{"roads/DC.gr", nil, 9522, 108269749, 21247, "", 0},
		{"roads/DC.gr", []string{"-from", "9133"}, 9522, 91835641, 18544, "", 0},
		{"transit/openflights-routes.csv.gz", []string{"-from", zurich}, 3166, 24348318, 23607, ushuaia, 13675},
		{"transit/london.connections.csv", []string{"-from", "1", "-undirected", "-names", "station1,station2,time"}, 302, 9127, 69, "267", 69},
		{"graphs/OL.cedge", []string{"-from", "1", "-undirected", "-positions", "2,3,4"}, 6105, 38273325.588703, 11067.299078, "", 0},
	} {
		t.Run(c.file, func(t *testing.T) {
			args := append([]string{dataset.Path(t, c.file)}, c.args...)
			out, _, err := cli.Capture(t.Context(), run, "", args...)
			vertices, distances := parseOutput(out)
			if err != nil || len(vertices) != c.reached || !slices.IsSorted(distances) {
				t.Fatalf("%d vertices, want %d in order: %v", len(vertices), c.reached, err)
			}
			sum := 0.0
			for _, distance := range distances {
				sum += distance
			}
			if last := distances[c.reached-1]; math.Abs(sum-c.sum) > 1e-5 || last != c.farthest {
				t.Errorf("sum %f and farthest %f, want %f and %f", sum, last, c.sum, c.farthest)
			}
			if c.to == "" {
				c.to, c.length = vertices[c.reached-1], c.farthest
			}
			out, _, err = cli.Capture(t.Context(), run, "", append(args, "-to", c.to)...)
			if route, along := parseOutput(out); err != nil || route[0] != vertices[0] || route[len(route)-1] != c.to || along[len(route)-1] != c.length {
				t.Errorf("the route to %s is not %v long: %v\n%s", c.to, c.length, err, out)
			}
		})
	}
}

// A graph has the weight of the lightest edge between two vertices.
type graph map[[2]string]float64

// drawGraph returns a graph with an edge from vertex 0 first, and its table.
func drawGraph(t *rapid.T, lightest int) (g graph, table string) {
	g, anyVertex := graph{}, rapid.Map(rapid.IntRange(0, 9), strconv.Itoa)
	for i := range rapid.IntRange(1, 30).Draw(t, "edges") {
		ends, weight := [2]string{"0", anyVertex.Draw(t, "to")}, float64(rapid.IntRange(lightest, 80).Draw(t, "weight"))/4
		if i > 0 {
			ends[0] = anyVertex.Draw(t, "from")
		}
		if old, ok := g[ends]; !ok || weight < old {
			g[ends] = weight
		}
		table += fmt.Sprintf("%s,%s,%v\n", ends[0], ends[1], weight)
	}
	return g, table
}

func (g graph) relax(distances map[string]float64, from string) (changed bool) {
	for ends, weight := range g {
		if old, ok := distances[ends[1]]; ends[0] == from && (!ok || distances[from]+weight < old) {
			distances[ends[1]], changed = distances[from]+weight, true
		}
	}
	return changed
}

func (g graph) plainDijkstra() map[string]float64 {
	distances, settled := map[string]float64{"0": 0}, map[string]bool{}
	for len(settled) < len(distances) {
		nearest := ""
		for vertex, distance := range distances {
			if !settled[vertex] && (nearest == "" || distance < distances[nearest]) {
				nearest = vertex
			}
		}
		settled[nearest] = true
		g.relax(distances, nearest)
	}
	return distances
}

// plainBellmanFord returns nil for a negative cycle.
func (g graph) plainBellmanFord() map[string]float64 {
	distances := map[string]float64{"0": 0}
	for range len(g) + 2 {
		changed := false
		for vertex := range distances {
			changed = g.relax(distances, vertex) || changed
		}
		if !changed {
			return distances
		}
	}
	return nil
}

// length is NaN for a walk that leaves the edges.
func (g graph) length(walk []string) (total float64) {
	for i := range walk[1:] {
		weight, ok := g[[2]string{walk[i], walk[i+1]}]
		if !ok {
			return math.NaN()
		}
		total += weight
	}
	return total
}

func checkAgainst(t *rapid.T, g graph, table string, want map[string]float64) {
	out, _, err := cli.Capture(t.Context(), run, table, "-")
	if want == nil {
		named := regexp.MustCompile(`negative cycle (.*), of`).FindStringSubmatch(fmt.Sprint(err))
		if named == nil {
			t.Fatalf("got %q, %v; want a negative cycle", out, err)
		}
		if cycle := strings.Split(named[1], " -> "); cycle[0] != cycle[len(cycle)-1] || !(g.length(cycle) < 0) {
			t.Fatalf("not a negative cycle: %v", err)
		}
		return
	}
	got := map[string]float64{}
	vertices, distances := parseOutput(out)
	for i, vertex := range vertices {
		got[vertex] = distances[i]
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Fatalf("%v\n%s", err, diff)
	}
	to := rapid.SampledFrom(vertices).Draw(t, "goal")
	out, _, err = cli.Capture(t.Context(), run, table, "-to", to, "-")
	if route, _ := parseOutput(out); err != nil || route[0] != "0" || route[len(route)-1] != to || g.length(route) != want[to] {
		t.Fatalf("not a shortest route to %s: %v\n%s", to, err, out)
	}
}

func TestAgainstDijkstra(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, table := drawGraph(t, 0)
		checkAgainst(t, g, table, g.plainDijkstra())
	})
}

func TestAgainstBellmanFord(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, table := drawGraph(t, -4)
		checkAgainst(t, g, table, g.plainBellmanFord())
	})
}
