package roads

import (
	"errors"
	"math"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/rel/facts"
)

var ends = facts.New2(
	facts.Text("from", parseVertex, nil).Or("source", "src", "origin", "start", "u"),
	facts.Text("to", parseVertex, nil).Or("target", "dst", "destination", "dest", "end", "v"),
)

// LoadAny is [Source.Load] that also reads a table with only from and to, and gives each of those edges
// a weight of 1. Unless weights matter, it does the same for a table whose other columns hold none.
func (s *Source) LoadAny(operands []string, weightsMatter bool) (*Network, error) {
	if len(operands) == 0 {
		return Builtin(), nil
	}
	file, err := s.files.Read(operands[0])
	if err != nil {
		return nil, err
	}
	n, err := read(file.Name, strings.NewReader(file.Text), text.Options{Encoding: unicode.UTF8, MaxSize: math.MaxInt64}, s.options)
	if err != nil {
		n, err = s.readEnds(file.Name, file.Text, weightsMatter, err)
	}
	if err == nil && *s.twoWay {
		n.AddReverse()
	}
	return n, err
}

// readEnds reads a table that has been refused as a weighted one.
func (s *Source) readEnds(name, content string, weightsMatter bool, refusal error) (*Network, error) {
	opened := text.Open(name, strings.NewReader(content), text.Options{Encoding: unicode.UTF8, MaxSize: math.MaxInt64})
	if declared, err := peekBanner(name, opened); err != nil || declared != nil || isDIMACS(opened) {
		return nil, refusal
	}
	options := append([]facts.Option{facts.FileName(name), facts.Encoding(unicode.UTF8), facts.MaxSize(math.MaxInt64)}, s.options...)
	rows, err := ends.Read(strings.NewReader(content), options...)
	if err != nil && line(err) > line(refusal) {
		return nil, err // this reading got further
	} else if err != nil {
		return nil, refusal
	}
	n := &Network{}
	for from, to := range rows {
		n.Edges = append(n.Edges, Edge{from, to, 1})
	}
	if n.Edges == nil {
		return nil, text.Errorf(name, 0, "no edges; want a DIMACS graph or rows of from,to")
	}
	// A header is read as a row, so that a third cell is an error. Under a title, the refusal is of the header.
	pairs := func(skip int) (count int) {
		rows, _ := ends.Read(strings.NewReader(content), append(options, facts.Header(false), facts.Skip(skip))...)
		for range rows {
			count++
		}
		return count
	}
	if weightsMatter && pairs(0) == 0 && pairs(max(0, line(refusal)-1)) <= len(n.Edges) {
		return nil, refusal
	}
	return n, nil
}

func line(err error) int {
	if e, ok := errors.AsType[*facts.Error](err); ok {
		return e.Line
	}
	return 0
}
