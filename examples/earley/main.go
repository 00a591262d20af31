// Earley checks texts against any context-free grammar, and points at the first
// token that cannot continue a sentence.
//
// Usage:
//
//	earley [-start NAME] [(GRAMMAR | -go) (FILE... | -e TEXT)]
//	earley -go $(go env GOROOT)/src/sort/*.go
//
// The grammar is in the EBNF of the Go specification; package examples/internal/cfg
// gives the details. Without one it is JSON's. It may be ambiguous or left-recursive.
// No tree is built (see the cyk example), and right recursion takes quadratic time.
//
// # Go
//
// With -go the productions come, unchanged, from doc/go_spec.html of the installed
// Go. They also decide what each token is; go/scanner only splits the text. The
// specification's prose on keywords and semicolons is applied, but no other, so the
// productions accept these, which go/parser rejects:
//
//	func f(a int, []int)     named and unnamed parameters mixed
//	func f(a ...int, b int)  ... before the last parameter
//	if x == T{} {}           a composite literal without parentheses in a header
//	go x                     go or defer of something that is no call
//
// They reject these, which go/parser leaves for the type checker to find:
//
//	const c int              a constant with a type but no value
//	struct{ T[4] }           an expression as a type argument
//	f(x, []int)              a type where only an expression can stand
//	0, x := f()              something other than a name before :=
//
// The tests pin each of these kinds; there may be more.
package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"

	"github.com/fpop/fpop/examples/internal/budget"
	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

//go:embed json.ebnf
var jsonGrammar string

const (
	maxSize = 1 << 20
	// maxFacts bounds the items, which can grow as the square of the text.
	maxFacts = 10_000_000
)

func main() { cli.Main("earley", run) }

func run(ctx context.Context, env *cli.Env) error {
	start := env.Flags.String("start", "", "the start `symbol` (default the first production, or SourceFile with -go)")
	golang := env.Flags.Bool("go", false, "use the grammar in the installed Go specification")
	input := source.NewInput(env, maxSize)
	limit := budget.Flag(env, maxFacts)
	operands, err := env.Parse("[(GRAMMAR | -go) (FILE... | -e TEXT)]", -1)
	if err != nil {
		return err
	}
	var l language
	switch {
	case *golang:
		var root string
		if root, err = goRoot(ctx); err == nil {
			l, err = goLanguage(root, *start)
		}
	case len(operands) > 0:
		var file source.File
		if file, err = input.Read(operands[0]); err == nil {
			l, err = readLanguage(file, *start)
		}
		operands = operands[1:]
	default:
		l, err = readLanguage(source.File{Name: "json.ebnf", Text: jsonGrammar}, *start)
		if err == nil && !input.Given(nil) {
			return demonstrate(ctx, env, l)
		}
	}
	if err != nil {
		return err
	}
	if !input.Given(operands) {
		return errors.New("nothing to check; after the grammar give files, - or -e TEXT")
	}

	l.limit = *limit
	failed, total := 0, max(len(operands), 1)
	for at := range total {
		file, err := input.Choose(operands[at:], "")
		if err == nil {
			err = check(ctx, env, l, file)
		}
		if err != nil && (total == 1 || ctx.Err() != nil) {
			return err
		} else if err != nil {
			env.Logf("%v\n", err)
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d files failed", failed, total)
	}
	return nil
}

func readLanguage(file source.File, start string) (language, error) {
	g, err := cfg.Parse(file, start)
	if err != nil {
		return language{}, err
	}
	return plainLanguage(g), g.ContextFree()
}

func check(ctx context.Context, env *cli.Env, l language, file source.File) error {
	tokens, err := l.recognize(ctx, file)
	if err == nil {
		env.Printf("%s: ok, %d tokens\n", file.Name, tokens)
	}
	return err
}

// demonstrate shows one text that is accepted and one that is not.
func demonstrate(ctx context.Context, env *cli.Env, l language) error {
	for _, text := range []string{`{"primes": [2, 3, 5], "done": false}`, `{"primes": [2, 3, 5}, "done": false}`} {
		env.Printf("%s\n", text)
		err := check(ctx, env, l, source.File{Name: source.Sample, Text: text})
		if _, ok := errors.AsType[*mistake](err); ok {
			env.Printf("%v\n", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}
