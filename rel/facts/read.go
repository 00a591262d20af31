package facts

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/fpop/fpop/internal/api/text"
)

// A reader turns the rows of a file into values, under one choice of separator.
type reader struct {
	settings
	columns []list
	layout
	// body stands before the first row of data.
	body scanner
	// sought is whether the file has been searched for its decimal mark.
	sought bool
}

// read fills the columns from in, and returns the number of rows, or 0 and an error.
func read(in io.Reader, options []Option, columns ...list) (int, error) {
	s, err := configure(in, options, columns)
	if err != nil {
		return 0, err
	}
	content, err := text.Decode(s.file, in, s.encoding)
	if fault, ok := errors.AsType[*text.Error](err); ok {
		return 0, &Error{s.file, fault.Line, 0, fault.Err}
	}
	top := scanner{rest: content, buffer: bufio.NewReader(nil)}
	for top.line < s.skip && top.rest != "" {
		top.takeLine()
	}
	r, err := chooseReader(s, top, columns)
	if err != nil {
		return 0, err
	}
	n, rows := 0, r.body
	for row, ok := rows.next(nil); ok; row, ok = rows.next(row.cells) {
		if skip, err := r.holdsNoFact(row); err != nil {
			return 0, err
		} else if skip {
			continue
		}
		if err := r.parse(row, true); err != nil {
			if n == 0 && r.header == unknown && r.headerRow.cells == nil {
				err = r.orHeader(row, err)
			}
			return 0, err
		}
		n++
	}
	return n, nil
}

// holdsNoFact reports whether a row is a comment or blank.
func (r *reader) holdsNoFact(row row) (bool, error) {
	switch {
	case row.remark != "":
		spaced := len(row.remark) == 1 || strings.ContainsRune(" #", rune(row.remark[1]))
		if r.comments == unknown && !spaced && r.parse(row, false) == nil {
			return false, r.errorf(row.line, 1, "%w: %s may be a comment or a row; put a space after the #, quote the cell, or set the Comments option",
				ErrAmbiguous, show(row.remark))
		}
		return true, nil
	case row.err != nil:
		return false, row.err
	case row.filled() == 0:
		return r.parse(row, false) != nil, nil
	case r.header == unknown && r.repeatsHeader(row):
		return false, r.errorf(row.line, 1, "%w: this row repeats the header of line %d; remove it, or set the Header option to read it as data",
			ErrAmbiguous, r.headerRow.line)
	}
	return false, nil
}

// parse reads one row, and adds it to the columns if keep is set.
func (r *reader) parse(row row, keep bool) error {
	if row.err != nil {
		return row.err
	}
	// Extra cells come first, since they suggest that the others are out of place.
	for at := r.width; at < len(row.cells); at++ {
		if c := row.cells[at]; c.text != "" {
			remedy := "quote a cell that holds the separator"
			if r.headerRow.cells == nil {
				remedy += ", or choose columns with a header or the Positions option"
			}
			return r.errorf(c.line, at+1, "%s is beyond the %d columns expected; %s", show(c.text), r.width, remedy)
		}
	}
	for i, at := range r.places {
		if at >= len(row.cells) {
			return r.errorf(row.line, at+1, "%s is missing: the row has %d of %d cells", r.headings[i].names[0], len(row.cells), r.width)
		}
		if err := r.parseCell(i, row.cells[at].text, keep); err != nil {
			c := row.cells[at]
			return r.errorf(c.line, at+1, "%s is %s: %w", r.headings[i].names[0], show(c.text), err)
		}
	}
	return nil
}

func (r *reader) parseCell(column int, cell string, keep bool) (err error) {
	if kind := r.headings[column].kind; kind.numeric() {
		if cell, err = r.plainNumber(trim(cell), kind, keep); err != nil {
			return err
		}
	} else if r.spreadsheet {
		cell = strings.TrimPrefix(cell, "'")
	}
	return r.columns[column].read(cell, keep)
}
