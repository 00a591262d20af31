package kit

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/solve"
)

// Equal checks that got is want.
func Equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// AtMost checks that a measure of work stays within a bound.
func AtMost(t testing.TB, what string, got, bound int) {
	t.Helper()
	if got > bound {
		t.Errorf("%s = %d, want at most %d", what, got, bound)
	}
}

// Want checks that facts yields exactly those in want, in any order. They are
// written as fmt prints them, with "; " between.
func Want[T any](t testing.TB, facts iter.Seq[T], want string) {
	t.Helper()
	var got []string
	for fact := range facts {
		got = append(got, fmt.Sprint(fact))
	}
	slices.Sort(got)
	if got := strings.Join(got, "; "); got != strings.Join(slices.Sorted(strings.SplitSeq(want, "; ")), "; ") {
		t.Errorf("got %q, want %q", got, want)
	}
}

// WantPairs is Want for two columns, which are written with a space between.
func WantPairs[A, B any](t testing.TB, facts iter.Seq2[A, B], want string) {
	t.Helper()
	Want(t, func(yield func(string) bool) {
		facts(func(a A, b B) bool { return yield(fmt.Sprintf("%v %v", a, b)) })
	}, want)
}

// WantBlocks is Want for blocks, which are written as sorted slices.
func WantBlocks[T cmp.Ordered](t testing.TB, blocks iter.Seq[[]T], want string) {
	t.Helper()
	kept := slices.Collect(blocks)
	for _, block := range kept {
		slices.Sort(block)
	}
	Want(t, slices.Values(kept), want)
}

// Mentions checks that text contains every one of parts.
func Mentions(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// WantError checks the kind of err and that it mentions every one of parts, and
// returns the first *solve.Error in it.
func WantError(t testing.TB, err, kind error, parts ...string) solve.Error {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got error %v, want %v", err, kind)
	}
	Mentions(t, err.Error(), parts...)
	problem, ok := errors.AsType[*solve.Error](err)
	if !ok {
		t.Fatalf("%v is no *solve.Error", err)
	}
	return *problem
}

// WantPanic checks that f panics with an error of the given kind.
func WantPanic(t testing.TB, kind error, f func()) {
	t.Helper()
	if err := Panic(f); !errors.Is(err, kind) {
		t.Errorf("got panic %v, want %v", err, kind)
	}
}
