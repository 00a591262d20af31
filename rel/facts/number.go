package facts

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	// Thousands may be grouped by spaces, apostrophes or the mark that is not decimal.
	withPoint = regexp.MustCompile(`^[-+]?(\d*(\.\d*)?([eE][-+]?\d+)?|([1-9]\d{0,2}([, '’\x{a0}\x{202f}]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?)$`)
	withComma = regexp.MustCompile(`^[-+]?(\d*(,\d+)?([eE][-+]?\d+)?|[1-9]\d{0,2}([. '’\x{a0}\x{202f}]\d{3})+(,\d+)?)$`)
)

// plainNumber respells a number as -1234.5, and leaves any other cell as it is. Only
// with keep set does it settle the file's decimal mark, and hold the cell to it.
func (r *reader) plainNumber(cell string, kind kind, keep bool) (string, error) {
	if isPlain(cell, r.decimal == '.') {
		return cell, nil
	}
	if at := strings.IndexByte(cell, ','); r.decimal == ',' && 0 <= at && at < len(cell)-1 &&
		leadingDigits(cell) == at && leadingDigits(cell[at+1:]) == len(cell)-at-1 {
		return cell[:at] + "." + cell[at+1:], nil
	}
	cell = strings.Replace(cell, "−", "-", 1)
	point, comma := marks(cell)
	if !point && !comma {
		return cell, nil
	}
	mark := r.decimal
	switch marked := strings.ContainsAny(cell, ".,"); {
	case !marked:
	case !keep && mark == 0:
		if !point || comma && kind == integer && strings.Contains(cell, ".") {
			mark = ','
		}
	case mark == 0:
		if mark = r.guessDecimal(cell, kind); mark == 0 {
			return "", fmt.Errorf("%w: its mark may be decimal or group thousands; set the Decimal option", ErrAmbiguous)
		}
	}
	if mark == '.' && !point || mark == ',' && !comma {
		return "", fmt.Errorf("want a number with %q for its decimal mark, as in the rest of the file", mark)
	}
	if mark == 0 {
		mark = '.'
	}
	return strings.Map(func(c rune) rune {
		switch c {
		case mark:
			return '.'
		case '.', ',', ' ', '\'', '’', '\u00a0', '\u202f':
			return -1
		}
		return c
	}, cell), nil
}

// isPlain reports whether a cell has nothing to respell.
func isPlain(cell string, point bool) bool {
	for _, c := range []byte(cell) {
		if c-'0' > 9 && c != '-' && (c != '.' || !point) && c != 'e' && c != '+' {
			return false
		}
	}
	return true
}

// marks reports whether a cell is a number with a decimal point, and with a decimal comma.
func marks(cell string) (point, comma bool) {
	// Digits around one mark are the usual case, and the patterns take ten times as long.
	unsigned := strings.TrimPrefix(cell, "-")
	at := leadingDigits(unsigned)
	if after := len(unsigned) - at - 1; after > 0 && leadingDigits(unsigned[at+1:]) == after {
		groups := after == 3 && 1 <= at && at <= 3 && unsigned[0] != '0'
		switch unsigned[at] {
		case '.':
			return true, groups
		case ',':
			return groups, true
		}
	}
	return withPoint.MatchString(cell), withComma.MatchString(cell)
}

func leadingDigits(text string) (n int) {
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return n
}

// guessDecimal returns the mark of the first number in the file that can be read in
// only one way. Failing that, cell is like 1.234, and is a fraction if that is the custom
// for the separator. Otherwise the result is 0.
func (r *reader) guessDecimal(cell string, kind kind) rune {
	if !r.sought {
		r.sought, r.decimal = true, r.seekDecimal()
	}
	custom := '.'
	if r.separator == ';' {
		custom = ','
	}
	if r.decimal == 0 && kind == decimal && strings.ContainsRune(cell, custom) {
		return custom
	}
	return r.decimal
}

// seekDecimal starts at the current row, since those above it had no marks. The text
// that it passes stays in memory until it has been read.
func (r *reader) seekDecimal() rune {
	mark := r.decimalOf(&r.current)
	for rows, row := r.body, new(row); mark == 0 && rows.next(row); {
		mark = r.decimalOf(row)
	}
	return mark
}

// decimalOf returns the mark that a number in a row shows, or 0.
func (r *reader) decimalOf(row *row) rune {
	for i, at := range r.places {
		if row.remark != "" || at >= len(row.cells) || !r.headings[i].kind.numeric() || isPlain(row.cells[at].text, false) {
			continue
		}
		if point, comma := marks(strings.Replace(trim(row.cells[at].text), "−", "-", 1)); point && !comma {
			return '.'
		} else if comma && !point {
			return ','
		}
	}
	return 0
}
