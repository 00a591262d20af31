package main

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
)

func TestVet(t *testing.T) {
	program, _ := plan(2, "here", "there")
	kit.Vet(t, program)
}
