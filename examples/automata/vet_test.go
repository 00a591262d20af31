package main

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
)

func TestVet(t *testing.T) { kit.Vet(t, analysis, bisimulation, determinization) }
