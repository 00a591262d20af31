// Package clitest checks how an example refuses its input.
package clitest

import (
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
)

// Refuses checks that p, given input as the file "-" after args, prints no result and
// fails with an error that contains want.
func Refuses(t *testing.T, p cli.Program, want, input string, args ...string) {
	t.Helper()
	if out, _, err := cli.Capture(t.Context(), p, input, append(args, "-")...); err == nil || out != "" || !strings.Contains(err.Error(), want) {
		t.Errorf("%.40q gives %.40q, %.200v; want an error with %q", input, out, err, want)
	}
}
