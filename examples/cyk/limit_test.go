package main

import (
	"testing"

	"github.com/fpop/fpop/examples/internal/cli/clitest"
)

func TestLimits(t *testing.T) {
	clitest.Refuses(t, run, "raise -maxfacts", "aabbcc", "-maxfacts=10", "grammars/abc.ebnf")
}
