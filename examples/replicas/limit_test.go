package main

import (
	"fmt"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli/clitest"
)

func TestLimits(t *testing.T) {
	var script []byte
	for i := range maxReplicas + 1 {
		script = fmt.Appendf(script, "r%d add cart milk\n", i)
	}
	clitest.Refuses(t, run, "use at most 500", string(script))
}
