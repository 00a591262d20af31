package cfg_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/source"
)

func TestTokens(t *testing.T) {
	for _, c := range []struct{ grammar, text, want string }{
		{`S = "if" | id . id = unicode_letter { unicode_letter } .`, "if iffé ?", `[{if 0 ["if" id]} {iffé 3 [id]} {? 9 []}]`},
		{`S = "<" | "<=" | "0" … "9" .`, "<=<7", `[{<= 0 ["<="]} {< 2 ["<"]} {7 3 ["0"…"9"]}]`},
		{`S = "x" newline .`, " x \n", "[{x 1 [\"x\"]} {\n 3 [newline]}]"},
		// The start, what recurses and what may be empty are nonterminals, however spelled.
		{`s = nest sign . nest = "(" nest ")" | n . sign = [ "-" ] . n = "1" "2" .`, "(12-", `[{( 0 ["("]} {12 1 [n]} {- 3 ["-"]}]`},
		{`S = cost . cost = "$" .`, "$", `[{$ 0 [cost]}]`},
	} {
		g, err := cfg.Parse(source.File{Text: c.grammar}, "")
		if err != nil {
			t.Fatal(err)
		}
		tokens, err := g.Tokens(source.File{Text: c.text})
		if got := fmt.Sprint(tokens); err != nil || got != c.want {
			t.Errorf("%s: got %s, want %s", c.grammar, got, c.want)
		}
	}
}

func TestBadGrammars(t *testing.T) {
	for text, want := range map[string]string{
		"// nothing":           "g: no productions",
		"S = T .":              "g:1:5: T is not defined",
		"S = t .\nt = u .":     "g:2:5: u is not defined",
		`S = "a"`:              `g:1:8: expected`,
		`S = . S = .`:          "g:1:7: S declared already",
		`S = 'a' .`:            "g:1:5: bad literal 'a'; write terminals as Go strings",
		`S = "a .`:             "g:1:5: literal not terminated",
		`S = "z" … "a" .`:      `g:1:5: "z"…"a" is no range`,
		`S = "a" cost "-1" .`:  `g:1:14: "-1" is no cost`,
		`S = "a" ahead .`:      "g:1:9: the operator ahead lacks an operand",
		`S = "a" | and "b" .`:  "g:1:11: the operator and lacks an operand",
		`S = "\xff" | "\xfe".`: `g:1:5: "\xff" cannot be matched`,
	} {
		if _, err := cfg.Parse(source.File{Name: "g", Text: text}, ""); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	nested := func(depth int, inside string) string {
		return "S = " + strings.Repeat("(", depth) + inside + strings.Repeat(")", depth) + " ."
	}
	doubling := `S = t30 . t0 = "a" .`
	for i := range 30 {
		doubling += fmt.Sprintf(" t%d = t%d t%[2]d .", i+1, i)
	}
	for text, want := range map[string]string{
		nested(1000, `"a"`):   "<nil>",
		nested(10_000, `"a"`): "g:1:1005: brackets are nested more than 1000 deep",
		doubling:              "g:1:1: the tokens take more than 4 MiB",
		nested(1000, `"`+strings.Repeat("a", 40_000)+`"`): "g:1:1: the groups take more than 32 MiB",
	} {
		if _, err := cfg.Parse(source.File{Name: "g", Text: text}, ""); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%.40s: got %.200v, want %s", text, err, want)
		}
	}
}

func TestLongestMatchGivesUpBeforeQuadraticTime(t *testing.T) {
	g, err := cfg.Parse(source.File{Text: `S = { "a" | t } . t = { "a" } "b" .`}, "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := g.Tokens(source.File{Text: strings.Repeat("a", 10_000)}); err == nil || !strings.Contains(err.Error(), "too long to match") {
		t.Error(err)
	}
}
