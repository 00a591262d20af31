package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/fpop/fpop/examples/internal/budget"
	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rule"
)

// A token is optional if the parser may pass over it. An optional token is never the
// last, nor next to another.
type token struct {
	cfg.Token
	optional bool
}

// A language is a grammar and the way its text is split.
type language struct {
	grammar *cfg.Grammar
	split   func(source.File) ([]token, error)
	limit   budget.Facts
}

func plainLanguage(g *cfg.Grammar) language {
	return language{grammar: g, split: func(file source.File) (tokens []token, err error) {
		plain, err := g.Tokens(file)
		for _, t := range plain {
			tokens = append(tokens, token{Token: t})
		}
		return tokens, err
	}}
}

// A mistake is the first token that no sentence has after those before it.
type mistake struct {
	offset   int
	found    string
	expected []cfg.Symbol
}

const endOfInput = "end of input"

func (m *mistake) Error() string {
	if len(m.expected) == 0 {
		return "the grammar has no sentence; give each recursion a way to end"
	}
	return fmt.Sprintf("unexpected %s; expected %s", m.found, cfg.Join(m.expected, " or "))
}

// recognize returns the number of tokens, and an error that wraps a *mistake if the
// file is not in the language.
func (l language) recognize(ctx context.Context, file source.File) (int, error) {
	tokens, err := l.split(file)
	if err != nil {
		return 0, err
	}
	g, s := l.grammar, recognizer.New(l.limit.Option())
	g.Insert(s)
	for _, t := range g.Terminals {
		productive.Insert(s, t)
	}
	wanted.Insert(s, g.Start, 0)
	for at, t := range tokens {
		for _, terminal := range t.Terminals {
			spans.Insert(s, terminal, Pos(at), Pos(at+1))
			if at > 0 && tokens[at-1].optional {
				spans.Insert(s, terminal, Pos(at-1), Pos(at+1))
			}
		}
	}
	if err := l.limit.Solve(ctx, s, "split the text"); err != nil || spans.Has(s, g.Start, 0, Pos(len(tokens))) {
		return len(tokens), err
	}

	var reached Pos
	for row := range item.All(s) {
		reached = max(reached, row.C)
	}
	if reached > 0 && tokens[reached-1].optional {
		reached--
	}
	m := &mistake{offset: len(file.Text), found: endOfInput}
	if at := slices.IndexFunc(tokens[reached:], func(t token) bool { return !t.optional }); at >= 0 {
		t := tokens[int(reached)+at]
		m.offset, m.found = t.Offset, fmt.Sprintf("%.40q", t.Text)
	}
	for x := range wanted.Match(s, rule.Any[cfg.Symbol](), rule.Const(reached)) {
		if g.IsTerminal(x) {
			m.expected = append(m.expected, x)
		}
	}
	slices.Sort(m.expected)
	if spans.Has(s, g.Start, 0, reached) {
		m.expected = append(m.expected, endOfInput)
	}
	return len(tokens), file.Errorf(m.offset, "%w", m)
}
