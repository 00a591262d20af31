package constcond

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa/gossatest"
)

func TestAnalyzer(t *testing.T) { analysistest.Run(t, analysistest.TestData(), Analyzer, ".") }

func TestAgainstExecution(t *testing.T) {
	code := gossatest.Random(t, 0, 150)
	s := NewSolver(code.Functions)
	if err := s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	confirmed := map[ssa.Value]bool{}
	for _, f := range code.Functions {
		gossatest.Execute(f, func(v ssa.Value, bits uint64) {
			instruction, ok := v.(ssa.Instruction)
			if !ok {
				return
			}
			got, _ := value.Get(s, v)
			c, isKnown := got.Value()
			if !reached.Has(s, instruction.Block()) || !got.Varies() && (!isKnown || bitsOf(c) != bits) {
				t.Fatalf("%v: %s = %v is %v, but a run gives %#x", f, v.Name(), v, got, bits)
			}
			if isKnown {
				confirmed[v] = true
			}
		})
	}
	if len(confirmed) < 250 {
		t.Errorf("runs confirmed only %d constants", len(confirmed))
	}
}

func bitsOf(c literal) uint64 {
	switch v := c.value.(type) {
	case int64:
		return uint64(v)
	case uint64:
		return v
	case bool:
		if v {
			return 1
		}
	}
	return 0
}
