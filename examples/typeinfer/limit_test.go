package main

import (
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli/clitest"
)

func TestLimits(t *testing.T) {
	clitest.Refuses(t, run, "or set -maxsize", strings.Repeat("a", maxSize+1))
	clitest.Refuses(t, run, "nested more than 50000 deep", strings.Repeat("(", maxDepth+1))
	clitest.Refuses(t, run, "nested more than 50000 deep", `\`+strings.Repeat("x ", maxDepth+1)+". x")
	clitest.Refuses(t, run, "nested more than 50000 deep", "1"+strings.Repeat("+1", maxDepth))
	clitest.Refuses(t, run, "steps to expand", `\x. let a = x in `+strings.Repeat("let a = (let u = a in a) in ", 60)+"a")
	clitest.Refuses(t, run, "raise -maxfacts", strings.Repeat(`\x.`, 100)+"x", "-maxfacts=1000")
}
