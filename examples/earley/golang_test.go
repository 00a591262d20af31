package main

import (
	"errors"
	"go/parser"
	gotoken "go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/source"
)

func specification(t *testing.T) (l language, root string) {
	t.Helper()
	root, err := goRoot(t.Context())
	if err != nil {
		t.Skip(err)
	}
	if l, err = goLanguage(root, ""); errors.Is(err, fs.ErrNotExist) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return l, root
}

func goParser(text string) error {
	_, err := parser.ParseFile(gotoken.NewFileSet(), "", text, parser.SkipObjectResolution)
	return err
}

func TestAcceptsStandardLibrary(t *testing.T) {
	l, root := specification(t)
	packages := []string{"cmp", "iter", "container/list", "slices", "context"}
	if testing.Short() {
		packages = packages[:3]
	}
	for _, name := range packages {
		path := filepath.Join(root, "src", name, filepath.Base(name)+".go")
		text, err := os.ReadFile(path)
		if err != nil {
			t.Skip(err)
		}
		if _, err := l.recognize(t.Context(), source.File{Name: path, Text: string(text)}); err != nil {
			t.Error(err)
		}
	}
}

// Dropping any one token must give go/parser's verdict, and no mistake before the gap.
func TestAgreesWithGoParserOnBrokenFiles(t *testing.T) {
	l, _ := specification(t)
	const whole = `package p
import "fmt"
type pair[T any] struct{ a, b T }
func show(ps []pair[int], c chan int) {
	for i, p := range ps { fmt.Println(i, p.a+1) }
	select { case v := <-c: return; default: }
}
`
	rejected := 0
	for _, dropped := range goTokens(l.grammar, source.File{Text: whole}) {
		if dropped.optional {
			continue
		}
		text := whole[:dropped.Offset] + " " + whole[dropped.Offset+len(dropped.Text):]
		_, err := l.recognize(t.Context(), source.File{Text: text})
		m, broken := errors.AsType[*mistake](err)
		want := goParser(text)
		if want != nil && strings.Contains(want.Error(), "missing parameter") {
			continue // the first of the known disagreements
		}
		if broken != (want != nil) || broken && m.offset < dropped.Offset {
			t.Errorf("without %q at %d: got %v; go/parser says %v", dropped.Text, dropped.Offset, err, want)
		}
		if broken {
			rejected++
		}
	}
	if rejected < 50 {
		t.Errorf("only %d files were rejected", rejected)
	}
}

// These are the cases in the package comment.
func TestKnownDisagreements(t *testing.T) {
	l, _ := specification(t)
	for text, grammatical := range map[string]bool{
		"func f(a int, []int)":        true,
		"func f(a ...int, b int)":     true,
		"func f() { if x == T{} {} }": true,
		"func f() { go x }":           true,
		"const c int":                 false,
		"type S struct{ T[4] }":       false,
		"var v = f(x, []int)":         false,
		"func f() { 0, x := f() }":    false,
	} {
		text = "package p; " + text
		_, err := l.recognize(t.Context(), source.File{Text: text})
		if other := goParser(text); (err == nil) != grammatical || (other == nil) == grammatical {
			t.Errorf("%s: got %v; go/parser says %v", text, err, other)
		}
	}
}

func TestPointsAtTheMistake(t *testing.T) {
	l, _ := specification(t)
	for text, want := range map[string]string{
		"package p\nvar x = f(1,, 2)":     `:2:13: unexpected ","`,
		"package p\nvar x = (1 + )":       `:2:14: unexpected ")"`,
		"package p\nvar x = []int{1\n}":   `:2:16: unexpected "\n"`,
		"package p\nvar func int":         `:2:5: unexpected "func"; expected "(" or identifier`,
		"package p\nfunc f() { if x }":    `:2:17: unexpected "}"`,
		"package p\nfunc f() {":           ":2:11: unexpected end of input",
		"package p\nvar s = \"open":       `:2:9: unexpected "\"open"`,
		"package p\nvar n = 1 /* forever": `:2:11: unexpected "/* forever"`,
	} {
		if _, err := l.recognize(t.Context(), source.File{Text: text}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
