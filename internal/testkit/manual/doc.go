// Package manual has only tests. They keep README.md and the pages under docs and
// examples true to the code.
//
// Each Go snippet in a page must be a run of lines from a Go file that is compiled,
// apart from indentation and blank lines. A line "// ..." separates two such runs.
// Each relative link must lead to a file, and to a heading if it names one.
package manual
