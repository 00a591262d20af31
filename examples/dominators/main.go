// Dominators finds the dominator tree and the loops of every function in Go packages.
//
//	dominators [-deps] [-tests] [-stats] [PACKAGE...]
//
// One basic block dominates another if every path from the function's entry to the
// other goes through it. The sets of dominators are a greatest fixed point, which is
// the least one of a lattice turned upside down. With no package it analyses a sample.
//
// A cycle that can be entered at two places has no head, and is not reported as a loop.
// Panics are not edges: the block where a function resumes after one is a second entry.
// A block with no position of its own is reported at that of its function.
package main

import (
	_ "embed"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
)

//go:embed testdata/sample.go
var sample string

var command = gossa.Command{Sample: sample, Prepare: prepare}

func main() { cli.Main("dominators", command.Run) }
