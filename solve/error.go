package solve

import (
	"errors"

	"github.com/fpop/fpop/internal/api/fault"
)

// The kinds of error, for errors.Is.
var (
	// ErrInvalid is a declaration, argument or call that is nil, empty or out of place.
	ErrInvalid = fault.ErrInvalid
	// ErrUnbound is a variable that no premise gives a value.
	ErrUnbound = fault.ErrUnbound
	// ErrCycle is a relation that depends on itself through Not, None, an aggregate
	// or the first atom of ForAll.
	ErrCycle = fault.ErrCycle
	// ErrUnfinished is a lattice value that reaches a discrete column inside its
	// own recursion.
	ErrUnfinished = fault.ErrUnfinished
	// ErrDirective is a directive that contradicts another, or names something that
	// is not in the program.
	ErrDirective = fault.ErrDirective
	// ErrPartition is a rule or facts for a partition that would not form one.
	ErrPartition = fault.ErrPartition
	// ErrLattice is an order that lacks a Meet that a rule needs, or whose Join was
	// caught breaking a law.
	ErrLattice = fault.ErrLattice
	// ErrLimit is a budget that has run out.
	ErrLimit = fault.ErrLimit
	// ErrOverflow is arithmetic or an aggregate whose result does not fit its type.
	ErrOverflow = fault.ErrOverflow
	// ErrDivision is a rule.Div or rule.Mod whose divisor is zero.
	ErrDivision = fault.ErrDivision
	// ErrNaN is a value that is not equal to itself, and so was not stored.
	ErrNaN = fault.ErrNaN
	// ErrPanic is a panic in a function, comparator or lattice, or an unhashable key.
	// If the panic's value is an error, that is wrapped too.
	ErrPanic = fault.ErrPanic
	// ErrBusy is a use of a solver during its Solve, or a Solve inside a loop over
	// its facts.
	ErrBusy = fault.ErrBusy
	// ErrNoFact is a request to explain a fact that does not hold.
	ErrNoFact = fault.ErrNoFact
	// ErrSuspect is something legal that [Program.Vet] takes for a mistake.
	ErrSuspect = fault.ErrSuspect
)

// An Error is one problem and where it lies. Fields that do not apply are zero.
type Error struct {
	// Rule names the rule at fault, or the one that was running.
	Rule string
	// File and Line are where that rule, or the directive at fault, is written.
	File string
	Line int
	// Relation names the relation that was being written.
	Relation string
	// Err gives the cause and the remedy. It wraps one of the Err variables, or the
	// context's error.
	Err error
}

// Error prints the place, the cause and the remedy.
func (e *Error) Error() string {
	return (&fault.Error{Site: fault.Site{File: e.File, Line: e.Line}, Rule: e.Rule, Err: e.Err}).Error()
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// public returns the engine's problems as one error, or nil.
func public[E error](problems ...E) error {
	var all []error
	for _, problem := range problems {
		if e, ok := error(problem).(*fault.Error); ok { //nolint:errorlint // only the outermost is replaced
			all = append(all, &Error{Rule: e.Rule, File: e.File, Line: e.Line, Relation: e.Relation, Err: e.Err})
		} else if error(problem) != nil {
			all = append(all, &Error{Err: problem})
		}
	}
	if len(all) == 1 {
		return all[0]
	}
	return errors.Join(all...)
}
