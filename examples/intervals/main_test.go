package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/examples/internal/gossa/gossatest"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/solve"
)

func TestAgainstExecution(t *testing.T) {
	code := gossatest.Random(t, 0, 150)
	a := newAnalysis(code)
	if err := a.s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	confirmed := map[ssa.Value]bool{}
	for _, f := range code.Functions {
		gossatest.Execute(f, func(v ssa.Value, bits uint64) {
			instruction, ok := v.(ssa.Instruction)
			if !ok {
				return
			}
			if test, ok := v.(*ssa.BinOp); ok {
				for _, claim := range a.comparison(test) {
					if strings.HasSuffix(claim.Message, "true") != (bits == 1) {
						t.Fatalf("%v: %s = %v: %s, but not in a run", f, v.Name(), v, claim.Message)
					}
				}
			}
			if !isInteger(v) {
				return
			}
			got := a.at(instruction.Block(), v)
			if !holds(got, v, bits) {
				t.Fatalf("%v: %s = %v is in %v, but a run gives %d", f, v.Name(), v, got, int64(bits))
			}
			if got != whole(v) {
				confirmed[v] = true
			}
		})
	}
	if len(confirmed) < 500 {
		t.Errorf("runs confirmed only %d bounds that say more than the type", len(confirmed))
	}
}

func holds(i span, v ssa.Value, bits uint64) bool {
	if t, _ := gossa.IntegerOf(v.Type()); !t.Signed && bits > math.MaxInt64 {
		return lattice.AtLeast[int64](math.MaxInt64).SubsetOf(i)
	}
	return i.Has(int64(bits))
}

// Without widening, any counting loop would use up the budget.
func TestEndsQuicklyOnStandardPackages(t *testing.T) {
	a := newAnalysis(gossatest.Standard(t, 0))
	a.s.Configure(solve.MaxUpdates(50 * (binary.Len(a.s) + guard.Len(a.s))))
	if err := a.s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	for v, i := range bounds.All(a.s) {
		if !i.SubsetOf(whole(v.value)) {
			t.Errorf("%v is in %v, outside its type %v", v.value, i, v.value.Type())
		}
	}
}

func TestSample(t *testing.T) {
	gossatest.CheckSample(t, command,
		"sample.go:9:2: result 1 is in [0, 100]",
		"sample.go:14:8: index in [0, 999] is always within an array of 1000",
		"sample.go:18:8: index in [0, 999] is always within an array of 1000",
		fmt.Sprintf("sample.go:21:7: index in [1000, %d] is never within an array of 1000", math.MaxInt),
		"sample.go:26:10: [0, 255] >= [0, 0] is always true",
		"sample.go:35:26: [73, 100] > [0, 0] is always true")
}
