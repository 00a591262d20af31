// Constprop reports comparisons and results in Go packages that always have the same
// value, and divisions by a value that is always zero.
//
//	constprop [-deps] [-tests] [-stats] [PACKAGE...]
//
// It is sparse conditional constant propagation: values and reachable branches are found
// together, so an assignment that cannot run spoils no constant. With no package it
// analyses a sample. The rules are in package constcond, which also offers them as a
// go/analysis Analyzer.
//
// It follows integers, truth values and strings within one function. It leaves out
// floating point, nil, calls, memory, captured variables and values of a type parameter,
// and learns nothing about x from a test such as x == 1.
package main

import (
	_ "embed"

	"github.com/fpop/fpop/examples/constprop/constcond"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

//go:embed testdata/sample.go
var sample string

var command = gossa.Command{Sample: sample, Prepare: prepare}

func main() { cli.Main("constprop", command.Run) }

func prepare(code *gossa.Code) (*solve.Solver, func() []gossa.Finding) {
	s := constcond.NewSolver(code.Functions)
	return s, func() []gossa.Finding { return constcond.Diagnostics(s) }
}
