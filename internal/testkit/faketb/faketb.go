// Package faketb lets a test watch another check fail.
package faketb

import (
	"flag"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Failure runs check and returns what it reported, or "" if it passed. The working
// directory becomes a temporary one, since rapid saves a failing case there.
func Failure(t *testing.T, check func(rapid.TB)) string {
	t.Chdir(t.TempDir())
	// A fault that one case in ten shows would now and then escape the few cases of -short.
	SetFlag(t, "rapid.checks", "5000")
	r := &recorder{TB: t}
	done := make(chan struct{})
	go func() {
		defer close(done)
		check(r)
	}()
	<-done
	return r.failures.String()
}

// SetFlag sets a command-line flag until t ends.
func SetFlag(t *testing.T, name, value string) {
	set := func(value string) {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	old := flag.Lookup(name).Value.String()
	set(value)
	t.Cleanup(func() { set(old) })
}

// recorder has the methods by which rapid reports.
type recorder struct {
	rapid.TB
	failures strings.Builder
}

func (r *recorder) Failed() bool { return r.failures.Len() > 0 }
func (r *recorder) FailNow()     { runtime.Goexit() }

func (r *recorder) Errorf(format string, args ...any) { fmt.Fprintf(&r.failures, format+"\n", args...) }

func (r *recorder) Fatalf(format string, args ...any) {
	r.Errorf(format, args...)
	r.FailNow()
}
