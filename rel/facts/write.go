package facts

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fpop/fpop/internal/api/text"
)

// A writer builds a whole file before any of it is written. It does its own quoting,
// as encoding/csv cannot be told to quote a cell that looks like a comment or padding.
type writer struct {
	settings
	columns []list
	// separators are all that a reader with the same options could split a row at.
	separators string
	content    []byte
	line       int
}

// write sorts the n rows of the columns and writes them to out.
func write(out io.Writer, options []Option, n int, columns ...list) error {
	s, err := configure(out, options, columns)
	if err != nil {
		return err
	}
	if s.positions != nil || s.skip > 0 {
		return s.errorf(0, 0, "the Positions and Skip options are only for reading")
	}
	separators := string(s.separator)
	if s.separator == 0 {
		separators = commonSeparators
	}
	if s.separator == 0 && s.extension() == ".tsv" {
		s.separator = '\t'
	} else if s.separator == 0 && s.decimal == ',' {
		s.separator = ';'
	}
	s.separator = cmp.Or(s.separator, ',')
	// Points and semicolons are not the custom, so a reader could not tell what 1.234 is.
	if s.separator == ';' {
		s.decimal = cmp.Or(s.decimal, ',')
	}
	w := &writer{settings: s, columns: columns, separators: separators, line: 1}
	if s.spreadsheet && s.Encoding == nil {
		w.content = []byte("\ufeff")
	}
	if err := w.table(n); err != nil {
		return err
	}
	if s.Encoding != nil {
		if w.content, err = s.Encoding.NewEncoder().Bytes(w.content); err != nil {
			return s.errorf(0, 0, "a value cannot be written in %v: %w", s.Encoding, err)
		}
	}
	if _, err := out.Write(w.content); err != nil {
		return s.errorf(0, 0, "%w", err)
	}
	return nil
}

func (w *writer) table(n int) (err error) {
	texts, cells := make([][]string, len(w.columns)), make([]string, len(w.columns))
	for i, column := range w.columns {
		if texts[i], err = column.spell(); err != nil {
			return w.errorf(0, 0, "%w", err)
		}
		cells[i] = w.headings[i].names[0]
	}
	if w.header != no {
		if err := w.row(cells, true); err != nil {
			return err
		}
	}
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	slices.SortFunc(rows, func(a, b int) int {
		for i, column := range w.columns {
			if order := cmp.Or(column.order(a, b), strings.Compare(texts[i][a], texts[i][b])); order != 0 {
				return order
			}
		}
		return 0
	})
	for _, row := range rows {
		for i := range cells {
			cells[i] = texts[i][row]
		}
		if err := w.row(cells, false); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) row(cells []string, isHeader bool) error {
	start := len(w.content)
	for i, cell := range cells {
		spelled, err := w.cell(i, cell, isHeader)
		if err != nil {
			return w.errorf(w.line, i+1, "%s is %s: %w", w.headings[i].names[0], show(cell), err)
		}
		if i > 0 {
			w.content = utf8.AppendRune(w.content, w.separator)
		}
		w.content = append(w.content, spelled...)
	}
	if len(w.content)-start > text.MaxLine {
		return w.errorf(w.line, 0, "%w", text.ErrTooLong)
	}
	w.content = append(w.content, '\n')
	w.line += bytes.Count(w.content[start:], []byte("\n"))
	return nil
}

// cell returns the text of a cell as it stands in the file.
func (w *writer) cell(column int, cell string, isHeader bool) (string, error) {
	if !utf8.ValidString(cell) || strings.Contains(cell, "\x00") {
		return "", errors.New("only UTF-8 text without zero bytes can be written")
	}
	if !isHeader {
		if err := w.columns[column].check(cell); err != nil {
			return "", err
		}
	}
	numeric := !isHeader && w.headings[column].kind.numeric()
	if numeric && w.decimal == ',' {
		cell = strings.Replace(cell, ".", ",", 1)
	} else if !numeric && w.spreadsheet && strings.IndexAny(trim(cell), "=+-@'＝＋－＠") == 0 {
		cell = "'" + cell
	}
	switch {
	case numeric && !strings.ContainsRune(cell, w.separator) && trim(cell) == cell && cell != "":
	case w.quotes && (w.breaks(column, cell) || strings.ContainsAny(cell, `"`+commonSeparators)):
		// A reader takes CRLF for LF, once.
		return `"` + quoting.Replace(cell) + `"`, nil
	case w.breaks(column, cell):
		return "", errors.New("it would not read back without quotes; turn the Quotes option on, or choose another Separator")
	}
	return cell, nil
}

var quoting = strings.NewReplacer(`"`, `""`, "\r\n", "\r\r\n")

// breaks reports whether a cell without quotes would be read as something else.
func (w *writer) breaks(column int, cell string) bool {
	first := column == 0
	return strings.ContainsAny(cell, w.separators) || strings.ContainsAny(cell, "\r\n") ||
		w.separator == ' ' && (cell == "" || strings.Contains(cell, "\t")) ||
		w.trim && trim(cell) != cell ||
		first && cell == "" && (w.trim || w.quotes) ||
		first && strings.HasPrefix(cell, "\ufeff") ||
		first && w.line == 1 && w.separators == commonSeparators && strings.HasPrefix(cell, "sep=") ||
		first && w.line > 1 && w.header == unknown && cell == w.headings[0].names[0] ||
		first && w.comments != no && strings.HasPrefix(trim(cell), "#")
}
