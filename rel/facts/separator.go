package facts

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// sampled is how many rows are looked at for the separator and the header.
const sampled = 100

const commonSeparators = "\t,;|"

func canSeparate(r rune) bool {
	return utf8.ValidRune(r) && !strings.ContainsRune("\"#\r\n\ufffd", r) && !unicode.IsLetter(r) && !unicode.IsDigit(r)
}

// A trial is how the top of a file reads with one separator.
type trial struct {
	*reader
	err error
	// parsed counts the rows that give a fact, and split those of several cells.
	rows, parsed, split int
}

// headed reports whether the separator reveals a header with the columns' names.
func (t trial) headed() bool { return t.named && t.width > 1 }

func (t trial) score() []int {
	named := 0
	if t.headed() {
		named = 1
	}
	return []int{named, t.parsed, t.split}
}

// chooseReader returns a reader with the separator under which the file makes most sense.
func chooseReader(s settings, top scanner, columns []list) (*reader, error) {
	if after := top; s.separator == 0 {
		// Excel's way to declare it.
		declared, ok := strings.CutPrefix(after.takeLine(), "sep=")
		if ok && len(declared) == 1 && canSeparate(rune(declared[0])) {
			s.separator, top = rune(declared[0]), after
		}
	}
	if s.separator != 0 {
		return newReader(s, top, columns)
	}
	// A lone column may hold separators, unless every row has the same one.
	lone := len(columns) == 1 && len(s.positions) == 0
	var best, rival trial
	// Doubtful separators are too common inside cells to outvote any other.
	doubtful := " "
	if s.decimal == ',' {
		doubtful = ", "
	}
	for _, s.separator = range strings.ReplaceAll(commonSeparators, doubtful[:1], "") + doubtful {
		t, doubted := try(s, top, columns), strings.ContainsRune(doubtful, s.separator)
		switch {
		case best.reader == nil:
			best = t
		case t.split == 0, doubted && !t.headed() && (lone || best.split > t.rows/2):
		case lone && best.split == 0 && t.split == t.rows:
			best = t
		case slices.Compare(t.score(), best.score()) > 0:
			best, rival = t, trial{}
		case slices.Equal(t.score(), best.score()) && best.separator != '\t' && !doubted:
			rival = t
		}
	}
	if rival.reader != nil && best.parsed > 0 {
		return nil, s.errorf(best.body.line+1, 1, "%w: cells may be separated by %q or by %q; add a header, or set the Separator option",
			ErrAmbiguous, best.separator, rival.separator)
	}
	return best.reader, best.err
}

func newReader(s settings, top scanner, columns []list) (*reader, error) {
	r := &reader{settings: s, columns: columns, body: top}
	r.body.settings = &r.settings
	return r, r.findLayout()
}

func try(s settings, top scanner, columns []list) (t trial) {
	t.reader, t.err = newReader(s, top, columns)
	rows := t.body
	if t.headerRow.cells != nil {
		t.rows++
		t.split += min(1, len(t.headerRow.cells)-1)
	}
	for row, ok := rows.next(nil); ok && t.rows < sampled; row, ok = rows.next(row.cells) {
		if skip, _ := t.holdsNoFact(row); skip {
			continue
		}
		t.rows++
		if len(row.cells) > 1 {
			t.split++
		}
		if t.err == nil && t.parse(row, false) == nil {
			t.parsed++
		}
	}
	return t
}
