package facts

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A layout says where in a row the columns are.
type layout struct {
	// places has the index of each column's cell, and width the cells in a full row.
	places []int
	width  int
	// headerRow has no cells in a file without a header.
	headerRow row
	// named is whether the header names every column.
	named bool
}

// findLayout settles the layout, and moves the body past any title and header.
func (r *reader) findLayout() error {
	var sample, remarks []row
	var after []scanner
	for rows := r.body; len(sample) < sampled; {
		row, ok := rows.next(nil)
		if !ok {
			break
		}
		if row.remark == "" {
			sample, after = append(sample, row), append(after, rows)
		} else if len(sample) == 0 && r.header != no && r.positions == nil && row.err == nil {
			remarks = append(remarks, row)
		}
	}
	if len(sample) == 0 {
		r.inOrder(row{})
		return nil
	}
	if r.header == no {
		r.inOrder(sample[0])
		return nil
	}
	at, err := r.findHeader(sample)
	switch {
	case at >= 0:
		r.headerRow, r.body = sample[at], after[at]
	case slices.ContainsFunc(remarks, func(remark row) bool { return r.useCommentedHeader(remark, len(sample[0].cells)) }):
		err = nil
	case err == nil:
		r.inOrder(sample[0])
	}
	return err
}

// useCommentedHeader takes the layout from a line such as "# from,to,km", if it names
// the columns and has as many cells as the data.
func (r *reader) useCommentedHeader(row row, width int) bool {
	row.cells[0].text = strings.TrimLeft(row.cells[0].text, "# ")
	if row.cells[0].text == "" && len(row.cells) > width {
		row.cells = row.cells[1:]
	}
	places, found := r.lookUp(row)
	if found < len(places) || len(row.cells) != width {
		return false
	}
	r.layout = layout{places: places, width: width, named: true}
	return true
}

// inOrder is the layout of a file whose names are of no help, given its first row.
func (r *reader) inOrder(first row) {
	r.layout = layout{width: len(r.columns)}
	for i := range r.columns {
		r.places = append(r.places, i)
	}
	for i, position := range r.positions {
		r.places[i], r.width = position-1, max(r.width, position, len(first.cells))
	}
}

// findHeader returns the index of the header in sample, or -1.
func (r *reader) findHeader(sample []row) (int, error) {
	for at, row := range sample {
		if places, found := r.lookUp(row); found == len(places) && r.positions == nil {
			r.layout = layout{places: places, width: len(row.cells), named: true}
			return at, errors.Join(r.checkTitle(sample[:at], row), r.checkDistinct(row))
		}
		// One name among single cells further down is no sign of a header.
		if !r.titles || len(r.columns) == 1 && len(row.cells) == 1 && (at+1 == len(sample) || len(sample[at+1].cells) == 1) {
			break
		}
	}
	at := 0
	for r.titles && len(r.columns) > 1 && at+1 < len(sample) && sample[at].err == nil && sample[at].filled() <= 1 {
		at++
	}
	if isHeader, err := r.matchOtherNames(sample[at]); !isHeader {
		return -1, err
	}
	return at, nil
}

// lookUp finds the columns by name in row. The place of a missing one is -1.
func (r *reader) lookUp(row row) (places []int, found int) {
	places = slices.Repeat([]int{-1}, len(r.headings))
	for i, h := range r.headings {
		for _, name := range h.names {
			for at, c := range row.cells {
				if places[i] < 0 && r.isName(c, name) && !slices.Contains(places, at) {
					places[i] = at
					found++
				}
			}
		}
	}
	return places, found
}

// isName ignores letter case, and the difference between "a b", "a_b", "a-b" and "aB".
func (r *reader) isName(c cell, name string) bool {
	if r.spreadsheet {
		c.text = strings.TrimPrefix(c.text, "'")
	}
	letters := func(r rune) rune {
		if r == '_' || r == '-' || unicode.IsSpace(r) {
			return -1
		}
		return r
	}
	bare := strings.Map(letters, name)
	return c.text == name || bare != "" && strings.EqualFold(strings.Map(letters, c.text), bare)
}

