// Package kit is what the tests of rel, rule, order and solve share.
package kit

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Solve solves s, and ends the test on an error. The deadline only turns a hang
// into a failure that names the rule.
func Solve(t testing.TB, s *solve.Solver) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if err := s.Solve(ctx); err != nil {
		t.Fatal(err)
	}
}

// Work solves s and returns how many firings that took.
func Work(t testing.TB, s *solve.Solver) (firings int) {
	t.Helper()
	for _, r := range s.Stats().Rules {
		firings -= r.Firings
	}
	Solve(t, s)
	for _, r := range s.Stats().Rules {
		firings += r.Firings
	}
	return firings
}

// EveryWay runs test on a new solver for each mix of 1, 2 and 4 workers, with and
// without Explain, and the default order, FIFO and LIFO.
func EveryWay(t *testing.T, rules rule.Set, test func(*testing.T, *solve.Solver)) {
	t.Helper()
	queues := map[string][]order.Directive{"default": nil}
	for _, r := range rules {
		queues["FIFO"] = append(queues["FIFO"], order.FIFO(r))
		queues["LIFO"] = append(queues["LIFO"], order.LIFO(r))
	}
	for _, queue := range slices.Sorted(maps.Keys(queues)) {
		p, err := solve.Compile(rules, queues[queue]...)
		if err != nil {
			t.Fatal(err)
		}
		for _, workers := range []int{1, 2, 4} {
			name := fmt.Sprintf("%s,workers=%d", queue, workers)
			t.Run(name, func(t *testing.T) { test(t, p.New(solve.Workers(workers))) })
			t.Run(name+",explain", func(t *testing.T) { test(t, p.New(solve.Workers(workers), solve.Explain())) })
		}
	}
}

// Panic returns what f panics with, as an error, or nil if it returns.
func Panic(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case error:
			err = r
		default:
			err = fmt.Errorf("%v", r)
		}
	}()
	f()
	return nil
}

// Count counts what seq yields.
func Count[T any](seq iter.Seq[T]) (n int) {
	for range seq {
		n++
	}
	return n
}

// Size is n, or a tenth of it under -short.
func Size(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}
