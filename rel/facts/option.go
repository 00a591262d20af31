package facts

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/internal/api/text/banner"
)

// An Option states something about a file, for Load, Read or Write. Of two that
// disagree the later holds.
type Option struct{ apply func(*settings) }

// FileName names the file in errors, in place of the name of an [os.File]. A name that
// ends in .facts implies [Souffle], and one in .tsv is written with tabs.
func FileName(name string) Option { return Option{func(s *settings) { s.file = name }} }

// Encoding sets the character encoding, such as charmap.Windows1251. Without it a file
// is written in UTF-8.
func Encoding(e encoding.Encoding) Option { return Option{func(s *settings) { s.Encoding = e }} }

// MaxSize sets the most bytes that a file may have, once unpacked, to be read. It is 1 GiB
// by default.
func MaxSize(bytes int64) Option { return Option{func(s *settings) { s.MaxSize = bytes }} }

// Separator sets what stands between cells. A space means any run of spaces and tabs.
// Without it the reader tries tab, comma, semicolon, | and space, and Write uses commas.
func Separator(r rune) Option { return Option{func(s *settings) { s.separator = r }} }

// Decimal sets the decimal mark, '.' or ','. The other may then group thousands.
func Decimal(mark rune) Option { return Option{func(s *settings) { s.decimal = mark }} }

// Header says whether the file has a row of names. If they are not the columns' own,
// the columns are taken in order. No row below that header is taken for a title. Write
// puts a header unless told not to.
func Header(present bool) Option { return Option{func(s *settings) { s.header = answerOf(present) }} }

// Names gives the columns other names, one each, which the header must hold.
func Names(names ...string) Option {
	names = slices.Clone(names)
	return Option{func(s *settings) { s.names, s.positions = names, nil }}
}

// Positions reads the columns from the given cells of each row, counted from 1.
func Positions(cells ...int) Option {
	cells = slices.Clone(cells)
	return Option{func(s *settings) { s.names, s.positions = nil, cells }}
}

// Skip has the reader pass over exactly so many lines at the top, and take no other for
// a title.
func Skip(lines int) Option { return Option{func(s *settings) { s.skip, s.titles = lines, false }} }

// Comments says whether a line that starts with # is a comment. Without it such a line
// is one, unless it reads as a row and has no space after the #, which is ambiguous.
// A spreadsheet's error value, such as #N/A, never starts a comment. Comments(false) also
// turns off the % lines of Matrix Market and KONECT files.
func Comments(present bool) Option {
	return Option{func(s *settings) { s.comments = answerOf(present) }}
}

// Quotes says whether cells may be in double quotes, as they may by default, or a quote
// is a character like any other.
func Quotes(present bool) Option { return Option{func(s *settings) { s.quotes = present }} }

// Trim says whether space around a cell is padding, as it is by default, or part of the
// value. Space inside quotes always belongs to a string.
func Trim(padding bool) Option { return Option{func(s *settings) { s.trim = padding }} }

// Souffle is the form of Soufflé's .facts and .csv files: tabs between cells, a decimal
// point, and no header, quotes, comments or padding. As in Soufflé, cells beyond the
// last column are ignored.
func Souffle() Option {
	return Option{func(s *settings) {
		s.separator, s.decimal, s.header, s.comments, s.quotes, s.trim = '\t', '.', no, no, false, false
		s.ragged = true
	}}
}

// Spreadsheet is the form to open in a spreadsheet. Text that starts with =, +, -, @ or
// an apostrophe gets an apostrophe in front, so that it is not run as a formula, and a
// byte-order mark announces UTF-8. Reading with it takes the apostrophe off again.
func Spreadsheet() Option { return Option{func(s *settings) { s.spreadsheet = true }} }

type answer int

const (
	unknown answer = iota
	yes
	no
)

func answerOf(b bool) answer {
	if b {
		return yes
	}
	return no
}

// settings are the options in force. A zero separator or decimal is still to be guessed.
type settings struct {
	text.Options
	file                              string
	separator, decimal                rune
	header, comments                  answer
	quotes, trim, titles, spreadsheet bool
	skip                              int
	names                             []string
	positions                         []int
	// ragged is whether cells beyond the columns are ignored.
	ragged bool
	// guessed is whether the separator is on trial, and not given or declared.
	guessed bool
	// banner is set for a Matrix Market or KONECT file.
	banner *banner.Banner
	// headings are those of the columns, after Names.
	headings []heading
}

// configure applies the options over what the name of the stream implies.
func configure[C interface{ head() heading }](stream any, options []Option, columns []C) (settings, error) {
	defaults := settings{Options: text.Options{MaxSize: text.DefaultMaxSize}, quotes: true, trim: true, titles: true}
	if named, ok := stream.(interface{ Name() string }); ok {
		defaults.file = named.Name()
	}
	s := defaults.with(options)
	if s.extension() == ".facts" {
		s = defaults.with(append([]Option{Souffle()}, options...))
	}
	chosen := cmp.Or(len(s.names), len(s.positions), len(columns))
	switch {
	case chosen != len(columns):
		return s, s.errorf(0, 0, "%d columns are chosen for a table of %d", chosen, len(columns))
	case len(s.positions) > 0 && slices.Min(s.positions) < 1:
		return s, s.errorf(0, 0, "positions count from 1, and %d is given", slices.Min(s.positions))
	case s.decimal != 0 && s.decimal != '.' && s.decimal != ',':
		return s, s.errorf(0, 0, "the decimal mark is a point or a comma, not %q", s.decimal)
	case s.MaxSize < 1:
		return s, s.errorf(0, 0, "the size limit is a number of bytes from 1 up, not %d", s.MaxSize)
	case !canSeparate(s.separator):
		return s, s.errorf(0, 0, "%q cannot be a separator", s.separator)
	}
	for i, column := range columns {
		h := column.head()
		if len(h.names) == 0 {
			return s, s.errorf(0, 0, "column %d is a zero Column; make it with String, Int or the like", i+1)
		} else if len(s.names) > 0 {
			h.names = s.names[i : i+1]
		}
		s.headings = append(s.headings, h)
	}
	return s, nil
}

func (s settings) with(options []Option) settings {
	for _, option := range options {
		if option.apply != nil {
			option.apply(&s)
		}
	}
	return s
}

func (s *settings) extension() string {
	return path.Ext(strings.TrimSuffix(strings.ToLower(s.file), ".gz"))
}
