// Package dot writes Graphviz graphs in which users' text stays text.
package dot

import (
	"fmt"
	"strings"
)

// Style is how a node or an edge is drawn.
type Style string

// The styles.
const (
	Box     Style = "shape=box"
	Rounded Style = "shape=box, style=rounded"
	Circle  Style = "shape=circle"
	Double  Style = "shape=doublecircle"
	Solid   Style = "style=solid"
	Dashed  Style = "style=dashed"
)

// Graph is a directed graph being written. Nodes are numbers, so that no name
// needs to be a valid identifier.
type Graph struct {
	text   strings.Builder
	frames int
}

// New begins a graph.
func New(name string) *Graph {
	g := &Graph{}
	fmt.Fprintf(&g.text, "digraph %s {\n", Quote(name))
	g.text.WriteString("\tnode [fontname=Helvetica];\n\tedge [fontname=Helvetica, fontsize=10];\n")
	return g
}

// Node adds a node.
func (g *Graph) Node(number int, label string, style Style) {
	fmt.Fprintf(&g.text, "\tn%d [label=%s, %s];\n", number, Quote(label), style)
}

// Edge adds an edge.
func (g *Graph) Edge(from, to int, label string, style Style) {
	if label == "" && style == Solid {
		fmt.Fprintf(&g.text, "\tn%d -> n%d;\n", from, to)
		return
	}
	fmt.Fprintf(&g.text, "\tn%d -> n%d [label=%s, %s];\n", from, to, Quote(label), style)
}

// Frame draws a frame round some nodes.
func (g *Graph) Frame(nodes []int) {
	g.frames++
	fmt.Fprintf(&g.text, "\tsubgraph cluster%d { color=gray;", g.frames)
	for _, n := range nodes {
		fmt.Fprintf(&g.text, " n%d;", n)
	}
	g.text.WriteString(" }\n")
}

// String returns the finished graph.
func (g *Graph) String() string { return g.text.String() + "}\n" }
