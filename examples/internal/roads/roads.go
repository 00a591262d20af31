// Package roads reads a weighted graph, from a DIMACS .gr, Matrix Market or KONECT file,
// or a from,to,weight table.
package roads

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/internal/api/text/banner"
	"github.com/fpop/fpop/rel/facts"
)

// An Edge is a one-way road. Its weight is in the units of its [Network].
type Edge struct {
	From, To string
	Weight   int64
}

// A Network is a directed graph with at least one edge.
type Network struct {
	// Edges are in the order of the file.
	Edges []Edge
	// Places is the number of decimal places in a weight. With 2, a Weight of 150
	// stands for 1.5, so that sums of decimals are exact.
	Places int
	// Rounded is whether some weight had more places than there was room for.
	Rounded bool
	// numbered is how many vertices the file declares, with or without edges.
	numbered int
}

//go:embed norway.csv
var norway string

// Builtin returns a small map of Norway, in kilometres.
func Builtin() *Network {
	n, err := Read("norway.csv", strings.NewReader(norway))
	if err != nil {
		panic(err)
	}
	n.AddReverse()
	return n
}

var table = facts.New3(
	facts.Text("from", parseVertex, nil).Or("source", "src", "origin", "start", "u"),
	facts.Text("to", parseVertex, nil).Or("target", "dst", "destination", "dest", "end", "v"),
	facts.Number("weight", parseAmount, nil).Or("distance", "dist", "length", "cost", "km", "miles", "time", "minutes", "w"),
)

// Read reads a network in any of the formats. The options are for a table.
func Read(name string, in io.Reader, options ...facts.Option) (*Network, error) {
	return read(name, in, text.Options{}, options)
}

func read(name string, in io.Reader, file text.Options, options []facts.Option) (*Network, error) {
	n := &Network{}
	var weights []amount
	add := func(from, to string, weight amount) {
		n.Edges, weights = append(n.Edges, Edge{From: from, To: to}), append(weights, weight)
	}
	content := text.Open(name, in, file)
	declared, err := peekBanner(name, content)
	// The text is already decoded, and held to its limit.
	known := append([]facts.Option{facts.FileName(name), facts.Encoding(unicode.UTF8), facts.MaxSize(math.MaxInt64)}, options...)
	switch {
	case err != nil:
	case declared != nil:
		n.numbered, err = graph{declared, name, add}.read(&content, known)
	case len(options) == 0 && isDIMACS(content):
		n.numbered, err = readDIMACS(name, &content, add)
	default:
		err = readTable(&content, known, add)
	}
	err = cmp.Or(source.WithFlag(content.Err()), err)
	if err != nil {
		return nil, err
	}
	if len(n.Edges) == 0 {
		return nil, text.Errorf(name, 0, "no edges; want a DIMACS graph or rows of from,to,weight")
	}
	n.setWeights(weights)
	return n, nil
}

func peekBanner(name string, content text.Cursor) (*banner.Banner, error) {
	return banner.Read(name, &content)
}

func readTable(in io.Reader, options []facts.Option, add func(from, to string, weight amount)) error {
	rows, err := table.Read(in, options...)
	for row := range rows {
		add(row.A, row.B, row.C)
	}
	return err
}

// parseVertex composes accents, so that two spellings that look alike are one vertex.
func parseVertex(cell string) (string, error) {
	if cell == "" {
		return "", errors.New("want the name of a vertex")
	}
	return norm.NFC.String(cell), nil
}

// AddReverse makes every road two-way.
func (n *Network) AddReverse() {
	for _, e := range n.Edges {
		n.Edges = append(n.Edges, Edge{e.To, e.From, e.Weight})
	}
}

// HasNegative reports whether some weight is below zero.
func (n *Network) HasNegative() bool {
	return slices.ContainsFunc(n.Edges, func(e Edge) bool { return e.Weight < 0 })
}

// Vertex returns the vertex of the given name, or an error that suggests similar ones.
func (n *Network) Vertex(name string) (string, error) {
	name = norm.NFC.String(name)
	if number, err := strconv.Atoi(name); err == nil && 1 <= number && number <= n.numbered {
		return strconv.Itoa(number), nil
	} else if n.numbered > 0 {
		return "", fmt.Errorf("no vertex %q; they are numbered from 1 to %d", name, n.numbered)
	}
	if slices.ContainsFunc(n.Edges, func(e Edge) bool { return e.From == name || e.To == name }) {
		return name, nil
	}
	const most = 5
	var similar []string
	for _, e := range n.Edges {
		for _, v := range []string{e.From, e.To} {
			if len(similar) < most && strings.Contains(strings.ToLower(v), strings.ToLower(name)) && !slices.Contains(similar, strconv.Quote(v)) {
				similar = append(similar, strconv.Quote(v))
			}
		}
	}
	if similar == nil {
		return "", fmt.Errorf("no vertex %q; give a name as the file has it, such as %q", name, n.Edges[0].From)
	}
	return "", fmt.Errorf("no vertex %q; did you mean %s?", name, strings.Join(similar, " or "))
}

// CompareVertices orders numbered vertices by number, and then named ones by name.
func CompareVertices(a, b string) int {
	rank := func(v string) uint {
		if strings.Trim(v, "0123456789") != "" {
			return ^uint(0)
		}
		return uint(len(v))
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), strings.Compare(a, b))
}

// Label returns a vertex's name for output: quoted if it would break a line of TSV, and
// after an apostrophe if a spreadsheet would run it as a formula.
func Label(vertex string) string {
	_, notNumber := strconv.ParseFloat(vertex, 64)
	if notNumber != nil && strings.IndexAny(vertex, "=+-@") == 0 {
		vertex = "'" + vertex
	}
	if strings.HasPrefix(vertex, `"`) || strings.ContainsFunc(vertex, func(r rune) bool { return r < ' ' || 0x7f <= r && r < 0xa0 }) {
		return strconv.Quote(vertex)
	}
	return vertex
}
