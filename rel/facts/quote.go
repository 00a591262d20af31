package facts

import (
	"strings"

	"github.com/fpop/fpop/internal/api/text"
)

// Quotes are read here because encoding/csv allows no padding around them, does not tell
// which cells had them, and cannot be copied to look ahead.

// takeQuoted reads a row in which some cell starts with a quote.
func (s *scanner) takeQuoted(r *row) {
	rest, open := s.unquote(s.Rest, r)
	for open && len(s.Rest) <= text.MaxLine && s.Extend() {
		rest, open = s.unquote(s.Rest, r)
	}
	record := s.Rest[:len(s.Rest)-len(rest)]
	if len(record) > text.MaxLine {
		r.err = s.errorf(r.line, 0, "a quote is not closed, or %w", text.ErrTooLong)
	}
	if r.err == nil {
		s.Rest, s.Line = rest, s.Line+strings.Count(record, "\n")
	}
	if s.Rest == "" {
		s.Line++
	} else {
		s.TakeLine()
	}
}

// unquote reads the row that rest starts with, and returns what follows its last cell.
// If rest ends inside quotes, it reports that as well as an error.
func (s *scanner) unquote(rest string, r *row) (after string, open bool) {
	r.cells, r.err = r.cells[:0], nil
	padded := s.trim || s.separator == ' '
	if strings.HasPrefix(rest, "\ufeff\"") {
		rest = rest[len("\ufeff"):]
	}
	// end is the length of what follows the current line.
	number, end := r.line, afterLine(rest)
	for len(r.cells) < maxCells {
		if padded {
			rest = s.unpad(rest)
		}
		c := cell{line: number, quoted: strings.HasPrefix(rest, `"`)}
		if c.quoted {
			if c.text, rest, open = cutQuoted(rest); open {
				r.err = s.notClosed(r)
				return "", true
			}
			if len(rest) < end {
				number, end, r.hasCR = number+strings.Count(c.text, "\n"), afterLine(rest), true
			}
			if padded && s.separator != ' ' {
				rest = s.unpad(rest)
			}
		}
		line := rest[:len(rest)-end]
		at, width := s.cellEnd(line)
		switch part := line[:at]; {
		case c.quoted && part != "":
			r.err = s.notClosed(r)
			return rest, false
		case c.quoted:
		case strings.Contains(part, `"`):
			r.err = s.errorf(r.line, len(r.cells)+1, "a quote inside a cell; double it and quote the cell, or turn the Quotes option off")
			return rest, false
		case line == "" && s.separator == ' ':
			return rest, false
		case s.trim:
			c.text = trim(part)
		default:
			c.text = part
		}
		if r.cells, rest = append(r.cells, c), rest[at+width:]; width == 0 {
			return rest, false
		}
	}
	r.err = s.tooWide(r)
	return rest, false
}

func (s *scanner) notClosed(r *row) error {
	return s.errorf(r.line, len(r.cells)+1, "a quote is not closed at the end of its cell; close it, or turn the Quotes option off")
}

// afterLine returns the length of text from the end of its first line onwards.
func afterLine(text string) int {
	line, _, _ := strings.Cut(text, "\n")
	for strings.HasSuffix(line, "\r") {
		line = line[:len(line)-1]
	}
	return len(text) - len(line)
}

var unquoting = strings.NewReplacer(`""`, `"`, "\r\n", "\n")

// cutQuoted returns the value of the quoted cell that text starts with, and what follows.
func cutQuoted(text string) (value, rest string, open bool) {
	escaped := false
	for end := 1; ; end += 2 {
		quote := strings.IndexByte(text[end:], '"')
		if quote < 0 {
			return "", "", true
		}
		if end += quote; strings.HasPrefix(text[end:], `""`) {
			escaped = true
			continue
		}
		if value = text[1:end]; escaped || strings.IndexByte(value, '\r') >= 0 {
			value = unquoting.Replace(value)
		}
		return value, text[end+1:], false
	}
}
