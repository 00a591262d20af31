package main

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
)

func tarjan(n int, edges [][2]int) (components [][]int) {
	next := make([][]int, n)
	for _, e := range edges {
		next[e[0]] = append(next[e[0]], e[1])
	}
	depth, done := make([]int, n), make([]bool, n)
	var stack []int
	var visit func(v int) int
	visit = func(v int) int {
		stack = append(stack, v)
		depth[v] = len(stack)
		low := depth[v]
		for _, w := range next[v] {
			if depth[w] == 0 {
				low = min(low, visit(w))
			} else if !done[w] {
				low = min(low, depth[w])
			}
		}
		if low == depth[v] {
			members := slices.Sorted(slices.Values(stack[low-1:]))
			for _, w := range members {
				done[w] = true
			}
			components, stack = append(components, members), stack[:low-1]
		}
		return low
	}
	for v := range n {
		if depth[v] == 0 {
			visit(v)
		}
	}
	slices.SortFunc(components, slices.Compare)
	return components
}

func TestAgreesWithTarjan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 25).Draw(t, "vertices")
		end := rapid.IntRange(0, n-1)
		edges := make([][2]int, rapid.IntRange(0, 3*n).Draw(t, "edges"))
		for i := range edges {
			edges[i] = [2]int{end.Draw(t, "from"), end.Draw(t, "to")}
		}
		got, err := divide(t.Context(), n, edges)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(tarjan(n, edges), got.components); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestLargeGraphsTakeLittleWorkPerVertex(t *testing.T) {
	n := 20_000
	if testing.Short() {
		n = 2000
	}
	random := rand.New(rand.NewPCG(3, 4))
	for shape, successors := range map[string]func(v int) []int{
		"chain":           func(v int) []int { return []int{min(v+1, n-1)} },
		"ring":            func(v int) []int { return []int{(v + 1) % n} },
		"chain of cycles": func(v int) []int { return []int{min(v+1, n-1), v - v%4} },
		"random":          func(int) []int { return []int{random.IntN(n), random.IntN(n)} },
	} {
		t.Run(shape, func(t *testing.T) {
			var edges [][2]int
			for v := range n {
				for _, w := range successors(v) {
					edges = append(edges, [2]int{v, w})
				}
			}
			got, err := divide(t.Context(), n, edges)
			if err != nil {
				t.Fatal(err)
			}
			if want := tarjan(n, edges); !slices.EqualFunc(want, got.components, slices.Equal) {
				t.Errorf("%d components, which differ from Tarjan's %d", len(got.components), len(want))
			}
			t.Logf("%d rounds, %d updates", got.rounds, got.updates)
			if got.updates > 100*n {
				t.Errorf("%d updates for %d vertices", got.updates, n)
			}
		})
	}
}

func TestCommand(t *testing.T) {
	for _, c := range []struct {
		input, want string
		args        []string
	}{
		{"", "expression term factor\neval apply\nmain\nparse\ntoken\nlookup\n", nil},
		{"from,to\n\u00e9,x\nx,e\u0301\n", "\u00e9 x\n", []string{"-"}},
		{"from,to\nx,a b\na b,c\nc,a b\n", "\"a b\" c\n", []string{"-min", "2", "-"}},
	} {
		if got, _, err := cli.Capture(t.Context(), run, c.input, c.args...); err != nil || got != c.want {
			t.Errorf("%v: got %q, %v; want %q", c.args, got, err, c.want)
		}
	}
	for _, input := range []string{"", "from,to\na,b\nc\n", "from,to\na,\n", "from,to\na,\"b\nc\"\n"} {
		if got, _, err := cli.Capture(t.Context(), run, input, "-"); err == nil {
			t.Errorf("%q gave %q", input, got)
		}
	}
}
