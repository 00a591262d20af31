package facts

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fpop/fpop/internal/api/text"
)

// A reader turns the rows of a file into values, under one choice of separator.
type reader struct {
	settings
	columns []sink
	layout
	// body stands before the next row of data, and current is the last that it gave.
	body    scanner
	current row
	// firstLine is that of the first row, whether title, header or data.
	firstLine int
	// sought is whether the file has been searched for its decimal mark.
	sought bool
	// advice is added to the error of a row.
	advice string
}

// read fills the columns from in, and returns the number of rows, or 0 and an error.
func read(in io.Reader, options []Option, columns ...sink) (int, error) {
	s, err := configure(in, options, columns)
	if err != nil {
		return 0, err
	}
	n := 0
	r, err := start(&s, in, columns)
	if err == nil {
		n, err = r.readBody()
	}
	if fault, ok := err.(*text.Error); ok { //nolint:errorlint // one that a parse function wraps is not about this file
		if err = fault.Err; fault.Option != "" {
			err = fmt.Errorf("%w, or set the %s option", err, fault.Option)
		}
		return 0, &Error{s.file, fault.Line, 0, err}
	}
	return n, err
}

// start makes the guesses, and returns a reader that stands before the first row of data.
func start(s *settings, in io.Reader, columns []sink) (r *reader, err error) {
	top := scanner{settings: s, Cursor: text.Open(s.file, in, s.Options)}
	switch err = s.readPreamble(&top, columns); {
	case err != nil:
	case s.separator == 0:
		r, err = guessSeparator(*s, top, columns)
	default:
		r, err = newReader(*s, top, columns)
	}
	// Where the text ends early, that is the cause of whatever else went wrong.
	return r, cmp.Or(top.Err(), err)
}

func newReader(s settings, top scanner, columns []sink) (*reader, error) {
	r := &reader{settings: s, columns: columns, body: top}
	r.body.settings = &r.settings
	return r, r.findLayout()
}

func (r *reader) readBody() (n int, err error) {
	for row := &r.current; r.body.next(row); {
		skip, err := r.holdsNoFact(row)
		if err == nil && !skip {
			if err = r.parse(row, true); err != nil && n == 0 && r.header == unknown && r.headerRow.cells == nil {
				err = r.orHeader(row, err)
			}
			n++
		}
		if err == nil {
			continue
		}
		if fault, ok := errors.AsType[*Error](err); ok && r.advice != "" {
			fault.Err = fmt.Errorf("%w%s", fault.Err, r.advice)
		}
		return 0, cmp.Or(r.body.Err(), err)
	}
	if err := cmp.Or(r.body.Err(), r.checkCount(n)); err != nil {
		return 0, err
	}
	return n, nil
}

// holdsNoFact reports whether a row is a comment or blank.
func (r *reader) holdsNoFact(row *row) (bool, error) {
	switch {
	case row.remark != "":
		err := r.checkComment(row)
		return err == nil, err
	case row.err != nil:
		return false, row.err
	case row.blank():
		return r.parse(row, false) != nil, nil
	case r.header == unknown && r.repeatsHeader(row):
		return false, r.errorf(row.line, 1, "%w: this row repeats the header of line %d; remove it, or set the Header option to read it as data",
			ErrAmbiguous, r.headerRow.line)
	}
	return false, nil
}

// parse reads one row, and adds it to the columns if keep is set.
func (r *reader) parse(row *row, keep bool) error {
	if row.err != nil {
		return row.err
	}
	// The width comes first, since a wrong one suggests that cells are out of place.
	if len(row.cells) != r.width {
		if err := r.checkWidth(row); err != nil {
			return err
		}
	}
	for i, at := range r.places {
		if at >= len(row.cells) {
			return r.errorf(row.line, at+1, "%s is missing: the row has %d of %d cells", r.headings[i].names[0], len(row.cells), r.width)
		}
		c := &row.cells[at]
		if row.hasCR && r.quotes && !c.quoted && strings.IndexByte(c.text, '\r') >= 0 {
			return r.errorf(c.line, at+1, "%w: a carriage return in %s may end a row; quote the cell, or save the file with one kind of line end",
				ErrAmbiguous, show(c.text))
		}
		if err := r.parseCell(i, c.text, keep); err != nil {
			return r.errorf(c.line, at+1, "%s is %s: %w", r.headings[i].names[0], show(c.text), err)
		}
	}
	return nil
}

func (r *reader) checkWidth(row *row) error {
	if len(row.cells) < r.width && r.separator == ' ' && r.naming != unnamed && r.width > len(r.columns) {
		return r.errorf(row.line, len(row.cells)+1, `the row has %d of %d cells, and spaces do not show which is missing; write "" for it`,
			len(row.cells), r.width)
	}
	for at := r.width; at < len(row.cells) && !r.ragged; at++ {
		if c := row.cells[at]; c.text != "" {
			remedy := "quote a cell that holds the separator"
			if r.headerRow.cells == nil {
				remedy += ", or choose columns with a header or the Positions option"
			}
			return r.errorf(c.line, at+1, "%s is beyond the %d columns expected; %s", show(c.text), r.width, remedy)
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
	if keep {
		return r.columns[column].add(cell)
	}
	return r.columns[column].check(cell)
}
