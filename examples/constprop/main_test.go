package main

import (
	"testing"

	"github.com/fpop/fpop/examples/internal/gossa/gossatest"
)

func TestSample(t *testing.T) {
	gossatest.CheckSample(t, command,
		"sample.go:8:8: comparison is always false",
		"sample.go:12:2: result 1 is always 1",
		"sample.go:21:15: divisor is always 0")
}
