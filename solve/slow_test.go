package solve_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/solve"
)

func TestSlowFunctionsAreSharedOutAmongFewFacts(t *testing.T) {
	var inside atomic.Int32
	var overlapped atomic.Bool
	s := calling(func() {
		if inside.Add(1) > 1 {
			overlapped.Store(true)
		}
		if !overlapped.Load() {
			time.Sleep(time.Millisecond)
		}
		inside.Add(-1)
	}).New(solve.Workers(2))
	kit.InsertRange(s, nat, 1000)
	kit.Solve(t, s)
	kit.Equal(t, "two calls ran at once", overlapped.Load(), true)
}
