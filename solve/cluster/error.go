package cluster

import (
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
)

// The kinds of error, for errors.Is. A worker's error matches the same Err variable of package solve as
// it would locally. A value that cannot be sent, or a call out of turn, is [solve.ErrInvalid].
var (
	// ErrDamaged is a blob that is missing, or does not hold what was written to it.
	ErrDamaged = failure.ErrDamaged
	// ErrMismatch is a process with other rules than the run, a worker with another bucket, or a load with another number of shards.
	ErrMismatch = failure.ErrMismatch
)

func invalid(format string, args ...any) error {
	return &solve.Error{Err: fault.New(fault.ErrInvalid, format, args...)}
}

var (
	errNoFunction = invalid("the function is nil; pass one that takes the solver")
	errNoContext  = invalid("the context is nil; pass context.Background() if there is no other")
)
