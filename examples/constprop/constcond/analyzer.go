// Package constcond is conditional constant propagation as a go/analysis Analyzer. It
// reports comparisons and computed results that always have the same value, and
// divisions by a value that is always zero.
//
// Give [Analyzer] to any driver, such as singlechecker for use with go vet -vettool:
//
//	func main() { singlechecker.Main(constcond.Analyzer) }
//
// It follows integers, truth values and strings within one function. It leaves out
// floating point, nil, calls, memory, captured variables and values of a type parameter.
// A test of a constant, as in "if debug" or "switch runtime.GOOS", is not reported, but
// what follows from it is.
package constcond

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/buildssa"
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

// Analyzer reports the [Diagnostics] of a package.
var Analyzer = &analysis.Analyzer{
	Name:     "constcond",
	Doc:      "report comparisons and results that never vary, and divisions by zero",
	Requires: []*analysis.Analyzer{buildssa.Analyzer},
	Run:      run,
}

// A driver runs many passes at once. They share the program, and each has its own solver.
func run(pass *analysis.Pass) (any, error) {
	s := NewSolver(pass.ResultOf[buildssa.Analyzer].(*buildssa.SSA).SrcFuncs)
	if err := s.Solve(context.Background()); err != nil {
		return nil, err
	}
	for _, d := range Diagnostics(s) {
		pass.Report(d)
	}
	return nil, nil
}

// Diagnostics returns, in source order, the findings of a solver from [NewSolver] that
// has been solved.
func Diagnostics(s *solve.Solver) []analysis.Diagnostic {
	var found []analysis.Diagnostic
	for b := range reached.All(s) {
		for _, instruction := range b.Instrs {
			if instruction.Pos().IsValid() {
				found = append(found, diagnose(s, instruction)...)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b analysis.Diagnostic) int { return cmp.Compare(a.Pos, b.Pos) })
	return found
}

func diagnose(s *solve.Solver, instruction ssa.Instruction) (found []analysis.Diagnostic) {
	switch i := instruction.(type) {
	case *ssa.BinOp:
		if c, ok := constantOf(s, i); ok && gossa.IsComparison(i.Op) && !gossa.IsConstantCase(i) {
			found = append(found, gossa.Findingf(i.Pos(), "comparison is always %v", c))
		}
		if c, ok := constantOf(s, i.Y); ok && divides(i.Op) && c.value == int64(0) {
			found = append(found, gossa.Findingf(i.Pos(), "divisor is always 0"))
		}
	case *ssa.Return:
		for k, result := range i.Results {
			if c, ok := constantOf(s, result); ok && inputs(result) != nil {
				found = append(found, gossa.Findingf(i.Pos(), "result %d is always %v", k+1, c))
			}
		}
	}
	return found
}

func constantOf(s *solve.Solver, v ssa.Value) (literal, bool) {
	c, _ := value.Get(s, v)
	return c.Value()
}
