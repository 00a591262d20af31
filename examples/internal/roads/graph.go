package roads

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/internal/api/text/banner"
	"github.com/fpop/fpop/rel/facts"
)

// A graph is a Matrix Market or KONECT file. An entry in row i and column j is an edge
// from i to j.
type graph struct {
	*banner.Banner
	name string
	add  func(from, to string, weight amount)
}

// read returns the number of vertices, if they are declared and all of one kind.
func (g graph) read(in io.Reader, options []facts.Option) (int, error) {
	if g.Values == "complex" || g.Values == "dynamic" {
		return 0, text.Errorf(g.name, 1, "%s values are no distances; give a graph with one real weight an edge, or none", g.Values)
	}
	var size banner.Size
	if g.Size != nil {
		size = *g.Size
	}
	from, to := g.numberColumn("from", size.Rows), g.numberColumn("to", size.Columns)
	var err error
	// KONECT's positive counts repeats of an edge that has no weight.
	if g.Values == "pattern" || g.Values == "unweighted" || g.Values == "positive" {
		err = g.readUnweighted(facts.New2(from, to), in, options)
	} else {
		err = g.readWeighted(facts.New3(from, to, facts.Number("weight", parseAmount, nil)), in, options)
	}
	if g.bipartite() {
		return 0, err
	}
	return size.Rows, err
}

func (g graph) readUnweighted(table *facts.Table2[int, int], in io.Reader, options []facts.Option) error {
	rows, err := table.Read(in, options...)
	for from, to := range rows {
		g.addEntry(from, to, amount{digits: 1})
	}
	return err
}

func (g graph) readWeighted(table *facts.Table3[int, int, amount], in io.Reader, options []facts.Option) error {
	rows, err := table.Read(in, options...)
	for row := range rows {
		g.addEntry(row.A, row.B, row.C)
	}
	return err
}

func (g graph) numberColumn(name string, most int) facts.Column[int] {
	return facts.Text(name, func(cell string) (int, error) {
		n, err := strconv.Atoi(cell)
		if g.Size != nil && (err != nil || n < 1 || n > most) {
			return 0, fmt.Errorf("want a number from 1 to %d, as line %d declares", most, g.Size.Line)
		} else if err != nil {
			return 0, errors.New("want the number of a vertex")
		}
		return n, nil
	}, nil)
}

// bipartite reports whether the two columns number different things.
func (g graph) bipartite() bool {
	return g.Symmetry == "bip" || g.Size != nil && g.Size.Rows != g.Size.Columns
}

// addEntry also adds the edge back, where the file leaves that to be understood.
func (g graph) addEntry(row, column int, weight amount) {
	from, to := strconv.Itoa(row), strconv.Itoa(column)
	if g.bipartite() {
		to += "'"
	}
	g.add(from, to, weight)
	if g.Symmetry == "skew-symmetric" {
		weight.digits = -weight.digits
	}
	if from != to && g.Symmetry != "general" && g.Symmetry != "asym" {
		g.add(to, from, weight)
	}
}
