package gossa

import (
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

func isTestFile(name string) bool { return strings.HasSuffix(name, "_test.go") }

// countTestFiles leaves out a package that was given as a list of files.
func countTestFiles(loaded []*packages.Package) (n int) {
	for _, p := range loaded {
		if p.ID == "command-line-arguments" {
			continue
		}
		// The go command has just read the directory, and the count is only for a note.
		entries, _ := os.ReadDir(p.Dir)
		for _, entry := range entries {
			if isTestFile(entry.Name()) {
				n++
			}
		}
	}
	return n
}

// withoutRepeats drops what the go command lists along with a package's tests: their
// generated main, and the package without them, unless another imports that.
func withoutRepeats(loaded []*packages.Package) []*packages.Package {
	mains, repeated := map[string]bool{}, map[string]bool{}
	for _, p := range loaded {
		if p.ForTest != "" {
			mains[p.ForTest+".test"] = true
			repeated[p.ForTest] = repeated[p.ForTest] || p.PkgPath == p.ForTest
		}
	}
	loaded = slices.DeleteFunc(loaded, func(p *packages.Package) bool { return mains[p.ID] })
	for p := range packages.Postorder(loaded) {
		for _, imported := range p.Imports {
			delete(repeated, imported.ID)
		}
	}
	return slices.DeleteFunc(loaded, func(p *packages.Package) bool { return repeated[p.ID] })
}
