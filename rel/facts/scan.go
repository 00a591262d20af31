package facts

import (
	"bufio"
	"encoding/csv"
	"errors"
	"strings"
	"unicode"

	"github.com/fpop/fpop/internal/api/text"
)

type cell struct {
	text   string
	line   int
	quoted bool
}

// A row is the cells of one line, or of several if a quoted cell runs on.
type row struct {
	cells []cell
	line  int
	// remark is the line, if it starts with # and so may be a comment.
	remark string
	err    error
}

// filled counts the cells that are not empty.
func (r row) filled() (n int) {
	for _, c := range r.cells {
		if c.text != "" {
			n++
		}
	}
	return n
}

// A scanner cuts text into rows. A copy goes on from the same place.
type scanner struct {
	*settings
	rest string
	// line is the number of the last line taken.
	line   int
	buffer *bufio.Reader
}

// next returns the next row that is not blank, using the memory of cells.
func (s *scanner) next(cells []cell) (r row, ok bool) {
	// Without quotes, an empty string has no other way to be written.
	emptyIsValue := !s.quotes && !s.trim
	for s.rest != "" {
		r = s.take(cells[:0])
		if r.err != nil || r.remark != "" || r.filled() > 0 || emptyIsValue || len(r.cells) > 0 && r.cells[0].quoted {
			return r, true
		}
	}
	return row{}, false
}

func (s *scanner) takeLine() (line string) {
	line, s.rest, _ = strings.Cut(s.rest, "\n")
	s.line++
	return strings.TrimRight(line, "\r")
}

func (s *scanner) take(cells []cell) row {
	from := s.rest
	line := s.takeLine()
	r := row{cells: cells, line: s.line}
	if start := strings.TrimLeft(line, s.padding()); s.comments != no && strings.HasPrefix(start, "#") {
		r.remark, from = start, line
	}
	opensQuote := false
	for part := range s.split(line) {
		if s.trim {
			part = trim(part)
		}
		opensQuote = opensQuote || strings.HasPrefix(part, `"`)
		r.cells = append(r.cells, cell{part, s.line, false})
	}
	if !opensQuote || !s.quotes {
		return r
	}
	record := quotedExtent(from)
	if len(record) > text.MaxLine {
		r.err = s.errorf(r.line, 0, "a quote is not closed, or %w", text.ErrTooLong)
	} else if r.cells, r.err = s.unquote(record, r.cells[:0]); r.err == nil {
		for range strings.Count(record, "\n") {
			s.takeLine()
		}
	}
	return r
}

func (s *scanner) split(line string) func(func(string) bool) {
	if s.separator == ' ' {
		return strings.FieldsFuncSeq(line, isBlank)
	}
	return strings.SplitSeq(line, string(s.separator))
}

// padding is the characters that may stand between a separator and a quote.
func (s *scanner) padding() string {
	if s.separator == '\t' {
		return " \u00a0\ufeff"
	}
	return " \u00a0\ufeff\t"
}

func isBlank(r rune) bool { return r == ' ' || r == '\t' }

// trim also takes off the byte-order marks that joining two files leaves inside.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
}

// quotedExtent returns the lines of from up to the first that ends outside quotes, or
// that passes the limit.
func quotedExtent(from string) string {
	end, quotes := 0, 0
	for line := range strings.Lines(from) {
		end, quotes = end+len(line), quotes+strings.Count(line, `"`)
		if quotes%2 == 0 || end > text.MaxLine {
			break
		}
	}
	return strings.TrimRight(from[:end], "\r\n")
}

// unquote appends the cells of a record that has quotes.
func (s *scanner) unquote(record string, cells []cell) ([]cell, error) {
	record = s.unpad(record)
	s.buffer.Reset(strings.NewReader(record))
	parser := csv.NewReader(s.buffer)
	parser.Comma = s.separator
	fields, err := parser.Read()
	if errors.Is(err, csv.ErrBareQuote) {
		return nil, s.errorf(s.line, len(fields)+1, "a quote inside a cell; double it and quote the cell, or turn the Quotes option off")
	} else if err != nil {
		return nil, s.errorf(s.line, len(fields)+1, "a quote is not closed at the end of its cell; close it, or turn the Quotes option off")
	}
	lines := strings.Split(record, "\n")
	for i, field := range fields {
		line, column := parser.FieldPos(i)
		quoted := strings.HasPrefix(lines[line-1][column-1:], `"`)
		if s.trim && !quoted {
			field = trim(field)
		}
		cells = append(cells, cell{field, s.line + line - 1, quoted})
	}
	return cells, nil
}

// unpad removes the space between quotes and separators, which encoding/csv refuses.
func (s *scanner) unpad(record string) string {
	pieces := strings.Split(strings.TrimLeft(record, "\ufeff"), `"`)
	last := len(pieces) - 1
	for i := 0; i <= last; i += 2 { // the even pieces are outside quotes
		piece := pieces[i]
		switch {
		case piece == "":
		case s.separator == ' ':
			piece = strings.Join(strings.FieldsFunc("<"+piece+">", isBlank), " ")
			piece = piece[1 : len(piece)-1]
			if i == 0 {
				piece = strings.TrimLeft(piece, " ")
			}
			if i == last {
				piece = strings.TrimRight(piece, " ")
			}
		case s.trim && (i == 0 || i == last || strings.ContainsRune(piece, s.separator)):
			piece = strings.Trim(piece, s.padding())
		}
		pieces[i] = piece
	}
	return strings.Join(pieces, `"`)
}
