package facts

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// sampled is how many rows are looked at for the separator and the header.
const sampled = 100

const commonSeparators = "\t,;|"

// A trial is how the top of a file reads with one separator.
type trial struct {
	*reader
	err error
	// parsed counts the rows that give a fact, and split those of several cells.
	rows, parsed, split int
}

func (t trial) score() []int {
	named := 0
	if t.named && t.width > 1 {
		named = 1
	}
	return []int{named, t.parsed, t.split}
}

// chooseReader returns a reader with the separator under which the file makes most sense.
func chooseReader(s settings, top scanner, columns []list) (*reader, error) {
	if after := top; s.separator == 0 {
		// Excel's way to declare it.
		declared, ok := strings.CutPrefix(strings.Trim(after.takeLine(), `"`), "sep=")
		if ok && len(declared) == 1 && declared != `"` {
			s.separator, _ = utf8.DecodeRuneInString(declared)
			top = after
		}
	}
	if s.separator != 0 {
		return newReader(s, top, columns)
	}
	// A lone column may hold separators, unless every row has the same one.
	lone := len(columns) == 1 && len(s.positions) == 0
	var best, rival trial
	for _, s.separator = range commonSeparators + " " {
		t := try(s, top, columns)
		switch {
		case best.reader == nil:
			best = t
		case lone && s.separator == ' ', t.split == 0:
		case lone && best.split == 0 && t.split == t.rows:
			best = t
		case s.separator == ' ' && !t.named && best.split > t.rows/2:
			// Spaces inside cells are too common to outvote a real separator.
		case slices.Compare(t.score(), best.score()) > 0:
			best, rival = t, trial{}
		case slices.Equal(t.score(), best.score()) && best.separator != '\t' && s.separator != ' ':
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
