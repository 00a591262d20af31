// Package gossatest gives the tests of an analysis code to work on: standard packages,
// and random functions with an interpreter to run them.
package gossatest

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

// Standard loads a few standard packages that are rich in control flow, without their
// dependencies. Under -short it skips the test.
func Standard(t *testing.T, mode ssa.BuilderMode) *gossa.Code {
	t.Helper()
	if testing.Short() {
		t.Skip("loads standard packages")
	}
	code, err := gossa.Load(t.Context(), mode, gossa.Scope{}, "regexp/syntax", "text/tabwriter", "go/scanner", "compress/flate", "sort", "fmt")
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// Solve runs the analysis of c on the code, and fails the test on an error.
func Solve(t *testing.T, c gossa.Command, code *gossa.Code) *solve.Solver {
	t.Helper()
	s, _ := c.Prepare(code)
	if err := s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s
}

// CheckSample checks the lines that c prints when it has no arguments.
func CheckSample(t *testing.T, c gossa.Command, want ...string) {
	t.Helper()
	out, _, err := cli.Capture(t.Context(), c.Run, "")
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, strings.Split(strings.TrimSuffix(out, "\n"), "\n")); diff != "" {
		t.Errorf("findings (-want +got):\n%s", diff)
	}
}
