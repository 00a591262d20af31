package main

import (
	"slices"
	"testing"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/examples/internal/gossa/gossatest"
)

func TestStandardPackages(t *testing.T) { compareWithSSA(t, gossatest.Standard(t, 0)) }
func TestRandomFunctions(t *testing.T)  { compareWithSSA(t, gossatest.Random(t, 0, 100)) }

// compareWithSSA takes as its oracle the Lengauer-Tarjan algorithm of go/ssa.
func compareWithSSA(t *testing.T, code *gossa.Code) {
	s := gossatest.Solve(t, command, code)
	for _, f := range code.Functions {
		for _, b := range f.Blocks {
			if got, _ := immediate.Get(s, b); got != b.Idom() {
				t.Fatalf("%v: block %v is immediately dominated by %v, want %v", f, b, got, b.Idom())
			}
			if got, want := loopHead.Has(s, b), slices.ContainsFunc(b.Preds, b.Dominates); got != want {
				t.Fatalf("%v: block %v heads a loop: %t, want %t", f, b, got, want)
			}
			got, _ := dominators.Get(s, b)
			for _, a := range f.Blocks {
				if got.Has(a) != a.Dominates(b) {
					t.Fatalf("%v: the dominators of block %v, %v, are wrong about %v", f, b, got, a)
				}
			}
		}
	}
	if loopHead.Len(s) < 100 {
		t.Errorf("only %d loops were compared", loopHead.Len(s))
	}
}

func TestSample(t *testing.T) {
	gossatest.CheckSample(t, command,
		"sample.go:4:8: collatz: block 3 (for.loop) heads a loop and is immediately dominated by 0 (entry)",
		"sample.go:5:7: collatz: block 1 (for.body) is immediately dominated by 3 (for.loop)",
		"sample.go:6:4: collatz: block 4 (if.then) is immediately dominated by 1 (for.body)",
		"sample.go:8:9: collatz: block 6 (if.else) is immediately dominated by 1 (for.body)",
		"sample.go:10:3: collatz: block 5 (if.done) is immediately dominated by 1 (for.body)",
		"sample.go:12:2: collatz: block 2 (for.done) is immediately dominated by 3 (for.loop)")
}
