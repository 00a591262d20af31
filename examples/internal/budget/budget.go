// Package budget stops a solver whose facts grow much faster than its input, before it
// takes all the memory.
package budget

import (
	"context"
	"errors"
	"fmt"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/solve"
)

// Facts is how many facts one Solve may add or improve. Zero or less is no limit.
type Facts int

// Flag declares -maxfacts. Call it before [cli.Env.Parse].
func Flag(env *cli.Env, usual Facts) *Facts {
	env.Flags.IntVar((*int)(&usual), "maxfacts", int(usual), "give up after deriving so many `facts`; 0 for never")
	return &usual
}

// Option is for the solver that is passed to [Facts.Solve].
func (n Facts) Option() solve.Option {
	if n <= 0 {
		return solve.MaxUpdates(-1)
	}
	return solve.MaxUpdates(int(n))
}

// Solve solves s. If the budget runs out, the error offers the remedy and the flag.
func (n Facts) Solve(ctx context.Context, s *solve.Solver, remedy string) error {
	err := s.Solve(ctx)
	if errors.Is(err, solve.ErrLimit) {
		return fmt.Errorf("more than %d facts follow from the input; %s, or raise -maxfacts", n, remedy)
	}
	return err
}
