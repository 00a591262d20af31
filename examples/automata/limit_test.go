package main

import (
	"fmt"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli/clitest"
)

func TestLimits(t *testing.T) {
	var table []byte
	for i := range 5000 {
		table = fmt.Appendf(table, "s%d,l%[1]d,s%d\n", i, i+1)
	}
	clitest.Refuses(t, run, "transitions to be added", string(table), "-accept=s1")
}
