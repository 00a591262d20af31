// Liveness reports assignments in Go packages whose value is never read.
//
//	liveness [-deps] [-tests] [-stats] [PACKAGE...]
//
// A variable is live at a point if some path from there reads it before it is assigned
// again. The analysis runs backwards over the naive form of go/ssa, in which variables
// are still loaded and stored. With no package it analyses a sample.
//
// It leaves out package variables, variables that a closure captures or whose address,
// field or array element is taken, and the results of a function that defers. Every
// branch counts as possible, and every read as needed, even one that only feeds a dead
// assignment.
package main

import (
	_ "embed"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
)

//go:embed testdata/sample.go
var sample string

var command = gossa.Command{Sample: sample, Mode: ssa.NaiveForm, Prepare: prepare}

func main() { cli.Main("liveness", command.Run) }
