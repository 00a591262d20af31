package manual_test

import (
	"fmt"
	"go/build"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

// A project is the pages of a source tree, and the flattened Go files that are compiled.
type project struct {
	fs.FS
	pages, sources []string
}

func (p *project) visit(name string, entry fs.DirEntry, err error) error {
	switch {
	case err != nil || name == ".":
		return err
	case entry.IsDir() && (entry.Name() == "testdata" || strings.ContainsAny(entry.Name()[:1], "._")):
		return fs.SkipDir
	case name == "README.md" || path.Ext(name) == ".md" && (strings.HasPrefix(name, "docs/") || strings.HasPrefix(name, "examples/")):
		p.pages = append(p.pages, name)
	case path.Ext(name) == ".go" && p.compiled(name):
		source, err := fs.ReadFile(p, name)
		p.sources = append(p.sources, flatten(string(source)))
		return err
	}
	return nil
}

func (p *project) compiled(name string) bool {
	context := build.Default
	context.JoinPath = path.Join
	context.OpenFile = func(name string) (io.ReadCloser, error) { return p.Open(name) }
	matches, err := context.MatchFile(path.Split(name))
	return matches && err == nil
}

func (p *project) quotes(snippet string) bool {
	flat := flatten(snippet)
	return slices.ContainsFunc(p.sources, func(source string) bool { return strings.Contains(source, flat) })
}

// firstStray returns the line at which a snippet departs from every source.
func (p *project) firstStray(snippet excerpt) (stray excerpt, found bool) {
	if p.quotes(snippet.text) {
		return stray, false
	}
	lines := strings.Split(snippet.text, "\n")
	n := 0
	for p.quotes(strings.Join(lines[:n+1], "\n")) {
		n++
	}
	return excerpt{snippet.line + n, lines[n]}, true
}

func (p *project) resolves(from, target string) bool {
	address, err := url.Parse(target)
	if err != nil || address.IsAbs() {
		return err == nil
	}
	name := from
	if address.Path != "" {
		name = path.Join(path.Dir(from), address.Path)
	}
	if address.Fragment == "" || path.Ext(name) != ".md" {
		_, err := fs.Stat(p, name)
		return err == nil
	}
	text, err := fs.ReadFile(p, name)
	return err == nil && slices.Contains(parse(string(text)).anchors, address.Fragment)
}

func problems(t *testing.T, tree fs.FS) (found []string) {
	p := &project{FS: tree}
	if err := fs.WalkDir(tree, ".", p.visit); err != nil || len(p.pages) == 0 {
		t.Fatalf("found %d pages; error: %v", len(p.pages), err)
	}
	for _, name := range p.pages {
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			t.Fatal(err)
		}
		page := parse(string(text))
		for _, snippet := range page.snippets {
			if stray, ok := p.firstStray(snippet); ok {
				found = append(found, fmt.Sprintf("%s:%d: no compiled file has %q here; copy the snippet from one, with // ... for each gap", name, stray.line, stray.text))
			}
		}
		for _, link := range page.links {
			if !p.resolves(name, link.text) {
				found = append(found, fmt.Sprintf("%s:%d: the link %s leads nowhere", name, link.line, link.text))
			}
		}
	}
	return found
}

func TestManual(t *testing.T) {
	for _, problem := range problems(t, os.DirFS("../../..")) {
		t.Error(problem)
	}
}

func TestProblemsAreFound(t *testing.T) {
	file := func(lines ...string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(strings.Join(lines, "\n"))} }
	tree := fstest.MapFS{
		"a.go":          file("package a", "func f() {", "\tone()", "", "\ttwo()", "\tthree()", "}"),
		"ignored.go":    file("//go:build ignore", "", "package a", "var ignored int"),
		"testdata/b.go": file("package b"),
		"README.md": file(
			"# It's `here`",
			"[good](docs/a.md), [good](#its-here), [good](https://example.com/x), `f[T](x)`, [bad](docs/b.md)",
			"```go", "one()", "  two()", "// ...", "}", "```",
			"```sh", "not [Go](nowhere)", "```"),
		"docs/a.md": file(
			"[good](../README.md#its-here) [bad](../README.md#gone)",
			"```go", "one()", "three()", "// ...", "ne()", "```"),
		"examples/x/README.md": file("```go", "var ignored int", "// ...", "package b", "```"),
	}
	var got []string
	for _, problem := range problems(t, tree) {
		place, _, _ := strings.Cut(problem, ": ")
		got = append(got, place)
	}
	want := []string{"README.md:2", "docs/a.md:4", "docs/a.md:6", "docs/a.md:1", "examples/x/README.md:2", "examples/x/README.md:4"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("places (-want +got):\n%s", diff)
	}
}
