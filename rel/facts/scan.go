package facts

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fpop/fpop/internal/api/text"
)

// maxCells is 64 times the width of a spreadsheet. It keeps a line of nothing but
// separators from taking 32 times its size in memory.
const maxCells = 1 << 20

type cell struct {
	text   string
	line   int
	quoted bool
}

// A row is the cells of one line, or of several if a quoted cell runs on.
type row struct {
	cells []cell
	line  int
	// remark is the line, if it may be a comment.
	remark string
	// hasCR is false if no cell can hold a carriage return outside quotes.
	hasCR bool
	err   error
}

// filled counts the cells that are not empty.
func (r *row) filled() (n int) {
	for _, c := range r.cells {
		if c.text != "" {
			n++
		}
	}
	return n
}

func (r *row) blank() bool { return (len(r.cells) == 0 || r.cells[0].text == "") && r.filled() == 0 }

// A scanner cuts text into rows. A copy goes on from the same place.
type scanner struct {
	*settings
	text.Cursor
	// begun is whether a row that is no comment has been taken.
	begun bool
}

// next reads the next row that is not blank into r, whose memory it reuses.
func (s *scanner) next(r *row) bool {
	// Without quotes, an empty string has no other way to be written.
	emptyIsValue := !s.quotes && !s.trim
	for emptyIsValue && s.More() || s.SkipEmpty() {
		s.take(r)
		if r.err != nil || r.remark != "" || !r.blank() || emptyIsValue || len(r.cells) > 0 && r.cells[0].quoted {
			s.begun = s.begun || r.remark == ""
			return true
		}
	}
	return false
}

func (s *scanner) take(r *row) {
	from := s.Rest
	line := s.TakeLine()
	r.line, r.remark, r.hasCR, r.err = s.Line, "", strings.IndexByte(line, '\r') >= 0, nil
	quoted := s.quotes && strings.HasPrefix(line, `"`)
	if !quoted {
		quoted = s.split(line, r) && s.quotes
		if line != "" && (line[0] <= '%' || line[0] >= utf8.RuneSelf) {
			r.remark = s.remark(line, r)
		}
	}
	if quoted && r.remark != "" {
		s.unquote(line, r)
	} else if quoted {
		s.Rest, s.Line = from, r.line-1
		s.takeQuoted(r)
	}
}

// split cuts a line at every separator, and reports whether a cell starts with a quote.
func (s *scanner) split(line string, r *row) (opensQuote bool) {
	cells := r.cells[:0]
	for more := true; more; {
		if s.separator == ' ' {
			if line = trimBlanks(line); line == "" {
				break
			}
		}
		end, width := s.cellEnd(line)
		part := line[:end]
		line, more = line[end+width:], width > 0
		if s.trim {
			part = trim(part)
		}
		if len(cells) == maxCells {
			r.err = s.tooWide(r)
			break
		}
		opensQuote = opensQuote || part != "" && part[0] == '"'
		cells = append(cells, cell{part, r.line, false})
	}
	r.cells = cells
	return opensQuote
}

func (s *scanner) tooWide(r *row) error {
	return s.errorf(r.line, 0, "the row has more cells than the limit of %d; check the Separator option", maxCells)
}

// cellEnd returns the offset and the width of the first separator in line, or else the
// length of line and 0.
func (s *scanner) cellEnd(line string) (end, width int) {
	switch {
	case s.separator == ' ':
		for i := range len(line) {
			if line[i] == ' ' || line[i] == '\t' {
				return i, 1
			}
		}
	case s.separator < utf8.RuneSelf:
		if i := strings.IndexByte(line, byte(s.separator)); i >= 0 {
			return i, 1
		}
	default:
		if i := strings.IndexRune(line, s.separator); i >= 0 {
			return i, utf8.RuneLen(s.separator)
		}
	}
	return len(line), 0
}

func trimBlanks(line string) string {
	for line != "" && (line[0] == ' ' || line[0] == '\t') {
		line = line[1:]
	}
	return line
}

// unpad drops the padding that text starts with.
func (s *scanner) unpad(text string) string {
	if text == "" || isGraphic(text[0]) {
		return text
	} else if s.separator == ' ' {
		return trimBlanks(text)
	}
	return strings.TrimLeftFunc(text, func(c rune) bool {
		return isPadding(c) && c != '\n' && c != '\r' && c != s.separator
	})
}

// isPadding includes the byte-order marks that joining two files leaves inside.
func isPadding(c rune) bool { return unicode.IsSpace(c) || c == '\ufeff' }

func isGraphic(b byte) bool { return ' ' < b && b < utf8.RuneSelf }

func trim(cell string) string {
	if cell == "" || isGraphic(cell[0]) && isGraphic(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, isPadding)
}
