package main

import (
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli/clitest"
)

func TestLimits(t *testing.T) {
	clitest.Refuses(t, run, "or set -maxsize", strings.Repeat("a", maxSize+1))
	clitest.Refuses(t, run, "raise -maxfacts", strings.Repeat("a ", 100), "-maxfacts=100")
}