// checkTitle refuses to pass over a row that could be data.
func (r *reader) checkTitle(title []row, header row) error {
	for _, row := range title {
		if r.header == unknown && row.filled() > 1 && r.parse(row, false) == nil {
			return r.errorf(row.line, 1, "%w: this row may be data, or a title above a header on line %d; set the Header or the Skip option",
				ErrAmbiguous, header.line)
		}
	}
	return nil
}

func (r *reader) checkDistinct(header row) error {
	for _, place := range r.places {
		for at, c := range header.cells {
			if !slices.Contains(r.places, at) && r.isName(c, header.cells[place].text) {
				return r.errorf(header.line, at+1, "%w: column %d is also named %s; rename one, or set the Positions option",
					ErrAmbiguous, place+1, show(c.text))
			}
		}
	}
	return nil
}

// matchOtherNames decides whether a row that does not name every column is a header
// all the same. That takes two signs, each a known name or a word in place of a value.
func (r *reader) matchOtherNames(row row) (isHeader bool, err error) {
	if row.err != nil {
		return false, nil
	}
	byName, found := r.lookUp(row)
	r.inOrder(row)
	fits := r.positions != nil || row.filled() <= r.width && len(row.cells) >= r.width
	if missing := slices.Index(byName, -1); r.positions == nil && fits && found == len(byName)-1 && slices.Max(byName) < r.width {
		// The one cell left over is the one column left over.
		byName[missing] = slices.IndexFunc(r.places, func(at int) bool { return !slices.Contains(byName, at) })
		r.places = byName
	}
	signs, values := map[string]bool{}, 0
	for i, at := range r.places {
		switch {
		case r.positions == nil && byName[i] >= 0 && byName[i] != at:
			fits = false
		case at >= len(row.cells):
		case slices.ContainsFunc(r.headings[i].names, func(name string) bool { return r.isName(row.cells[at], name) }):
			signs[row.cells[at].text] = true
		case r.headings[i].kind == anyText:
		case r.isWord(i, row.cells[at].text):
			signs[row.cells[at].text] = true
		default:
			values++
		}
	}
	switch {
	case r.names != nil:
	case fits && (r.header == yes || values == 0 && len(signs) >= min(2, len(r.columns))):
		return true, nil
	case r.header == unknown && (found == 0 || values > 0 && found < 2 || r.positions != nil):
		return false, nil
	case r.header == unknown && r.parse(row, false) == nil:
		return false, r.errorf(row.line, 1, "%w: this row may be data or a header, as it names only some of %s; set the Header option",
			ErrAmbiguous, r.wanted())
	}
	byName, _ = r.lookUp(row)
	missing := r.headings[max(0, slices.Index(byName, -1))]
	return false, r.errorf(row.line, 1, "the header has no column %q, only %s; rename one, or set the Names or the Positions option",
		missing.names[0], listCells(row))
}

// isWord reports whether a cell could be a name, and is not a value of the column.
func (r *reader) isWord(column int, cell string) bool {
	return strings.IndexFunc(cell, unicode.IsLetter) == 0 && r.parseCell(column, cell, false) != nil
}

// orHeader adds to the error of a first row that it may be meant as a header.
func (r *reader) orHeader(row row, err error) error {
	fault, ok := errors.AsType[*Error](err)
	if ok && fault.Column > 0 && fault.Column <= len(row.cells) && strings.IndexFunc(row.cells[fault.Column-1].text, unicode.IsLetter) == 0 {
		fault.Err = fmt.Errorf("%w; if this row is a header, name the columns %s or set the Header option", fault.Err, r.wanted())
	}
	return err
}

func (r *reader) repeatsHeader(row row) bool {
	return slices.EqualFunc(row.cells, r.headerRow.cells, func(a, b cell) bool { return a.text == b.text && !a.quoted })
}

func (r *reader) wanted() string {
	var names row
	for _, h := range r.headings {
		names.cells = append(names.cells, cell{text: h.names[0]})
	}
	return listCells(names)
}

func listCells(row row) string {
	const most = 20
	var shown []string
	for _, c := range row.cells[:min(most, len(row.cells))] {
		shown = append(shown, show(c.text))
	}
	return strings.Join(shown, ", ")
}
