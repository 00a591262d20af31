package facts

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const commonSeparators = "\t,;|"

func canSeparate(r rune) bool {
	return utf8.ValidRune(r) && !strings.ContainsRune("\"#\r\n\ufffd", r) && !unicode.IsLetter(r) && !unicode.IsDigit(r)
}

// A trial is how the top of a file reads with one separator.
type trial struct {
	*reader
	err error
	// Of the rows below any header, facts can be read and split have several cells.
	rows, facts, split int
}

func try(s settings, separator rune, top scanner, columns []sink) (t trial) {
	s.separator, s.guessed = separator, true
	t.reader, t.err = newReader(s, top, columns)
	var size sampleSize
	for rows, row := t.body, new(row); !size.full() && rows.next(row); {
		if skip, _ := t.holdsNoFact(row); skip {
			continue
		}
		size.addRow(row)
		t.rows++
		if len(row.cells) > 1 {
			t.split++
		}
		if t.parse(row, false) == nil {
			t.facts++
		}
	}
	return t
}

// heads returns how well a header of several cells names the columns.
func (t trial) heads() naming {
	if t.width == 1 {
		return unnamed
	}
	return t.naming
}

// guessSeparator returns a reader with the separator that the top of the file shows.
func guessSeparator(s settings, top scanner, columns []sink) (*reader, error) {
	c := takeCensus(top)
	var trials []trial
	for _, separator := range commonSeparators {
		if c.with[separator] > 0 {
			trials = append(trials, try(s, separator, top, columns))
		}
	}
	slices.SortStableFunc(trials, func(a, b trial) int {
		return cmp.Or(cmp.Compare(b.heads(), a.heads()), cmp.Compare(b.facts, a.facts), cmp.Compare(c.with[b.separator], c.with[a.separator]))
	})
	var chosen trial
	if len(columns) == 1 && len(s.positions) == 0 {
		chosen = c.chooseForOneColumn(trials, try(s, '\t', top, columns))
	} else {
		chosen = c.choose(trials, try(s, ' ', top, columns))
	}
	return chosen.reader, chosen.err
}

// chooseForOneColumn keeps lines whole, unless the file is plainly a wider table.
func (c census) chooseForOneColumn(trials []trial, whole trial) trial {
	for _, t := range trials {
		if t.heads() != unnamed && t.split == t.rows && t.rows > 0 ||
			t.heads() == exact && t.headerRow.line == t.firstLine ||
			c.with[t.separator] == c.rows && t.separator != t.decimal {
			return t
		}
	}
	return whole
}

// choose takes the trials of real separators, the best first, and that of spaces.
func (c census) choose(trials []trial, spaces trial) trial {
	if len(trials) == 0 || c.allowsSpaces(trials, spaces) {
		return spaces
	}
	best := trials[0]
	rivals := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.heads() != best.heads() || t.facts == 0 })
	// Tabs are rare inside cells, and decimal commas common.
	if tab := slices.IndexFunc(rivals, func(t trial) bool { return t.separator == '\t' }); tab >= 0 && 2*c.tabbed > c.rows {
		return rivals[tab]
	}
	if len(rivals) > 1 {
		rivals = slices.DeleteFunc(rivals, func(t trial) bool { return t.separator == t.decimal })
		best = rivals[0]
	}
	switch {
	case len(rivals) > 1 && rivals[1].facts == best.facts:
		best.err = best.errorf(best.firstLine, 1, "%w: cells may be separated by %q or by %q; add a header, or set the Separator option",
			ErrAmbiguous, best.separator, rivals[1].separator)
	case best.err == nil && best.facts < best.rows && spaces.err == nil && spaces.facts == spaces.rows:
		best.advice = "; if spaces separate the cells, set the Separator option"
	}
	return best
}

// allowsSpaces reports whether what looks like separators is only text inside cells.
func (c census) allowsSpaces(trials []trial, spaces trial) bool {
	if trials[0].heads() != unnamed || spaces.err != nil || spaces.facts <= trials[0].facts {
		return false
	}
	if spaces.heads() == exact && spaces.facts == spaces.rows &&
		!slices.ContainsFunc(spaces.headerRow.cells, func(c cell) bool { return !c.quoted && strings.ContainsAny(c.text, commonSeparators) }) &&
		c.with['\t'] < c.rows {
		return true
	}
	return !slices.ContainsFunc(trials, func(t trial) bool {
		return t.separator != t.decimal && (2*c.with[t.separator] >= c.rows || t.facts > 0 && t.separator != '\t')
	})
}
