package main

import (
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/callgraph/cha"
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/examples/internal/gossa/gossatest"
	"github.com/fpop/fpop/examples/pointsto/testdata/traced"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A lineCall is the line of a call and that of the Trace in the function it reaches.
type lineCall struct{ From, To int }

func TestEqualsExecution(t *testing.T) {
	want := map[lineCall]bool{}
	traced.Trace = func() {
		_, _, to, _ := runtime.Caller(1)
		_, _, from, _ := runtime.Caller(2)
		want[lineCall{from, to}] = true
	}
	traced.Run()

	source, err := os.ReadFile("testdata/traced/traced.go")
	if err != nil {
		t.Fatal(err)
	}
	code, err := gossa.Parse(command.Mode, "traced.go", string(source))
	if err != nil {
		t.Fatal(err)
	}
	s, got := gossatest.Solve(t, command, code), map[lineCall]bool{}
	line := func(i ssa.Instruction) int { return code.Program.Fset.Position(i.Pos()).Line }
	for c := range calls.All(s) {
		if isWrapper(c.Parent()) {
			continue
		}
		for _, g := range declaredCallees(s, c) {
			for instruction := range gossa.Instructions(g) {
				if read, ok := instruction.(*ssa.UnOp); ok && read.X.Name() == "Trace" {
					got[lineCall{line(c), line(read)}] = true
				}
			}
		}
	}
	if diff := cmp.Diff(want, got); diff != "" || len(want) < 25 {
		t.Errorf("%d calls (-run +analysis):\n%s", len(want), diff)
	}
}

// declaredCallees looks through wrappers, as stack traces do.
func declaredCallees(s *solve.Solver, c ssa.CallInstruction) (declared []*ssa.Function) {
	for _, g := range calls.Match(s, rule.Const(c), rule.Any[*ssa.Function]()) {
		if !isWrapper(g) {
			declared = append(declared, g)
			continue
		}
		for instruction := range gossa.Instructions(g) {
			if inner, ok := instruction.(ssa.CallInstruction); ok {
				declared = append(declared, declaredCallees(s, inner)...)
			}
		}
	}
	return declared
}

func TestBetweenStaticCallsAndClassHierarchy(t *testing.T) {
	code := gossatest.Standard(t, command.Mode)
	s := gossatest.Solve(t, command, code)
	for f := range reachable.All(s) {
		for instruction := range gossa.Instructions(f) {
			if c, ok := instruction.(ssa.CallInstruction); ok && c.Common().StaticCallee() != nil && !calls.Has(s, c, c.Common().StaticCallee()) {
				t.Errorf("%v: the static call %v is missing", f, c)
			}
		}
	}
	graph, dynamic := cha.CallGraph(code.Program), 0
	for c, g := range calls.All(s) {
		if c.Common().StaticCallee() == nil {
			dynamic++
		}
		if !slices.ContainsFunc(graph.CreateNode(g).In, func(e *callgraph.Edge) bool { return e.Site == c }) {
			t.Errorf("%v: by its type, %v cannot reach %v", c.Parent(), c, g)
		}
	}
	if dynamic < 50 {
		t.Errorf("only %d dynamic calls were compared", dynamic)
	}
}

func TestSample(t *testing.T) {
	gossatest.CheckSample(t, command,
		"sample.go:11:7: s may point into complit at sample.go:25",
		"sample.go:12:7: o may point into complit at sample.go:25",
		"sample.go:17:7: s may point into new at sample.go:24",
		"sample.go:19:8: call may reach main.main$1",
		"sample.go:28:40: call may reach (*main.oblong).area, (*main.square).area")
}
