package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli/clitest"
)

func TestLimits(t *testing.T) {
	const header = "Ops Automaton A States Final States q0 Transitions a -> q0\n"
	doubling := []byte(header)
	for i := range maxBits {
		doubling = fmt.Appendf(doubling, "f(q%d, q%[1]d) -> q%d\n", i, i+1)
	}
	clitest.Refuses(t, run, "or set -maxsize", strings.Repeat("a", maxSize+1))
	clitest.Refuses(t, run, `state "q16384" has 2^16384 nodes or more`, string(doubling))
	clitest.Refuses(t, run, "more than 100000 children", header+"f(q0"+strings.Repeat(",q0", maxArity)+") -> q0")
	clitest.Refuses(t, run, "stdin:2:1: a comment is not closed", header+strings.Repeat("(* ", 1000))
}
