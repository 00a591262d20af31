// Pointsto reports what the pointer parameters in Go packages may point to, and which
// functions each dynamic call may reach.
//
//	pointsto [-deps] [-tests] [-stats] [PACKAGE...]
//
// It is Andersen's inclusion-based analysis, with one object for each allocation in the
// source and struct fields kept apart. The call graph is built on the way: pointers decide
// where a call goes, and calls carry pointers further. It starts from main, or for a library
// from every exported function and method. With no package it analyses a sample.
//
// It ignores the order of statements, and tells neither the calls of one function nor
// the elements of one array, slice, map or channel apart, so it lists too much. It lists
// too little where pointers pass through code that it does not see: reflection, package
// unsafe (and so atomic.Pointer, atomic.Value and sync.Pool), assembly, the runtime's
// timers and finalizers, a library's callers, and dependencies unless -deps is given.
package main

import (
	_ "embed"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
)

//go:embed testdata/sample.go
var sample string

var command = gossa.Command{Sample: sample, Mode: ssa.InstantiateGenerics, Prepare: prepare}

func main() { cli.Main("pointsto", command.Run) }
