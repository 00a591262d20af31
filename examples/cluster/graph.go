package main

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/roads"
)

// A graph has numbered vertices.
type graph struct {
	edges iter.Seq[arc]
	// start is where distances are from.
	start int32
	// name and length print a vertex and a distance.
	name   func(int32) string
	length func(int64) string
}

type arc struct {
	from, to int32
	weight   int64
}

// numbered numbers the vertices of a network in the order they appear.
func numbered(network *roads.Network, start string) (graph, error) {
	start, err := network.Vertex(cmp.Or(start, network.Edges[0].From))
	if err != nil {
		return graph{}, fmt.Errorf("-from: %w", err)
	}
	var names []string
	numbers := map[string]int32{}
	number := func(name string) int32 {
		if _, ok := numbers[name]; !ok {
			numbers[name], names = int32(len(names)), append(names, name)
		}
		return numbers[name]
	}
	arcs := make([]arc, len(network.Edges))
	for i, e := range network.Edges {
		arcs[i] = arc{number(e.From), number(e.To), e.Weight}
	}
	units := roads.Network{Places: network.Places}
	return graph{slices.Values(arcs), number(start), func(v int32) string { return roads.Label(names[v]) }, units.Format}, nil
}

// A size is that of a random graph.
type size struct{ vertices, edges int }

func (s *size) set(text string) error {
	vertices, edges, _ := strings.Cut(text, ",")
	var err1, err2 error
	s.vertices, err1 = strconv.Atoi(vertices)
	s.edges, err2 = strconv.Atoi(edges)
	if err1 != nil || err2 != nil || s.vertices < 1 || s.vertices > math.MaxInt32 || s.edges < 1 {
		return errors.New("want two positive numbers, such as 1000,4000")
	}
	return nil
}

// random returns a graph that is always the same for its size, and is never in memory. Weights are from 1 to 100.
func (s size) random(start string) (graph, error) {
	from, err := strconv.Atoi(cmp.Or(start, "0"))
	if err != nil || from < 0 || from >= s.vertices {
		return graph{}, fmt.Errorf("-from: no vertex %q; they are numbered from 0 to %d", start, s.vertices-1)
	}
	edges := func(yield func(arc) bool) {
		r, n := rand.New(rand.NewPCG(1, 2)), int32(s.vertices)
		for i := 0; i < s.edges && yield(arc{r.Int32N(n), r.Int32N(n), 1 + r.Int64N(100)}); i++ {
		}
	}
	return graph{edges, int32(from), func(v int32) string { return strconv.Itoa(int(v)) }, new(roads.Network).Format}, nil
}
