package main

import (
	"fmt"
	"go/types"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/rule"
)

// mostListed is how many targets a finding names before it only counts them.
const mostListed = 5

func (a *analysis) findings() (found []gossa.Finding) {
	labels := make([]string, len(a.objects))
	for i, o := range a.objects {
		labels[i] = a.label(o.origin)
	}
	for f := range reachable.All(a.s) {
		for _, p := range f.Params {
			if _, ok := p.Type().Underlying().(*types.Pointer); !ok || isWrapper(f) {
				continue
			}
			var targets []string
			for _, o := range pointsTo.Match(a.s, rule.Const(a.registers[p]), rule.Any[cell]()) {
				targets = append(targets, labels[a.objectAt(o)])
			}
			if targets != nil {
				found = append(found, gossa.Findingf(p.Pos(), "%s may point into %s", p.Name(), list(targets)))
			}
		}
		for instruction := range gossa.Instructions(f) {
			if c, ok := instruction.(ssa.CallInstruction); ok && c.Common().StaticCallee() == nil {
				var targets []string
				for _, g := range calls.Match(a.s, rule.Const(c), rule.Any[*ssa.Function]()) {
					targets = append(targets, g.String())
				}
				if targets != nil {
					found = append(found, gossa.Findingf(c.Pos(), "call may reach %s", list(targets)))
				}
			}
		}
	}
	return found
}

// isWrapper reports whether f only passes its parameters on to a declared method.
func isWrapper(f *ssa.Function) bool { return f.Syntax() == nil }

// objectAt returns the index of the object that o is part of.
func (a *analysis) objectAt(o cell) int {
	return sort.Search(len(a.objects), func(i int) bool { return a.objects[i].start > o }) - 1
}

func (a *analysis) label(origin ssa.Value) string {
	what := "make"
	switch v := origin.(type) {
	case *ssa.Global:
		return v.String()
	case *ssa.Alloc:
		what = v.Comment
	case *ssa.Call:
		what = "append"
	}
	if !origin.Pos().IsValid() {
		return fmt.Sprintf("%s in %v", what, origin.Parent())
	}
	at := a.code.Program.Fset.Position(origin.Pos())
	return fmt.Sprintf("%s at %s:%d", what, filepath.Base(at.Filename), at.Line)
}

func list(names []string) string {
	slices.Sort(names)
	if names = slices.Compact(names); len(names) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostListed], ", "), len(names)-mostListed)
	}
	return strings.Join(names, ", ")
}
