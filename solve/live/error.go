package live

import (
	"context"
	"errors"
	"runtime"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/store/disk"
	"github.com/fpop/fpop/solve"
)

// The kinds of error, for errors.Is. A write inside a View, a value that cannot be stored, and
// a file that is foreign, too new or at odds with the program's relations are [solve.ErrInvalid].
var (
	// ErrClosed is a use of a DB after its Close.
	ErrClosed = errors.New("the DB is closed")
	// ErrBehind ends a Watch whose function has not kept up with the commits.
	ErrBehind = errors.New("the watcher fell too far behind")
	// ErrInUse is a file that another DB has open, in this process or another.
	ErrInUse = disk.ErrInUse
	// ErrDamaged is a file that does not hold what was written to it.
	ErrDamaged = disk.ErrDamaged
)

func invalid(relation, format string, args ...any) error {
	err := fault.New(fault.ErrInvalid, format, args...)
	if relation != "" {
		err = fault.In(relation, err)
	}
	return &solve.Error{Relation: relation, Err: err}
}

var (
	errNoFunction = invalid("", "the function is nil; pass one that takes the solver")
	errNoContext  = invalid("", "the context is nil; pass context.Background() if there is no other")
	errNoProgram  = invalid("", "the Program is nil or zero; make one with Compile, and check its error")
)

func checkCall(ctx context.Context, f func(*solve.Solver) error) error {
	switch {
	case ctx == nil:
		return errNoContext
	case f == nil:
		return errNoFunction
	default:
		return ctx.Err()
	}
}

// public returns an error of the engine as package solve would.
func public(err error) error {
	if e, ok := errors.AsType[*fault.Error](err); ok {
		return &solve.Error{Relation: e.Relation, Err: e.Err}
	}
	return err
}

func handle(s *engine.Solver) *solve.Solver {
	h := new(solve.Solver)
	hide.Fill(h, s)
	return h
}

// lend calls a user's function with a handle that is of no use afterwards.
func lend(s *engine.Solver, f func(*solve.Solver) error) (err error) {
	h := handle(s)
	defer hide.Fill(h, (*engine.Solver)(nil))
	defer catch(&err)
	return f(h)
}

// catch turns a panic into an error that says where it was raised. It must be deferred.
func catch(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	problem, ok := cause.(*solve.Error)
	if !ok {
		problem = &solve.Error{Err: fault.Recovered(cause)}
		if refusal, ok := cause.(error); ok && errors.Is(refusal, fault.ErrInvalid) {
			problem.Err = refusal
		}
		problem.File, problem.Line = panicSite()
	}
	*err = problem
}

// panicSite returns the innermost caller that is neither the runtime nor the library's insides.
func panicSite() (file string, line int) {
	const module = "github.com/fpop/fpop/"
	callers := make([]uintptr, 32)
	for frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)]); ; {
		frame, more := frames.Next()
		inside := false
		for _, prefix := range [...]string{"runtime.", "internal/", module + "internal/", module + "rel.", module + "solve."} {
			inside = inside || strings.HasPrefix(frame.Function, prefix)
		}
		if !inside || !more {
			return frame.File, frame.Line
		}
	}
}
