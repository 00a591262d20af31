package facts

import (
	"slices"
	"strings"
)

// errorValues are what spreadsheets save for a formula that failed, in English, German,
// French and Spanish.
var errorValues = strings.Fields(`#N/A #DIV/0! #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED!
	#CONNECT! #BUSY! #UNKNOWN! #PYTHON! #GETTING_DATA #ERROR! #NV #WERT! #BEZUG! #ZAHL! #NOM? #VALEUR! #NOMBRE! #NUL!
	#N/D #¡DIV/0! #¿NOMBRE? #¡NULO! #¡NUM! #¡REF! #¡VALOR!`)

// remark returns the line of r from its comment mark on, or "" if it is no comment.
func (s *scanner) remark(line string, r *row) string {
	line = s.unpad(line)
	switch {
	case line == "" || s.comments == no:
	case line[0] == '#' && !startsWithErrorValue(line):
		return line
	case line[0] != '%':
	case s.banner != nil:
		return line
	case s.begun || !setOff(line):
	case s.separator == ' ' && s.guessed:
		return line
	// Write leaves a % unquoted, so a line that it could have written is a row.
	case s.quotes && strings.Contains(line, `"`):
	case len(r.cells) < len(s.headings), s.separator == ' ' && len(r.cells) > len(s.headings):
		return line
	}
	return ""
}

func startsWithErrorValue(line string) bool {
	return slices.ContainsFunc(errorValues, func(value string) bool { return strings.HasPrefix(line, value) && endsCell(line[len(value):]) })
}

func endsCell(rest string) bool { return rest == "" || canSeparate(rune(rest[0])) }

// setOff reports whether the mark that a line starts with is alone, doubled or before a space.
func setOff(line string) bool { return len(line) == 1 || line[1] == ' ' || line[1] == line[0] }

// checkComment refuses to pass over a line that is also a row.
func (r *reader) checkComment(row *row) error {
	// Under a banner that was not understood, the size line would pass for an entry.
	if r.banner == nil && row.remark[0] == '%' && strings.HasPrefix(strings.ToLower(strings.TrimLeft(row.remark, "% ")), "matrixmarket") {
		return r.errorf(row.line, 1, `%s is no Matrix Market banner; start the file with one like "%%%%MatrixMarket matrix coordinate real general"`, show(row.remark))
	}
	plain := row.remark[0] == '#' && setOff(row.remark) || row.remark[0] == '%' && r.banner != nil
	if r.comments == unknown && !plain && r.parse(row, false) == nil {
		return r.errorf(row.line, 1, "%w: %s may be a comment or a row; quote the cell, start a comment with \"# \", or set the Comments option",
			ErrAmbiguous, show(row.remark))
	}
	return nil
}
