package facts

import (
	"errors"
	"fmt"
	"unicode/utf8"
)

// ErrAmbiguous is a file that could be read in two ways. The message names the option
// that settles it.
var ErrAmbiguous = errors.New("ambiguous")

// An Error is one problem and where it lies. Fields that do not apply are zero.
type Error struct {
	// File is the name given by [FileName], or that of an [os.File].
	File string
	// Line counts the file's lines from 1, and Column the cells of the row from 1.
	Line, Column int
	// Err gives the cause and the remedy. It wraps the error of a parse function,
	// a reader or a writer, or [ErrAmbiguous].
	Err error
}

// Error prints the place, the cause and the remedy.
func (e *Error) Error() string {
	place := ""
	if e.File != "" {
		place = e.File + ": "
	}
	if e.Column > 0 && e.Line > 0 {
		place += fmt.Sprintf("line %d, column %d: ", e.Line, e.Column)
	} else if e.Line > 0 {
		place += fmt.Sprintf("line %d: ", e.Line)
	}
	return place + e.Err.Error()
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

func (s *settings) errorf(line, column int, format string, args ...any) error {
	return &Error{s.file, line, column, fmt.Errorf(format, args...)}
}

// show quotes the start of a cell for a message.
func show(cell string) string {
	const most = 60
	if utf8.RuneCountInString(cell) > most {
		return fmt.Sprintf("%.*q...", most, cell)
	}
	return fmt.Sprintf("%q", cell)
}
