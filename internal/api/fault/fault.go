// Package fault holds the kinds of error that every stage reports.
package fault

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// The kinds of error. Package solve documents and exports them.
var (
	ErrInvalid    = errors.New("invalid use")
	ErrUnbound    = errors.New("unbound variable")
	ErrCycle      = errors.New("cycle through a negation or an aggregate")
	ErrUnfinished = errors.New("unfinished lattice value")
	ErrDirective  = errors.New("invalid directive")
	ErrPartition  = errors.New("not a partition")
	ErrLattice    = errors.New("unsuitable lattice")
	ErrLimit      = errors.New("limit reached")
	ErrOverflow   = errors.New("arithmetic overflow")
	ErrDivision   = errors.New("division by zero")
	ErrNaN        = errors.New("NaN")
	ErrPanic      = errors.New("panic")
	ErrBusy       = errors.New("solver is busy")
	ErrNoFact     = errors.New("no such fact")
	ErrSuspect    = errors.New("likely mistake")
)

// Site is a place in the user's source.
type Site struct {
	File string
	Line int
}

// Caller returns the site that called the function that calls Caller.
func Caller() Site {
	_, file, line, _ := runtime.Caller(2)
	return Site{file, line}
}

// Error is a problem together with the rule and relation it concerns.
type Error struct {
	Site
	Rule, Relation string
	Err            error
}

func (e *Error) Error() string {
	text := e.Err.Error()
	// An unnamed rule is called after its place, which need not be said twice.
	if head, unnamed := strings.CutSuffix(e.Rule, fmt.Sprintf("@%s:%d", filepath.Base(e.File), e.Line)); unnamed {
		text = fmt.Sprintf("rule for %s: %s", head, text)
	} else if e.Rule != "" {
		text = fmt.Sprintf("rule %s: %s", e.Rule, text)
	}
	if e.File != "" {
		text = fmt.Sprintf("%s:%d: %s", e.File, e.Line, text)
	}
	return text
}

func (e *Error) Unwrap() error { return e.Err }

// New returns an error of the given kind, followed by its cause and remedy.
func New(kind error, format string, args ...any) error {
	return fmt.Errorf("%w: %w", kind, fmt.Errorf(format, args...))
}

// Stop is the panic that unwinds the engine's loops when Solve has to return.
// Whatever was stored before it is sound.
type Stop struct{ Err error }

// Recovered turns the result of recover into an error.
func Recovered(r any) error {
	switch r := r.(type) {
	case Stop:
		return r.Err
	case error:
		return fmt.Errorf("%w: %w", ErrPanic, r)
	default:
		return fmt.Errorf("%w: %v", ErrPanic, r)
	}
}

// In says which relation err arose in.
func In(relation string, err error) error { return fmt.Errorf("relation %s: %w", relation, err) }

// List is the problems found so far.
type List []*Error

// Add appends e unless the list already says the same.
func (l *List) Add(e *Error) {
	text := e.Error()
	if !slices.ContainsFunc(*l, func(old *Error) bool { return old.Site == e.Site && old.Error() == text }) {
		*l = append(*l, e)
	}
}
