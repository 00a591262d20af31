package facts

import (
	"cmp"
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
	naming    naming
}

// findLayout settles the layout, and moves the body past any title and header.
func (r *reader) findLayout() error {
	rows, remarks := r.body.sample()
	if len(rows) == 0 {
		r.layout = r.inOrder(&row{})
		return nil
	}
	r.firstLine = rows[0].line
	if r.header != no && r.positions == nil {
		if found, err := r.findNamedHeader(rows); found {
			return err
		}
	}
	if r.layout = r.inOrder(rows[0].row); r.header == no {
		return nil
	}
	if r.positions == nil {
		if found, err := r.findCommentedHeader(remarks, rows[0].row); found {
			return err
		}
	}
	return r.findOtherHeader(rows, remarks)
}

// inOrder is the layout of a file whose names are of no help, given its first row.
func (r *reader) inOrder(first *row) layout {
	l := layout{width: len(r.columns)}
	for i := range r.columns {
		l.places = append(l.places, i)
	}
	for i, position := range r.positions {
		l.places[i], l.width = position-1, max(l.width, position, len(first.cells))
	}
	return l
}

// readsAs reports whether a row would be a fact under a layout.
func (r *reader) readsAs(l layout, row *row) bool {
	trial := *r
	trial.layout = l
	return trial.parse(row, false) == nil
}

// findNamedHeader looks for a row that names every column.
func (r *reader) findNamedHeader(rows []sampled) (found bool, err error) {
	for at, row := range rows {
		if m := r.lookUp(row.row); m.naming() != unnamed && row.err == nil {
			l := layout{m.places, len(row.cells), *row.row, m.naming()}
			if found, err := r.isHeader(l, m, rows[:at], rows[at+1:]); found {
				r.layout, r.body = l, row.after
				return true, cmp.Or(err, m.doubt)
			}
		}
		// One name among single cells further down is no sign of a header.
		if !r.titles || len(r.columns) == 1 && len(row.cells) == 1 && (at+1 == len(rows) || len(rows[at+1].cells) == 1) {
			break
		}
	}
	return false, nil
}

// isHeader decides whether a row that names every column is the header, given the rows
// around it. An error means that it may be.
func (r *reader) isHeader(l layout, m match, above, below []sampled) (bool, error) {
	row, inOrder := &l.headerRow, r.inOrder(&l.headerRow)
	mayBeData := r.readsAs(inOrder, row)
	// A title has one cell, or reads as no fact.
	fact := slices.IndexFunc(above, func(s sampled) bool { return s.filled() > 1 && (r.readsAs(l, s.row) || r.readsAs(inOrder, s.row)) })
	wide := slices.IndexFunc(above, func(s sampled) bool { return len(s.cells) >= len(r.columns) && !isTitle(s.row) })
	switch {
	case fact >= 0 && l.naming == loose:
		return false, nil
	case r.header == yes && wide >= 0 && mayBeData && wide < len(above)-1:
		return false, nil
	case r.header == yes && wide >= 0 && mayBeData:
		return true, r.errorf(above[wide].line, 1, "%w: this row may be the header, or a title above one on line %d; set the Skip option",
			ErrAmbiguous, row.line)
	case fact >= 0:
		return true, r.errorf(above[fact].line, 1, "%w: this row may be data, or a title above a header on line %d; set the Header or the Skip option",
			ErrAmbiguous, row.line)
	case r.header == yes || r.names != nil || m.exact > 0:
		return true, nil
	case len(below) > 0 && r.lookUp(below[0].row).naming() == loose:
		// Such as "state 1" above "state 2".
		return false, nil
	case mayBeData:
		return true, r.errorf(row.line, 1, "%w: this row may be data, or a header that adds words to %s; set the Header option",
			ErrAmbiguous, r.wanted())
	}
	return true, nil
}

// isTitle reports whether a row has text in its first cell alone.
func isTitle(row *row) bool { return row.err == nil && row.filled() == 1 && row.cells[0].text != "" }

// findCommentedHeader looks for a line such as "# from,to,km" that names the columns and
// has as many cells as the first row.
func (r *reader) findCommentedHeader(remarks []sampled, first *row) (found bool, err error) {
	for _, remark := range remarks {
		names := row{cells: slices.Clone(remark.cells), line: remark.line}
		names.cells[0].text = strings.TrimLeft(names.cells[0].text, "#% ")
		if names.cells[0].text == "" && len(names.cells) > len(first.cells) {
			names.cells = names.cells[1:]
		}
		m := r.lookUp(&names)
		l := layout{places: m.places, width: len(names.cells), naming: m.naming()}
		if l.naming == unnamed || l.width != len(first.cells) {
			continue
		}
		switch inOrder := slices.Equal(l.places, r.places) && l.width == r.width; {
		case l.naming == loose && inOrder && r.header == unknown, r.showsHeader(first):
			continue
		case l.naming == loose && !inOrder && r.parse(first, false) == nil:
			err = r.errorf(remark.line, 1, "%w: this comment may be a header with the columns in another order; remove its mark, or set the Positions option", ErrAmbiguous)
		case r.header == yes && !r.readsAs(l, first):
			continue
		case r.header == yes && r.allText():
			err = r.twoHeaders(remark.row, first)
		}
		r.layout, r.body = l, remark.after
		return true, cmp.Or(err, m.doubt)
	}
	return false, nil
}

func (r *reader) allText() bool {
	return !slices.ContainsFunc(r.headings, func(h heading) bool { return h.kind != anyText })
}

func (r *reader) twoHeaders(upper, lower *row) error {
	return r.errorf(upper.line, 1, "%w: the header may be this line or line %d; set the Skip or the Comments option", ErrAmbiguous, lower.line)
}

