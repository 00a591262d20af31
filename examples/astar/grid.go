package main

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/source"
)

// A cell is a place on the map, counted from 0.
type cell struct{ row, column int }

func (c cell) neighbors() iter.Seq[cell] {
	return slices.Values([]cell{{c.row - 1, c.column}, {c.row, c.column - 1}, {c.row, c.column + 1}, {c.row + 1, c.column}})
}

// A grid is a map. Cells without a cost cannot be entered.
type grid struct {
	lines       []string
	costs       map[cell]int
	start, goal cell
}

// estimate is the cost from c to the goal if nothing were in the way.
func (g grid) estimate(c cell) int {
	rows, columns := c.row-g.goal.row, c.column-g.goal.column
	return max(rows, -rows) + max(columns, -columns)
}

func readGrid(f source.File) (grid, error) {
	g := grid{lines: strings.Split(strings.TrimRight(f.Text, " \t\n"), "\n"), costs: map[cell]int{}}
	ends := map[rune]cell{}
	for row, line := range g.lines {
		g.lines[row] = strings.TrimRight(line, " \t")
		for column, mark := range g.lines[row] {
			at := cell{row, column}
			switch {
			case mark == '#' || mark == ' ':
			case mark == '.':
				g.costs[at] = 1
			case '1' <= mark && mark <= '9':
				g.costs[at] = int(mark - '0')
			case mark == 'S' || mark == 'G':
				if _, again := ends[mark]; again {
					return grid{}, fmt.Errorf("%s:%d:%d: a second %c; keep only one", f.Name, row+1, column+1, mark)
				}
				g.costs[at], ends[mark] = 1, at
			default:
				return grid{}, fmt.Errorf("%s:%d:%d: %q is no terrain; use . # S G or 1 to 9", f.Name, row+1, column+1, mark)
			}
		}
	}
	if len(ends) < 2 {
		return grid{}, fmt.Errorf("%s: the map needs two ends; mark the start with S and the goal with G", f.Name)
	}
	g.start, g.goal = ends['S'], ends['G']
	return g, nil
}

// draw marks the route with * and the other cells that were reached with o.
func (g grid) draw(found outcome) string {
	canvas := make([][]byte, len(g.lines))
	for row, line := range g.lines {
		canvas[row] = []byte(line + "\n")
	}
	paint := func(mark byte, cells ...cell) {
		for _, at := range cells {
			canvas[at.row][at.column] = mark
		}
	}
	paint('o', found.reached...)
	paint('*', found.route...)
	paint('S', g.start)
	paint('G', g.goal)
	return string(slices.Concat(canvas...))
}
