package gossa_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

var listFunctions = gossa.Command{Prepare: func(code *gossa.Code) (*solve.Solver, func() []gossa.Finding) {
	return solve.MustCompile(nil).New(), func() (found []gossa.Finding) {
		for _, f := range code.Functions {
			found = append(found, gossa.Findingf(f.Pos(), "%s", f.Name()))
		}
		return found
	}
}}

func enterModule(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"go.mod":      "module m\ngo 1.22\n",
		"a/a.go":      "package a\nimport _ \"m/b\"\ntype t int\nfunc (t) hidden() { _ = func() {} }\n",
		"b/b.go":      "package b\nfunc F[T any]() {}\n",
		"b/b_test.go": "package b\nfunc inside() {}\n",
		"b/x_test.go": "package b_test\nfunc outside() {}\n",
		"broken/x.go": "package broken\nvar _ int = missing\n",
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPatterns(t *testing.T) {
	enterModule(t)
	const inA = "a/a.go:4:10: hidden\na/a.go:4:25: hidden$1\n"
	for _, c := range []struct{ args, out, summary string }{
		{"./a", inA, "packages 1, functions 3,"},
		{"-deps ./a", inA + "b/b.go:2:6: F\n", "packages 2, functions 5,"},
	} {
		out, summary, err := cli.Capture(t.Context(), listFunctions.Run, "", strings.Fields(c.args)...)
		if err != nil || filepath.ToSlash(out) != c.out || !strings.HasPrefix(summary, c.summary) {
			t.Errorf("%s: got %q, %q, %v; want %q, %q", c.args, out, summary, err, c.out, c.summary)
		}
	}
}

func TestTestFiles(t *testing.T) {
	enterModule(t)
	const plain, inside, outside = "b/b.go:2:6: F\n", "b/b_test.go:2:6: inside\n", "b/x_test.go:2:6: outside\n"
	for args, want := range map[string]string{
		"./b": plain, "-tests ./b": plain + inside + outside, "b/b.go b/b_test.go": plain + inside, "b/x_test.go": outside,
	} {
		out, summary, err := cli.Capture(t.Context(), listFunctions.Run, "", strings.Fields(args)...)
		if err != nil || filepath.ToSlash(out) != want || strings.Contains(summary, "left out: 2; add -tests") != (want == plain) {
			t.Errorf("%s: got %q, %q, %v; want %q", args, out, summary, err, want)
		}
	}
}

func TestBadPatterns(t *testing.T) {
	enterModule(t)
	for pattern, want := range map[string]string{
		"./broken":   "x.go:2:13: undefined: missing",
		"./absent":   "directory not found",
		"m/none/...": "no package matches",
		"-":          "standard input",
	} {
		if _, _, err := cli.Capture(t.Context(), listFunctions.Run, "", pattern); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", pattern, err, want)
		}
	}
}