// findOtherHeader decides whether the first row below any title, which does not name
// every column, is a header all the same.
func (r *reader) findOtherHeader(rows, remarks []sampled) error {
	at := 0
	for r.titles && len(r.columns) > 1 && at+1 < len(rows) && r.mayBeTitle(rows[at].row) {
		at++
	}
	row := rows[at].row
	if row.err != nil {
		return nil
	}
	m := r.lookUp(row)
	l, fits := r.arrange(row, m)
	signs, values := r.signs(l, row)
	mayBeData := r.readsAs(r.inOrder(row), row)
	switch {
	case r.names != nil:
	case fits && r.header == yes && signs == 0 && mayBeData && at > 0 && (len(rows[at-1].cells) >= l.width || !r.allText()):
		return r.twoHeaders(rows[at-1].row, row)
	case fits && r.header == yes && signs == 0 && mayBeData && r.mayBeHeader(remarks, row):
		return r.twoHeaders(remarks[len(remarks)-1].row, row)
	case fits && (r.header == yes || values == 0 && signs >= min(2, len(r.columns))):
		l.headerRow = *row
		r.layout, r.body = l, rows[at].after
		return nil
	case r.header == unknown && (m.exact == 0 || values > 0 && m.exact < 2 || r.positions != nil):
		return nil
	case r.header == unknown && mayBeData:
		return r.errorf(row.line, 1, "%w: this row may be data or a header, as it names only some of %s; set the Header option",
			ErrAmbiguous, r.wanted())
	}
	missing := r.headings[max(0, slices.Index(m.places, -1))]
	return r.errorf(row.line, 1, "the header has no column %q, only %s; rename one, or set the Names or the Positions option",
		missing.names[0], listCells(row))
}

// mayBeTitle is stricter where there must be a header, which may leave columns unnamed.
func (r *reader) mayBeTitle(row *row) bool {
	if r.header == yes {
		return isTitle(row) && (len(row.cells) < len(r.columns) || r.lookUp(row).exact == 0)
	}
	return row.err == nil && row.filled() <= 1
}

// mayBeHeader reports whether the last comment is like "#id,name" above a row as wide.
func (r *reader) mayBeHeader(remarks []sampled, first *row) bool {
	if len(remarks) == 0 || r.comments != unknown {
		return false
	}
	last := remarks[len(remarks)-1]
	return len(last.cells) == len(first.cells) && (len(first.cells) > 1 || !setOff(last.remark))
}

// showsHeader reports whether a row has enough signs of a header.
func (r *reader) showsHeader(row *row) bool {
	l, fits := r.arrange(row, r.lookUp(row))
	signs, values := r.signs(l, row)
	return fits && values == 0 && signs >= min(2, len(r.columns))
}

// arrange returns the layout under a header that lacks some names, and whether the
// header has the right width and no name out of place.
func (r *reader) arrange(row *row, m match) (l layout, fits bool) {
	if l = r.inOrder(row); r.positions != nil {
		return l, true
	}
	if row.filled() > l.width || len(row.cells) < l.width || slices.Max(m.places) >= l.width {
		return l, false
	}
	if missing := slices.Index(m.places, -1); missing >= 0 && !slices.Contains(m.places[missing+1:], -1) {
		// The one cell left over is the one column left over.
		left := slices.IndexFunc(l.places, func(at int) bool { return !slices.Contains(m.places, at) })
		l.places = slices.Clone(m.places)
		l.places[missing] = left
	}
	return l, slices.EqualFunc(m.places, l.places, func(named, at int) bool { return named < 0 || named == at })
}

// signs counts the different cells of a row that are a column's name or a word in place
// of a value, and the other cells of columns that do not take any text.
func (r *reader) signs(l layout, row *row) (signs, values int) {
	seen := map[string]bool{}
	for i, at := range l.places {
		if at >= len(row.cells) {
			continue
		}
		switch cell := row.cells[at].text; {
		case slices.ContainsFunc(r.headings[i].names, func(name string) bool { return r.isName(cell, name) }):
			seen[cell] = true
		case r.headings[i].kind == anyText:
		case isWord(cell) && r.parseCell(i, cell, false) != nil:
			seen[cell] = true
		default:
			values++
		}
	}
	return len(seen), values
}

// isWord reports whether a cell could be a name, and is not how programs mark a missing value.
func isWord(cell string) bool {
	return strings.IndexFunc(cell, unicode.IsLetter) == 0 &&
		!slices.Contains([]string{"na", "n/a", "nan", "null", "none", "nil"}, strings.ToLower(cell))
}

// orHeader adds to the error of a first row that it may be meant as a header.
func (r *reader) orHeader(row *row, err error) error {
	fault, ok := errors.AsType[*Error](err)
	if ok && fault.Column > 0 && fault.Column <= len(row.cells) && isWord(row.cells[fault.Column-1].text) {
		fault.Err = fmt.Errorf("%w; if this row is a header, name the columns %s or set the Header option", fault.Err, r.wanted())
	}
	return err
}

func (r *reader) repeatsHeader(row *row) bool {
	return slices.EqualFunc(row.cells, r.headerRow.cells, func(a, b cell) bool { return a.text == b.text && !a.quoted })
}

func (r *reader) wanted() string {
	var names row
	for _, h := range r.headings {
		names.cells = append(names.cells, cell{text: h.names[0]})
	}
	return listCells(&names)
}

func listCells(row *row) string {
	const most = 20
	var shown []string
	for _, c := range row.cells[:min(most, len(row.cells))] {
		shown = append(shown, show(c.text))
	}
	return strings.Join(shown, ", ")
}
