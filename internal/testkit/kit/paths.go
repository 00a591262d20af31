package kit

import (
	"math/rand/v2"
	"testing"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The rule for shortest paths, and its parts.
var (
	Edge  = Ternary("edge")
	Dist  = rel.New2("dist", Int, Least)
	U     = Var("u")
	V     = Var("v")
	D     = Var("d")
	W     = Var("w")
	Relax = rule.Named("relax").When(Dist.At(U, D), Edge.At(U, V, W)).Then(Dist.At(V, rule.Add(D, W)))
)

// Paths returns a solver with the given edges and with vertex 0 at distance 0.
func Paths(p *solve.Program, edges [][3]int, options ...solve.Option) *solve.Solver {
	s := p.New(options...)
	InsertTriples(s, Edge, edges)
	Dist.Insert(s, 0, 0)
	return s
}

// Grid returns the edges, both ways, of a square of vertices numbered row by row.
// Their weights are from least to most, and the same on every call.
func Grid(side, least, most int) (edges [][3]int) {
	random := rand.New(rand.NewPCG(1, 2))
	link := func(u, v int) {
		edges = append(edges, [3]int{u, v, least + random.IntN(most-least+1)}, [3]int{v, u, least + random.IntN(most-least+1)})
	}
	for u := range side * side {
		if (u+1)%side != 0 {
			link(u, u+1)
		}
		if u+side < side*side {
			link(u, u+side)
		}
	}
	return edges
}

// BellmanFord returns the distances from vertex 0.
func BellmanFord(edges [][3]int) map[int]int {
	dist := map[int]int{0: 0}
	for changed := true; changed; {
		changed = false
		for _, e := range edges {
			d, reached := dist[e[0]]
			if old, known := dist[e[1]]; reached && (!known || d+e[2] < old) {
				dist[e[1]], changed = d+e[2], true
			}
		}
	}
	return dist
}

// WantDistances checks Dist against BellmanFord.
func WantDistances(t testing.TB, s *solve.Solver, edges [][3]int) {
	t.Helper()
	want := BellmanFord(edges)
	Equal(t, "vertices reached", Dist.Len(s), len(want))
	for v, d := range Dist.All(s) {
		if d != want[v] {
			t.Fatalf("distance to %d = %d, want %d", v, d, want[v])
		}
	}
}
