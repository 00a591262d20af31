package facts

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	// Thousands may be grouped by spaces, apostrophes or the mark that is not decimal.
	withPoint = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}([, '’\x{a0}\x{202f}]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}([. '’\x{a0}\x{202f}]\d{3})+)(,\d+)?([eE][-+]?\d+)?$`)
)

// plainNumber respells a number as -1234.5, and leaves any other cell as it is. Only
// with keep set does it settle the file's decimal mark, and hold the cell to it.
func (r *reader) plainNumber(cell string, kind kind, keep bool) (string, error) {
	if isPlain(cell, r.decimal == '.') {
		return cell, nil
	}
	cell = strings.Replace(cell, "−", "-", 1)
	point, comma := withPoint.MatchString(cell), withComma.MatchString(cell)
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
		if c == mark {
			return '.'
		} else if strings.ContainsRune("., '’\u00a0\u202f", c) {
			return -1
		}
		return c
	}, cell), nil
}

func isPlain(cell string, point bool) bool {
	for _, c := range []byte(cell) {
		if (c < '0' || c > '9') && c != '-' && (c != '.' || !point) {
			return false
		}
	}
	return true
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

func (r *reader) seekDecimal() rune {
	rows := r.body
	for row, ok := rows.next(nil); ok; row, ok = rows.next(row.cells) {
		for i, at := range r.places {
			if row.remark != "" || at >= len(row.cells) || !r.headings[i].kind.numeric() {
				continue
			}
			cell := strings.Replace(trim(row.cells[at].text), "−", "-", 1)
			if point, comma := withPoint.MatchString(cell), withComma.MatchString(cell); point && !comma {
				return '.'
			} else if comma && !point {
				return ','
			}
		}
	}
	return 0
}
