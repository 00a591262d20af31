package main

import (
	"math"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/traverse"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
)

// gonumSolutions include building the graph, as fpop's time includes its inserts.
var gonumSolutions = map[string]baseline.Solution{"sssp": gonumDijkstra, "ny_hops": gonumHops}

func gonumDijkstra(in workload.Input) (sum workload.Answer) {
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for row := range in["edge"].Rows() {
		g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(row[0]), T: simple.Node(row[1]), W: float64(row[2])})
	}
	shortest := path.DijkstraFrom(simple.Node(0), g)
	for vertices := g.Nodes(); vertices.Next(); {
		if d := shortest.WeightTo(vertices.Node().ID()); !math.IsInf(d, 1) {
			sum.Size++
			sum.Check += int64(d)
		}
	}
	return sum
}

func gonumHops(in workload.Input) (sum workload.Answer) {
	g := simple.NewDirectedGraph()
	for row := range in["edge"].Rows() {
		g.SetEdge(simple.Edge{F: simple.Node(row[0]), T: simple.Node(row[1])})
	}
	new(traverse.BreadthFirst).Walk(g, simple.Node(0), func(_ graph.Node, depth int) bool {
		sum.Size++
		sum.Check += int64(depth)
		return false
	})
	return sum
}
