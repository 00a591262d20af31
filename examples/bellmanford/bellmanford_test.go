package main

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

var places = strings.Fields("a b c d e f g")

// floydWarshall returns the cost between every two places that a route joins.
func floydWarshall(arcs []roads.Edge) map[[2]string]int64 {
	costs := map[[2]string]int64{}
	offer := func(from, to string, cost int64) {
		if old, ok := costs[[2]string{from, to}]; !ok || cost < old {
			costs[[2]string{from, to}] = cost
		}
	}
	for _, p := range places {
		offer(p, p, 0)
	}
	for _, a := range arcs {
		offer(a.From, a.To, a.Weight)
	}
	for _, via := range places {
		for _, from := range places {
			for _, to := range places {
				first, there := costs[[2]string{from, via}]
				if second, onward := costs[[2]string{via, to}]; there && onward {
					offer(from, to, first+second)
				}
			}
		}
	}
	return costs
}

func TestAgreesWithFloydWarshall(t *testing.T) {
	for name, lowest := range map[string]int64{"no negative cycle": 0, "some negative cycles": -2} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			// Heights make weights negative without changing the cost of any cycle.
			end, heights := rapid.IntRange(0, len(places)-1), rapid.SliceOfN(rapid.Int64Range(0, 20), 7, 7).Draw(t, "heights")
			arcs := make([]roads.Edge, rapid.IntRange(0, 20).Draw(t, "arcs"))
			for i := range arcs {
				from, to := end.Draw(t, "from"), end.Draw(t, "to")
				arcs[i] = roads.Edge{From: places[from], To: places[to], Weight: heights[to] - heights[from] + rapid.Int64Range(lowest, 9).Draw(t, "cost")}
			}
			labels, cycle, err := search(t.Context(), arcs, "a")
			if err != nil {
				t.Fatal(err)
			}
			want := floydWarshall(arcs)
			reached := func(p string) bool { _, ok := want[[2]string{"a", p}]; return ok }

			if slices.ContainsFunc(places, func(p string) bool { return reached(p) && want[[2]string{p, p}] < 0 }) {
				var total int64
				for i, a := range cycle {
					if !slices.Contains(arcs, a) || !reached(a.From) || a.To != cycle[(i+1)%len(cycle)].From {
						t.Fatalf("%v is no cycle within reach", cycle)
					}
					total += a.Weight
				}
				if total >= 0 {
					t.Fatalf("%v is not negative", cycle)
				}
				return
			}
			for _, p := range places {
				got, ok := labels[p]
				if ok != reached(p) || got.cost != want[[2]string{"a", p}] {
					t.Fatalf("%s: got %v, want %d", p, got, want[[2]string{"a", p}])
				}
				if ok && p != "a" && !slices.Contains(arcs, roads.Edge{From: got.previous, To: p, Weight: got.cost - labels[got.previous].cost}) {
					t.Fatalf("%s is not reached from %s", p, got.previous)
				}
			}
		}))
	}
}

func TestRomeOnHills(t *testing.T) {
	network, err := roads.Read("rome", dataset.Open(t, "roads/rome99.gr"))
	if err != nil {
		t.Fatal(err)
	}
	height := func(v string) int64 { return 1000 * int64(v[len(v)-1]) }
	for i, e := range network.Edges {
		network.Edges[i].Weight += height(e.To) - height(e.From)
	}
	labels, _, err := search(t.Context(), network.Edges, "1")
	var sum int64
	for v, l := range labels {
		sum += l.cost - height(v) + height("1")
	}
	if err != nil || len(labels) != 3353 || sum != 116006476 {
		t.Fatalf("%d vertices with level distances of %d in all, %v", len(labels), sum, err)
	}

	back := roads.Edge{From: "3000", To: "1", Weight: -labels["3000"].cost - 1}
	if _, cycle, err := search(t.Context(), append(network.Edges, back), "1"); err != nil || !slices.Contains(cycle, back) {
		t.Errorf("got %v, %v; want a cycle through %v", cycle, err, back)
	}
}

func TestCommand(t *testing.T) {
	const want = "harbor\t3\tlake\nhome\t0\t\nlake\t5.5\tpass\nmarket\t5\tharbor\npass\t9\thome\n"
	if got, _, err := cli.Capture(t.Context(), run, ""); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
	const cycle = "harbor → market → pass → lake → harbor costs -1 "
	if _, _, err := cli.Capture(t.Context(), run, "", "-cycle"); err == nil || !strings.Contains(err.Error(), cycle) {
		t.Errorf("got %v", err)
	}
	if _, _, err := cli.Capture(t.Context(), run, "a,b,0.3\nb,c,-0.1\nc,a,-0.2\n", "-"); err != nil {
		t.Errorf("a cycle of exactly 0: %v", err)
	}
}
