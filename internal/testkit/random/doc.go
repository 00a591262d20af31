// Package random draws programs. Its tests run them, under random directives,
// options and edits, through the public API and compare them with package naive.
// A feature of the language belongs in its generator.
package random
