package facts

import (
	"cmp"
	"strings"

	"github.com/fpop/fpop/internal/api/text/banner"
)

// readPreamble passes the lines to skip and any in which the file declares its form.
func (s *settings) readPreamble(top *scanner, columns []sink) (err error) {
	for top.Line < s.skip && top.More() {
		top.TakeLine()
	}
	after := top.Cursor
	line := after.TakeLine()
	// Excel's way to declare the separator.
	declared, ok := strings.CutPrefix(line, "sep=")
	if ok && s.separator == 0 && len(declared) == 1 && canSeparate(rune(declared[0])) {
		s.separator, top.Cursor = rune(declared[0]), after
		return nil
	}
	if len(columns) == 1 && s.positions == nil || s.comments == no || s.couldWrite(line, columns) {
		return nil
	}
	if s.banner, err = banner.Read(s.file, &top.Cursor); s.banner == nil {
		return err
	}
	if s.separator == 0 || s.separator == '\t' {
		s.separator = ' '
	}
	if s.decimal == 0 {
		s.decimal = '.'
	}
	// Half of a complex number is another number.
	s.header, s.ragged = no, s.banner.Values != "complex" || len(columns) == 2
	return nil
}

// couldWrite reports whether line is a row as Write would put it first.
func (s *settings) couldWrite(line string, columns []sink) bool {
	if s.header != no || s.positions != nil {
		return false
	}
	cells := strings.SplitN(line, string(cmp.Or(s.separator, '\t')), len(columns)+1)
	for i, column := range columns {
		if len(cells) != len(columns) || column.check(cells[i]) != nil {
			return false
		}
	}
	return true
}

// checkCount compares the rows that were read with those that the file declares.
func (s *settings) checkCount(rows int) error {
	if s.banner == nil || s.banner.Size == nil || s.banner.Size.Entries == rows {
		return nil
	}
	return s.errorf(s.banner.Size.Line, 3, "%d entries are declared but %d follow; if the file is whole, correct this line", s.banner.Size.Entries, rows)
}
