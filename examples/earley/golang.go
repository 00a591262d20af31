package main

import (
	"cmp"
	"context"
	"fmt"
	"go/scanner"
	gotoken "go/token"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/source"
)

// goRoot finds the installed Go distribution.
func goRoot(ctx context.Context) (string, error) {
	if root := os.Getenv("GOROOT"); root != "" {
		return root, nil
	}
	out, err := exec.CommandContext(ctx, "go", "env", "GOROOT").Output()
	if err != nil {
		return "", fmt.Errorf("cannot find the Go specification; set GOROOT: %w", err)
	}
	return strings.TrimSpace(string(out)), nil
}

var ebnfBlock = regexp.MustCompile(`(?s)<pre class="ebnf">(.*?)</pre>`)

// goLanguage takes the productions, unchanged, from the specification under root.
func goLanguage(root, start string) (language, error) {
	path := filepath.Join(root, "doc", "go_spec.html")
	page, err := os.ReadFile(path)
	if err != nil {
		return language{}, fmt.Errorf("cannot read the Go specification; set GOROOT to a distribution that has it: %w", err)
	}
	var productions strings.Builder
	for _, block := range ebnfBlock.FindAllSubmatch(page, -1) {
		productions.WriteString(html.UnescapeString(string(block[1])))
	}
	g, err := cfg.Parse(source.File{Name: path, Text: productions.String()}, cmp.Or(start, "SourceFile"))
	return language{grammar: g, split: func(file source.File) ([]token, error) { return goTokens(g, file), nil }}, err
}

// goTokens supplies what the specification says in prose: comments, inserted and
// omitted semicolons, and reserved keywords. Its productions classify each token.
func goTokens(g *cfg.Grammar, file source.File) (tokens []token) {
	var (
		s         scanner.Scanner
		positions = gotoken.NewFileSet().AddFile(file.Name, -1, len(file.Text))
		malformed bool
		semicolon = []cfg.Symbol{`";"`}
		terminals = map[string][]cfg.Symbol{"\n": semicolon}
	)
	s.Init(positions, []byte(file.Text), func(gotoken.Position, string) { malformed = true }, scanner.ScanComments)
	for !malformed {
		at, kind, literal := s.Scan()
		t := cfg.Token{Text: cmp.Or(literal, kind.String()), Offset: positions.Offset(at)}
		switch {
		case malformed:
			tokens = append(tokens, token{Token: t})
			continue
		case kind == gotoken.EOF:
			return tokens
		case kind == gotoken.COMMENT:
			continue
		case kind == gotoken.RPAREN || kind == gotoken.RBRACE:
			tokens = append(tokens, token{cfg.Token{Text: ";", Offset: t.Offset, Terminals: semicolon}, true})
		}
		if _, seen := terminals[t.Text]; !seen {
			if length, all := g.Match(t.Text); length == len(t.Text) {
				terminals[t.Text] = slices.DeleteFunc(all, func(x cfg.Symbol) bool { return kind.IsKeyword() && x == "identifier" })
			}
		}
		t.Terminals = terminals[t.Text]
		tokens = append(tokens, token{Token: t})
	}
	return tokens
}
