package roads

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/fpop/fpop/internal/api/text"
)

// dimacsFields splits a line, and returns nothing for a comment or a blank one.
func dimacsFields(line string) []string {
	fields := strings.Fields(line)
	if len(fields) == 0 || strings.ContainsAny(fields[0][:1], "cC#") {
		return nil
	}
	fields[0] = strings.ToLower(fields[0])
	return fields
}

// isDIMACS looks at the first line that is not a comment. A row of a table may start
// with p or a too, but has three cells.
func isDIMACS(content text.Cursor) bool {
	for content.SkipEmpty() {
		line := content.TakeLine()
		if fields := dimacsFields(line); fields != nil {
			return len(fields) > 3 && (fields[0] == "p" || fields[0] == "a") && !strings.ContainsAny(line, `,;|"`)
		}
	}
	return false
}

// A problem is the line "p sp VERTICES ARCS".
type problem struct{ line, vertices, arcs int }

// readDIMACS reads the format of the 9th DIMACS Implementation Challenge, and returns
// the number of vertices.
func readDIMACS(name string, content *text.Cursor, add func(from, to string, weight amount)) (int, error) {
	var p problem
	arcs := 0
	for content.SkipEmpty() {
		line := content.TakeLine()
		var err error
		switch fields := dimacsFields(line); {
		case fields == nil:
		case p.line == 0:
			p, err = parseProblem(content.Line, fields)
		default:
			arcs++
			err = p.readArc(fields, add)
		}
		if err != nil {
			return 0, text.Errorf(name, content.Line, "%.60q: %w", line, err)
		}
	}
	if arcs != p.arcs {
		return 0, text.Errorf(name, p.line, "%d arcs are declared but %d follow; if the file is whole, correct this line", p.arcs, arcs)
	}
	return p.vertices, nil
}

func parseProblem(line int, fields []string) (problem, error) {
	if len(fields) == 4 && fields[0] == "p" && strings.EqualFold(fields[1], "sp") {
		vertices, err1 := strconv.Atoi(fields[2])
		arcs, err2 := strconv.Atoi(fields[3])
		if err1 == nil && err2 == nil && vertices >= 0 && arcs >= 0 {
			return problem{line, vertices, arcs}, nil
		}
	}
	return problem{}, errors.New(`want "p sp VERTICES ARCS" before the arcs`)
}

func (p problem) readArc(fields []string, add func(from, to string, weight amount)) error {
	if len(fields) != 4 || fields[0] != "a" {
		return errors.New(`want "a FROM TO WEIGHT"`)
	}
	var ends [2]string
	for i, field := range fields[1:3] {
		vertex, err := strconv.Atoi(field)
		if err != nil || vertex < 1 || vertex > p.vertices {
			return fmt.Errorf("vertex %.20q is not a number from 1 to %d, as line %d declares", field, p.vertices, p.line)
		}
		ends[i] = strconv.Itoa(vertex)
	}
	weight, err := parseAmount(fields[3])
	if err != nil {
		return fmt.Errorf("the weight is %.20q: %w", fields[3], err)
	}
	add(ends[0], ends[1], weight)
	return nil
}
