package main

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/solve"
)

// sweep relaxes every cell until nothing changes.
func sweep(g grid) (cost int, found bool) {
	best := map[cell]int{g.start: 0}
	for changed := true; changed; {
		changed = false
		for at, entry := range g.costs {
			for _, move := range [][2]int{{0, 1}, {1, 0}, {0, -1}, {-1, 0}} {
				before, reached := best[cell{at.row + move[0], at.column + move[1]}]
				if old, known := best[at]; reached && (!known || before+entry < old) {
					best[at], changed = before+entry, true
				}
			}
		}
	}
	cost, found = best[g.goal]
	return cost, found
}

func TestBothOrdersFindACheapestRoute(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(2, 12).Draw(t, "width"), rapid.IntRange(1, 12).Draw(t, "height")
		marks := rapid.SliceOfN(rapid.SampledFrom([]byte("....#259")), width*height-2, width*height-2).Draw(t, "marks")
		marks = rapid.Permutation(append(marks, 'S', 'G')).Draw(t, "map")
		var text strings.Builder
		for row := range height {
			text.WriteString(string(marks[row*width:][:width]) + "\n")
		}
		g, err := readGrid(source.File{Text: text.String()})
		if err != nil {
			t.Fatal(err)
		}
		want, possible := sweep(g)
		for _, program := range []*solve.Program{aStar(g.estimate), dijkstra} {
			got, err := search(t.Context(), program, g)
			if err != nil || got.cost != want || (got.route != nil) != possible {
				t.Fatalf("got cost %d, %v; want %d\n%s", got.cost, err, want, &text)
			}
			if !possible {
				continue
			}
			at, paid := g.start, 0
			for _, next := range got.route[1:] {
				if (grid{goal: at}).estimate(next) != 1 || g.costs[next] == 0 {
					t.Fatalf("%v cannot be walked\n%s", got.route, &text)
				}
				at, paid = next, paid+g.costs[next]
			}
			if got.route[0] != g.start || at != g.goal || paid != want {
				t.Fatalf("%v costs %d, want %d\n%s", got.route, paid, want, &text)
			}
		}
	})
}

func TestOnOpenGroundAStarKeepsToTheRoute(t *testing.T) {
	field := []byte(strings.Repeat(strings.Repeat(".", 99)+"\n", 99))
	field[40*100+40], field[60*100+60] = 'S', 'G'
	g, err := readGrid(source.File{Text: string(field)})
	if err != nil {
		t.Fatal(err)
	}
	guided, err := search(t.Context(), aStar(g.estimate), g)
	if err != nil {
		t.Fatal(err)
	}
	blind, err := search(t.Context(), dijkstra, g)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("steps: %d against %d", guided.steps, blind.steps)
	if 5*guided.steps > blind.steps || len(blind.reached) > len(g.costs)/2 {
		t.Errorf("A* took %d steps; Dijkstra took %d and reached %d cells", guided.steps, blind.steps, len(blind.reached))
	}
}

func TestCommand(t *testing.T) {
	if out, _, err := cli.Capture(t.Context(), run, ""); err != nil || !strings.Contains(out, "Dijkstra") {
		t.Errorf("the built-in map: %v\n%s", err, out)
	}
	if out, _, err := cli.Capture(t.Context(), run, "\ufeffS#G\r\n...\r\n", "-"); err != nil || !strings.HasPrefix(out, "S#G\n***\n") {
		t.Errorf("a map from Windows: %v\n%s", err, out)
	}
	for input, want := range map[string]string{
		"S.\n.x":  "stdin:2:2: 'x' is no terrain",
		"SG\n..S": "stdin:2:3: a second S",
		"S.":      "needs two ends",
		"S#G":     "no route",
	} {
		if _, _, err := cli.Capture(t.Context(), run, input, "-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", input, err, want)
		}
	}
}
