package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// column is a figure for each row, or 0 where there is none.
type column struct {
	title string
	value func(row) float64
	// contender is whose failures the column shows, if anyone's.
	contender string
}

func field(contender string, of func(sample) float64) func(row) float64 {
	return func(r row) float64 { return of(r.results[contender].median()) }
}

func seconds(contender string) func(row) float64 {
	return field(contender, func(s sample) float64 { return s.seconds })
}

// fastest is the least time of any of the contenders.
func fastest(contenders []contender) func(row) float64 {
	return func(r row) (least float64) {
		for _, c := range contenders {
			if t := seconds(c.name)(r); t > 0 && (least == 0 || t < least) {
				least = t
			}
		}
		return least
	}
}

func ratio(title string, above, below func(row) float64) column {
	return column{title: title, value: func(r row) float64 {
		if below(r) == 0 {
			return 0
		}
		return above(r) / below(r)
	}}
}

// report prints the tables of a section, and then what went wrong in it.
func report(title string, contenders []contender, rows []row) string {
	if len(rows) == 0 {
		return ""
	}
	var times, ratios, memory []column
	if rivals := filter(contenders, func(c contender) bool { return c.rival }); len(rivals) > 1 {
		ratios = append(ratios, ratio("best peer / fpop", fastest(rivals), seconds("fpop")))
	}
	for _, c := range contenders {
		times = append(times, column{c.name, seconds(c.name), c.name})
		memory = append(memory, column{title: c.name, value: field(c.name, func(s sample) float64 { return s.peak / 1e6 })})
		switch {
		case c.name == "fpop":
			times = append(times, column{title: "of it inserts", value: field(c.name, func(s sample) float64 { return s.inserting })})
			memory = append(memory, column{title: "of it live heap", value: field(c.name, func(s sample) float64 { return s.live / 1e6 })})
		case c.ours:
			ratios = append(ratios, ratio("fpop / "+c.name, seconds("fpop"), seconds(c.name)))
		case c.name == "souffle2":
			ratios = append(ratios, ratio("souffle2 / fpop2", seconds(c.name), seconds("fpop2")))
		default:
			ratios = append(ratios, ratio(c.name+" / fpop", seconds(c.name), seconds("fpop")))
		}
	}
	text := "\n## " + title + "\n" +
		table("Seconds. A name that ends in 2 has two threads, and the others one.", times, rows, false) +
		table("Ratios of time.", ratios, rows, true) +
		table("Peak memory in MB.", memory, rows, false)
	for _, r := range rows {
		for _, c := range contenders {
			if m := r.results[c.name]; m != nil && m.err != nil {
				text += fmt.Sprintf("\n- %s on %s: `%s`\n", c.name, r.name, strings.ReplaceAll(m.err.Error(), "`", "'"))
			}
		}
	}
	return text
}

func (c column) cell(r row) string {
	switch m := r.results[c.contender]; {
	case m == nil || m.err == nil:
		return figure(c.value(r))
	case errors.Is(m.err, errTimeout):
		return "timed out"
	case errors.Is(m.err, errWrong):
		return "wrong"
	}
	return "failed"
}

// geometricMean is over the rows that have a figure.
func (c column) geometricMean(rows []row) float64 {
	rows = filter(rows, func(r row) bool { return c.value(r) > 0 })
	sum := 0.0
	for _, r := range rows {
		sum += math.Log(c.value(r))
	}
	return math.Exp(sum / float64(len(rows)))
}

// table prints the columns that are not empty, aligned so that the Markdown reads as it is.
func table(caption string, columns []column, rows []row, withMean bool) string {
	columns = filter(columns, func(c column) bool {
		return slices.ContainsFunc(rows, func(r row) bool { return c.cell(r) != "" })
	})
	if len(columns) == 0 {
		return ""
	}
	line := func(first string, cell func(column) string) []string {
		cells := []string{first}
		for _, c := range columns {
			cells = append(cells, cell(c))
		}
		return cells
	}
	lines := [][]string{line("workload", func(c column) string { return c.title }), line("---", func(column) string { return "---:" })}
	for _, r := range rows {
		lines = append(lines, line(r.name, func(c column) string { return c.cell(r) }))
	}
	if withMean {
		lines = append(lines, line("geometric mean", func(c column) string { return figure(c.geometricMean(rows)) }))
	}
	widths := make([]int, len(lines[0]))
	for _, cells := range lines {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	widths[0] *= -1 // names align left
	text := "\n" + caption + "\n\n"
	for _, cells := range lines {
		for i, cell := range cells {
			text += fmt.Sprintf("| %*s ", widths[i], cell)
		}
		text += "|\n"
	}
	return text
}

// figure prints three significant digits with no exponent, and nothing for no figure.
func figure(x float64) string {
	if x <= 0 {
		return ""
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(x)))), 64)
}
