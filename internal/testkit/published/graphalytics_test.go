package published

import (
	"maps"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

const exampleGraph = "example/example-directed"

// graphalyticsEdges reads a list of weighted edges, or else of neighbours.
func graphalyticsEdges(t *testing.T, file string) (edges [][]string) {
	t.Helper()
	rows := dataset.Rows(t, "graphalytics/"+file, " ")
	if strings.HasSuffix(file, ".e") {
		return rows
	}
	for _, row := range rows {
		for _, neighbour := range row[1:] {
			edges = append(edges, []string{row[0], neighbour})
		}
	}
	return edges
}

// wantValues compares a relation with an output file, less its unreachable vertices.
func wantValues[T cell](t *testing.T, s *solve.Solver, r *rel.Rel2[int, T], file string) {
	t.Helper()
	mustSolve(t, s)
	want := map[int]T{}
	for _, row := range dataset.Rows(t, "graphalytics/"+file, " ") {
		if row[1] != "Infinity" && row[1] != strconv.FormatInt(math.MaxInt64, 10) {
			want[parse[int](t, row[0])] = parse[T](t, row[1])
		}
	}
	if diff := cmp.Diff(want, maps.Collect(r.All(s)), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Errorf("%s (-want +got):\n%s", file, diff)
	}
}

func TestGraphalyticsBFS(t *testing.T) {
	for input, output := range map[string]string{"bfs/dir-input": "bfs/dir-output", exampleGraph + ".e": exampleGraph + "-BFS"} {
		s := solve.MustCompile(breadthFirst(edge)).New()
		insert2(t, s, edge, graphalyticsEdges(t, input))
		wantValues(t, s, hops, output)
	}
}

func TestGraphalyticsWCC(t *testing.T) {
	for input, output := range map[string]string{"wcc/dir-input": "wcc/dir-output", exampleGraph + ".e": exampleGraph + "-WCC"} {
		s := solve.MustCompile(components).New()
		insert2(t, s, edge, graphalyticsEdges(t, input))
		wantValues(t, s, label, output)
	}
}

func TestGraphalyticsSSSP(t *testing.T) {
	road, distance := rel.New3("road", number, number, lattice.Discrete[float64]()), rel.New2("distance", number, lattice.Min[float64]())
	d, length, _, _ := vars[float64]("d", "length")
	program := solve.MustCompile(rule.Set{
		rule.Then(distance.At(one, rule.Const(0.0))),
		rule.When(distance.At(x, d), road.At(x, y, length)).Then(distance.At(y, rule.Add(d, length))),
	})
	for input, output := range map[string]string{"sssp/dir-input.e": "sssp/dir-output", exampleGraph + ".e": exampleGraph + "-SSSP"} {
		s := program.New()
		insert3(t, s, road, graphalyticsEdges(t, input))
		wantValues(t, s, distance, output)
	}
}
