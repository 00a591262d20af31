package published

import (
	"maps"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

const (
	oldenburg = "OL.cedge"
	facebook  = "ego-Facebook.tsv.gz"
	gnutella  = "p2p-Gnutella09.tsv"
)

var (
	edge = rel.New2("edge", number, number)
	link = rel.New2("link", number, number)

	w, x, y, z = vars[int]("w", "x", "y", "z")

	bothWays = rule.When(edge.At(x, y)).Then(link.At(x, y), link.At(y, x))

	// label is the least vertex of a weak component.
	label      = rel.New2("label", number, lattice.Min[int]())
	components = rule.Set{
		bothWays,
		rule.When(link.At(x, anyNumber)).Then(label.At(x, x)),
		rule.When(label.At(x, z), link.At(x, y)).Then(label.At(y, z)),
	}

	hops = rel.New2("hops", number, lattice.Min[int]())
)

// breadthFirst counts the hops from vertex 1.
func breadthFirst(along *rel.Rel2[int, int]) rule.Set {
	return rule.Set{
		rule.Then(hops.At(one, zero)),
		rule.When(hops.At(x, w), along.At(x, y)).Then(hops.At(y, rule.Add(w, one))),
	}
}

func solveGraph(t *testing.T, graph string, rules ...*rule.Rule) *solve.Solver {
	t.Helper()
	var rows [][]string
	if graph == oldenburg {
		for _, row := range dataset.Rows(t, "graphs/"+graph, " ") {
			rows = append(rows, row[1:])
		}
	} else {
		rows = tsv(t, "graphs/"+graph)
	}
	s := solve.MustCompile(rules).New()
	insert2(t, s, edge, rows)
	mustSolve(t, s)
	return s
}

func TestClosure(t *testing.T) {
	path := rel.New2("path", number, number)
	base := rule.When(edge.At(x, y)).Then(path.At(x, y))
	left := rule.When(path.At(x, y), edge.At(y, z)).Then(path.At(x, z))
	right := rule.When(edge.At(x, y), path.At(y, z)).Then(path.At(x, z))
	doubling := rule.When(path.At(x, y), path.At(y, z)).Then(path.At(x, z))
	for _, c := range []struct {
		graph, shape string
		step         *rule.Rule
		pairs        int
	}{
		{oldenburg, "left", left, 146_120},
		{oldenburg, "right", right, 146_120},
		{oldenburg, "doubling", doubling, 146_120},
		{facebook, "left", left, 2_508_102},
		{facebook, "right", right, 2_508_102},
		{gnutella, "right", right, 21_402_960},
	} {
		t.Run(c.graph+"/"+c.shape, func(t *testing.T) {
			skipIfShort(t, c.graph != oldenburg)
			wantEqual(t, "pairs", path.Len(solveGraph(t, c.graph, base, c.step)), c.pairs)
		})
	}
}

func TestSameGeneration(t *testing.T) {
	same := rel.New2("same", number, number)
	s := solveGraph(t, oldenburg,
		rule.When(edge.At(w, x), edge.At(w, y), rule.Ne(x, y)).Then(same.At(x, y)),
		rule.When(same.At(w, z), edge.At(w, x), edge.At(z, y)).Then(same.At(x, y)),
	)
	wantEqual(t, "pairs", same.Len(s), 285_431)
}

func TestTriangles(t *testing.T) {
	up, listed, counted := rel.New2("up", number, number), rel.New3("listed", number, number, number), rel.New1("counted", number)
	upwards := rule.When(link.At(x, y), rule.Lt(x, y)).Then(up.At(x, y))
	triangle := []rule.Premise{up.At(x, y), up.At(y, z), up.At(x, z)}
	for graph, want := range map[string]int{facebook: 1_612_010, gnutella: 2354} {
		t.Run(graph+"/listed", func(t *testing.T) {
			skipIfShort(t, graph == facebook)
			s := solveGraph(t, graph, bothWays, upwards, rule.When(triangle...).Then(listed.At(x, y, z)))
			wantEqual(t, "triangles", listed.Len(s), want)
		})
		t.Run(graph+"/counted", func(t *testing.T) {
			skipIfShort(t, graph == facebook)
			s := solveGraph(t, graph, bothWays, upwards, rule.When(rule.Count(w, triangle...)).Then(counted.At(w)))
			got, _ := counted.Get(s)
			wantEqual(t, "triangles", got, want)
		})
	}
}

func TestComponents(t *testing.T) {
	type answer struct{ components, largest int }
	connected, size := rel.NewEquivalence[int]("connected"), rel.New2("size", number, number)
	sizes := rule.When(label.At(anyNumber, z), rule.Count(w, label.At(anyNumber, z))).Then(size.At(z, w))
	for graph, want := range map[string]answer{oldenburg: {1, 6105}, facebook: {1, 4039}, gnutella: {6, 8104}} {
		t.Run(graph+"/equivalence", func(t *testing.T) {
			s := solveGraph(t, graph, rule.When(edge.At(x, y)).Then(connected.At(x, y)))
			got := censusOf(connected.Blocks(s))
			wantEqual(t, "blocks", answer{got.blocks, got.largest}, want)
		})
		t.Run(graph+"/labels", func(t *testing.T) {
			s := solveGraph(t, graph, append(rule.Set{sizes}, components...)...)
			got := slices.Collect(maps.Values(maps.Collect(size.All(s))))
			wantEqual(t, "labels", answer{size.Len(s), slices.Max(got)}, want)
		})
	}
}

func TestNewYorkHops(t *testing.T) {
	skipIfShort(t, true)
	s := solve.MustCompile(append(breadthFirst(link), bothWays)).New()
	insert2(t, s, edge, dataset.Rows(t, "roads/NY-unweighted.pace.txt.gz", " ")[1:])
	mustSolve(t, s)
	sum, most := 0, 0
	for _, n := range hops.All(s) {
		sum, most = sum+n, max(most, n)
	}
	wantEqual(t, "reachable, sum and maximum", [3]int{hops.Len(s), sum, most}, [3]int{264_346, 90_771_609, 619})
}
