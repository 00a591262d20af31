package main

import (
	"regexp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func expressions(depth int) *rapid.Generator[string] {
	atoms := rapid.SampledFrom([]string{
		"a", "b", "a", "b", "", ".", "(?s:.)", "(?s:.*)", "[^a]", "[a-k]", "(?i:k)", "é", `\n`, `\W`, `\x{FFFD}`, `[\x{D800}-\x{E000}]`,
		`[^\x00-\x{10FFFF}]`, "^", "$", "(?m:^)", "(?m:$)", `\b`, `\B`,
	})
	if depth == 0 {
		return atoms
	}
	smaller := expressions(depth - 1)
	return rapid.Custom(func(t *rapid.T) string {
		left := smaller.Draw(t, "left")
		switch operator := rapid.SampledFrom([]string{"", "|", "", "*", "+", "?", "*?", "{2,3}"}).Draw(t, "operator"); operator {
		case "", "|":
			return "(?:" + left + operator + smaller.Draw(t, "right") + ")"
		default:
			return "(" + left + ")" + operator
		}
	})
}

// matches runs a on text, finding each character's letter by the letters' names.
func matches(t *rapid.T, a *dfa, names []*regexp.Regexp, text string) bool {
	q := a.start
	for _, r := range text {
		var next []State
		for c, name := range names {
			if name.MatchString(string(r)) {
				next = append(next, a.states[q].next[c])
			}
		}
		if len(next) != 1 {
			t.Fatalf("%q is in %d of the letters %q", r, len(next), a.letters)
		}
		q = next[0]
	}
	return a.states[q].accepting
}

func TestExpressionsAgreeWithRegexp(t *testing.T) {
	characters := []string{"a", "b", "k", "\u212a", "é", "\n", " ", "\xff", "\ue000"}
	texts := []string{""}
	for i := 0; len(texts) < 1+9+81; i++ {
		for _, character := range characters {
			texts = append(texts, texts[i]+character)
		}
	}
	longer := rapid.SliceOfN(rapid.StringOfN(rapid.RuneFrom([]rune("aaabbbK\n")), 3, 8, -1), 20, 20)
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		expression := expressions(3).Draw(t, "expression")
		p, err := compile(expression)
		must(t, err)
		a, err := p.determinize(ctx, -1)
		must(t, err)
		r, err := analyze(ctx, a)
		must(t, err)
		var names []*regexp.Regexp
		for _, name := range a.letters {
			names = append(names, regexp.MustCompile(name))
		}
		oracle, smallest := regexp.MustCompile(`\A(?:`+expression+`)\z`), r.minimal()
		for _, text := range slices.Concat(texts, longer.Draw(t, "texts")) {
			if want := oracle.MatchString(text); matches(t, a, names, text) != want || matches(t, smallest, names, text) != want {
				t.Fatalf("on %q regexp says %v", text, want)
			}
		}
		if len(a.states) < 50 {
			checkReport(t, r)
		}
	})
}

func TestSpellingUnitesClasses(t *testing.T) {
	a := alphabet{classes: []class{class("adxx"), class("ee"), class("..")}}
	for want, letters := range map[string][]Letter{"[a-ex]": {0, 1}, `\.`: {2}, `[\.e]`: {1, 2}} {
		if got := a.spell(letters); got != want {
			t.Errorf("letters %v: got %s, want %s", letters, got, want)
		}
	}
}
