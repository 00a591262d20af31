package gossa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/solve"
)

// A Finding is a remark on a place in the source.
type Finding = analysis.Diagnostic

// Findingf formats a Finding.
func Findingf(pos token.Pos, format string, args ...any) Finding {
	return Finding{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// A Command is an analysis as a program.
type Command struct {
	// Sample is the source of the file to analyse when no package is named.
	Sample string
	Mode   ssa.BuilderMode
	// Prepare returns a solver that holds the facts of the code, and a function that
	// reads the findings once it is solved.
	Prepare func(*Code) (*solve.Solver, func() []Finding)
}

// Run is a [cli.Program]. It prints the findings in source order, and sizes and times
// on standard error.
func (c Command) Run(ctx context.Context, env *cli.Env) error {
	var scope Scope
	env.Flags.BoolVar(&scope.Deps, "deps", false, "also analyse everything that the packages import")
	env.Flags.BoolVar(&scope.Tests, "tests", false, "also analyse the packages' _test.go files, as naming one does")
	stats := env.Flags.Bool("stats", false, "print the work of each rule on standard error")
	patterns, err := env.Parse("[PACKAGE...]", -1)
	if err != nil {
		return err
	}

	start := time.Now()
	lap := func() time.Duration {
		elapsed := time.Since(start)
		start = time.Now()
		return elapsed.Round(time.Millisecond)
	}
	code, err := c.load(ctx, scope, patterns)
	if err != nil {
		return err
	}
	loading := lap()
	s, read := c.Prepare(code)
	inserting, given := lap(), countFacts(s)
	if err := s.Solve(ctx); err != nil {
		return err
	}
	solving := lap()

	printed := printFindings(env, code.Program.Fset, read())
	if *stats {
		env.Logf("%v\n", s.Stats())
	}
	instructions := 0
	for range Instructions(code.Functions...) {
		instructions++
	}
	env.Logf("packages %d, functions %d, instructions %d; facts given %d, derived %d; findings %d; load %v, insert %v, solve %v\n",
		len(code.Packages), len(code.Functions), instructions, given, countFacts(s)-given, printed, loading, inserting, solving)
	if code.SkippedTests > 0 {
		env.Logf("_test.go files left out: %d; add -tests to analyse them\n", code.SkippedTests)
	}
	return nil
}

func (c Command) load(ctx context.Context, scope Scope, patterns []string) (*Code, error) {
	switch {
	case len(patterns) == 0:
		return Parse(c.Mode, "sample.go", c.Sample)
	case slices.Contains(patterns, "-"):
		return nil, errors.New("cannot read a package from standard input; name its import path, directory or .go files")
	}
	return Load(ctx, c.Mode, scope, patterns...)
}

func countFacts(s *solve.Solver) (n int) {
	for _, r := range s.Stats().Relations {
		n += r.Facts
	}
	return n
}

// printFindings leaves out repeats, and findings in code that has no source.
func printFindings(env *cli.Env, files *token.FileSet, findings []Finding) int {
	type line struct {
		token.Position
		message string
	}
	var lines []line
	for _, f := range findings {
		if f.Pos.IsValid() {
			lines = append(lines, line{files.Position(f.Pos), f.Message})
		}
	}
	slices.SortFunc(lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.Filename, b.Filename), a.Offset-b.Offset, cmp.Compare(a.message, b.message))
	})
	lines = slices.Compact(lines)
	here, err := os.Getwd()
	for _, l := range lines {
		if err == nil {
			l.Filename = strings.TrimPrefix(l.Filename, here+string(filepath.Separator))
		}
		env.Printf("%v: %s\n", l.Position, l.message)
	}
	return len(lines)
}
