// Intervals bounds the integers in Go packages. It reports comparisons that always have
// the same outcome, array indexes that are always or never in range, and results with
// narrower bounds than their type.
//
//	intervals [-deps] [-tests] [-stats] [PACKAGE...]
//
// Each branch on a comparison narrows its operands. Bounds that keep growing round a loop
// are widened, so the analysis ends. Go's integers wrap, so an operation that may overflow
// may give any value of its type. With no package it analyses a sample.
//
// It works within one function, and leaves out calls, memory, captured variables, values
// of a type parameter, and relations between variables: i < len(s) does not prove s[i]
// safe. There is no narrowing pass, so after "for i < 10 { i++ }" it knows only that i is
// at least 10. Unsigned values above the greatest int64 are not told apart, and print as
// +Inf. Widening makes bounds depend on the order of work, though they are always sound.
package main

import (
	_ "embed"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
)

//go:embed testdata/sample.go
var sample string

var command = gossa.Command{Sample: sample, Prepare: prepare}

func main() { cli.Main("intervals", command.Run) }
