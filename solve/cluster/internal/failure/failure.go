// Package failure makes the errors that no retry would mend, and carries them through Temporal.
package failure

import (
	"errors"
	"fmt"
	"strings"

	"go.temporal.io/sdk/temporal"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve"
)

// The kinds of error that only a cluster has. Package cluster documents and exports them.
var (
	ErrDamaged  = errors.New("damaged blob")
	ErrMismatch = errors.New("mismatch")
)

// kinds are known by their text on the way.
var kinds = []error{
	ErrDamaged, ErrMismatch, fault.ErrInvalid, fault.ErrPartition, fault.ErrLattice, fault.ErrLimit,
	fault.ErrOverflow, fault.ErrDivision, fault.ErrNaN, fault.ErrPanic, fault.ErrBusy,
}

// Damaged says what is wrong with a blob.
func Damaged(key, problem string) error {
	return fault.New(ErrDamaged, "%s %s; restore it, or remove the run and load it again", key, problem)
}

// Public returns an error of the engine as package solve would, and any other as it is.
func Public(err error) error {
	if e, ok := errors.AsType[*fault.Error](err); ok {
		return &solve.Error{Rule: e.Rule, File: e.File, Line: e.Line, Relation: e.Relation, Err: e.Err}
	}
	return err
}

// Catch turns a panic into an error. It must be deferred.
func Catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fault.Recovered(cause)
	}
}

const typeName = "fpop"

// details is a [solve.Error] on the way.
type details struct {
	Rule, File, Relation string
	Line                 int
	Text                 string
	Kinds                []string
}

// Send marks an error of a known kind as final. Any other, such as the bucket's, is left to be retried.
func Send(err error) error {
	var d details
	for _, kind := range kinds {
		if errors.Is(err, kind) {
			d.Kinds = append(d.Kinds, kind.Error())
		}
	}
	if d.Kinds == nil {
		return err
	}
	d.Text = shorten(err.Error())
	if e, ok := errors.AsType[*fault.Error](err); ok {
		d.Rule, d.File, d.Line, d.Relation, d.Text = e.Rule, e.File, e.Line, e.Relation, shorten(e.Err.Error())
	}
	return temporal.NewNonRetryableApplicationError(shorten(err.Error()), typeName, nil, d)
}

// Exhausted is the final error of something that has been tried often enough.
func Exhausted(last error, format string, args ...any) error {
	if e, ok := errors.AsType[*temporal.ActivityError](last); ok {
		last = e.Unwrap()
	}
	text := shorten(fmt.Sprintf("%s; the last failure: %v", fmt.Sprintf(format, args...), last))
	return temporal.NewNonRetryableApplicationError(text, typeName, nil, details{Text: text})
}

// shorten keeps a message that quotes a huge value within a payload. The remedy stands at the end.
func shorten(text string) string {
	const half = 2000
	if len(text) > 2*half {
		text = text[:half] + " ... " + text[len(text)-half:]
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}

// Final reports whether err was made final by [Send] or [Exhausted].
func Final(err error) bool {
	e, ok := errors.AsType[*temporal.ApplicationError](err)
	return ok && e.Type() == typeName
}

// Receive undoes [Send].
func Receive(err error) error {
	var d details
	if e, _ := errors.AsType[*temporal.ApplicationError](err); !Final(err) || e.Details(&d) != nil {
		return err
	}
	cause := &remote{text: d.Text}
	for _, name := range d.Kinds {
		for _, kind := range kinds {
			if kind.Error() == name {
				cause.kinds = append(cause.kinds, kind)
			}
		}
	}
	return &solve.Error{Rule: d.Rule, File: d.File, Line: d.Line, Relation: d.Relation, Err: cause}
}

// remote is an error of another process.
type remote struct {
	text  string
	kinds []error
}

func (r *remote) Error() string   { return r.text }
func (r *remote) Unwrap() []error { return r.kinds }
