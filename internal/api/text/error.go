package text

import (
	"errors"
	"fmt"
	"io"
)

// ErrTooLong is a line of more than [MaxLine] bytes.
var ErrTooLong = fmt.Errorf("the line is longer than the limit of %s", Size(MaxLine))

// An Error is a fault in a file. Line counts from 1, and is 0 for the file as a whole.
type Error struct {
	File string
	Line int
	Err  error
	// Option is the field of [Options] that would get past the fault, if there is one.
	// Callers offer it under their own name for it.
	Option string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an [Error] with a formatted cause.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Err: fmt.Errorf(format, args...)}
}

func tooLarge(limit int64) error {
	return &Error{Err: fmt.Errorf("the text is longer than the limit of %s; split the file", Size(limit)), Option: "MaxSize"}
}

func misencoded(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format+"; save the whole file as UTF-8", args...), Option: "Encoding"}
}

// inFile makes any error an [Error] of the named file.
func inFile(name string, err error) error {
	if fault, ok := errors.AsType[*Error](err); ok {
		return &Error{name, fault.Line, fault.Err, fault.Option}
	} else if errors.Is(err, io.ErrUnexpectedEOF) {
		return Errorf(name, 0, "the file is cut short: %w", err)
	}
	return &Error{File: name, Err: err}
}

// Size spells a number of bytes in the largest unit that divides it.
func Size(bytes int64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for len(units) > 1 && bytes >= 1024 && bytes%1024 == 0 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%d %s", bytes, units[0])
}
