// Package gossa is what the examples that analyse Go code share: loading packages
// into SSA form, and a command that prints an analysis's findings.
package gossa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

// Code is some packages in SSA form.
type Code struct {
	Program *ssa.Program
	// Named are the packages that were asked for.
	Named []*ssa.Package
	// Packages are those whose source was read: Named, and perhaps their dependencies.
	Packages []*ssa.Package
	// Functions are the functions, methods and literals in Packages that have a body.
	Functions []*ssa.Function
	// SkippedTests counts the _test.go files of Named that were not read.
	SkippedTests int
}

// A Scope is what to read besides the packages that are named.
type Scope struct {
	// Deps gives bodies to the functions of their dependencies.
	Deps bool
	// Tests adds their _test.go files. Naming such a file implies it.
	Tests bool
}

// Load reads the packages that match the patterns, as the go command understands them.
func Load(ctx context.Context, mode ssa.BuilderMode, scope Scope, patterns ...string) (*Code, error) {
	need, create := packages.LoadSyntax, ssautil.Packages
	if scope.Deps {
		need, create = packages.LoadAllSyntax, ssautil.AllPackages
	}
	scope.Tests = scope.Tests || slices.ContainsFunc(patterns, isTestFile)
	loaded, err := packages.Load(&packages.Config{Context: ctx, Mode: need | packages.NeedForTest, Tests: scope.Tests}, patterns...)
	if err != nil {
		return nil, fmt.Errorf("loading %s: %w", strings.Join(patterns, " "), err)
	}
	if len(loaded) == 0 {
		return nil, fmt.Errorf("no package matches %s; run go build on it to see why", strings.Join(patterns, " "))
	}
	if err := problems(loaded); err != nil {
		return nil, fmt.Errorf("only packages that go build accepts can be analysed:\n%w", err)
	}
	if scope.Tests {
		loaded = withoutRepeats(loaded)
	}
	program, named := create(loaded, mode)
	program.Build()
	read := named
	if scope.Deps {
		read = program.AllPackages()
	}
	code := newCode(program, named, read)
	if !scope.Tests {
		code.SkippedTests = countTestFiles(loaded)
	}
	return code, nil
}

func problems(loaded []*packages.Package) error {
	var all []error
	for p := range packages.Postorder(loaded) {
		// The go command's complaint comes first, and the type checker's would repeat it.
		if len(p.Errors) > 0 {
			all = append(all, errors.New(strings.TrimPrefix(p.Errors[0].Error(), "-: ")))
		}
	}
	return errors.Join(all...)
}

// Parse builds a package from the source of one file that imports nothing. It does not
// need the go command.
func Parse(mode ssa.BuilderMode, filename, source string) (*Code, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, filename, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	name := file.Name.Name
	p, _, err := ssautil.BuildPackage(&types.Config{}, files, types.NewPackage(name, name), []*ast.File{file}, mode)
	if err != nil {
		return nil, err
	}
	return newCode(p.Prog, []*ssa.Package{p}, []*ssa.Package{p}), nil
}

func newCode(program *ssa.Program, named, read []*ssa.Package) *Code {
	code := &Code{Program: program, Named: named}
	code.Packages = slices.SortedStableFunc(slices.Values(read), func(a, b *ssa.Package) int {
		return cmp.Compare(a.Pkg.Path(), b.Pkg.Path())
	})
	for _, p := range code.Packages {
		for _, name := range slices.Sorted(maps.Keys(p.Members)) {
			switch member := p.Members[name].(type) {
			case *ssa.Function:
				code.add(member)
			case *ssa.Type:
				if t, ok := member.Type().(*types.Named); ok {
					for method := range t.Methods() {
						code.add(program.FuncValue(method))
					}
				}
			}
		}
	}
	return code
}

func (c *Code) add(f *ssa.Function) {
	if f == nil || f.Blocks == nil {
		return
	}
	c.Functions = append(c.Functions, f)
	for _, literal := range f.AnonFuncs {
		c.add(literal)
	}
}
