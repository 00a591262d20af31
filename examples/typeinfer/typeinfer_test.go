package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

// random writes a closed expression. In a form, E is an expression, N a new name, and
// B an expression in its scope.
func random(r *rand.Rand, depth int, names string) string {
	if depth == 0 {
		leaves := strings.Fields("1 true fst snd" + strings.Repeat(names, 4))
		return leaves[r.IntN(len(leaves))]
	}
	forms := []string{`(\N. B)`, `(\N. B)`, `(\N. B)`, "(E E)", "(E E)", "(E, E)", "(let N = E in B)", "(let rec N = B in B)", "(if E then E else E)", "(E + E)", "(E < E)"}
	name := string(rune('x' + r.IntN(3)))
	var text strings.Builder
	for _, letter := range forms[r.IntN(len(forms))] {
		switch letter {
		case 'N':
			text.WriteString(name)
		case 'E':
			text.WriteString(random(r, r.IntN(depth), names))
		case 'B':
			text.WriteString(random(r, depth-1, names+" "+name))
		default:
			text.WriteRune(letter)
		}
	}
	return text.String()
}

func TestAgreesWithRobinson(t *testing.T) {
	const trials = 500
	r, typed := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		text := `\x y. ` + random(r, 1+r.IntN(4), " x y")
		e, err := parse(source.File{Text: text})
		if err != nil {
			t.Fatal(err)
		}
		var m milner
		want := m.infer(e, map[string]scheme{}, nil).format(map[*term]string{}, false) + "\n"
		got, _, err := cli.Capture(t.Context(), run, text, "-")
		if m.failed != (err != nil) || err == nil && got != want {
			t.Fatalf("%s: got %s, %v; want %s (failed: %v)", text, got, err, want, m.failed)
		}
		if err == nil {
			typed++
		}
	}
	if typed < trials/5 || typed > trials*4/5 {
		t.Errorf("%d of %d had a type, which tests one side too little", typed, trials)
	}
}

func TestTypes(t *testing.T) {
	for text, want := range map[string]string{
		sample:                                "a -> (Int, (a, a))",
		"\\e\u0301. \u00e9":                   "a -> a",
		`\f g x. f (g x)`:                     "(a -> b) -> (c -> a) -> c -> b",
		`λx y z -> x z (y z) -- S`:            "(a -> b -> c) -> (a -> b) -> a -> c",
		`let id x = x in (id 1, id false)`:    "(Int, Bool)",
		`let rec fix f = f (fix f) in fix`:    "(a -> a) -> a",
		`\f. f 1 + 2 * 3 == 4`:                "(Int -> Int) -> Bool",
		`\x. let y = x in let x = 1 in (x,y)`: "a -> (Int, a)",
	} {
		if got, _, err := cli.Capture(t.Context(), run, "", "-e", text); err != nil || got != want+"\n" {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		`1 + true`:                   "-e:1:5: type clash: Bool here, but Int at 1:3",
		`\f. (f 1, f true)`:          "-e:1:13: type clash: Bool here, but Int at 1:8",
		`let f = fst 1 in (f, f)`:    "-e:1:13: type clash: Int here, but a pair at 1:9",
		`\x. x x`:                    "-e:1:1: occurs check: a type would contain itself: a = a -> b",
		`let rec p = (1, \x.p) in 1`: "-e:1:9: occurs check: a type would contain itself: a = (Int, b -> a)",
		"(1 + true,\n \\x. x x)":     "-e:1:6: type clash: Bool here, but Int at 1:4\n-e:2:2: occurs check: a type would contain itself: a = a -> b",
		`\x. y`:                      `-e:1:5: y is not defined; bind it with \ or let, or with let rec if it calls itself`,
		`if true then 1`:             `-e:1:15: unexpected end of input; expected "else"`,
		`let in`:                     `-e:1:5: unexpected "in"; expected a name`,
		`1 )`:                        `-e:1:3: unexpected ")"; expected the end of input`,
		``:                           `-e:1:1: unexpected end of input; expected an expression`,
	} {
		if _, _, err := cli.Capture(t.Context(), run, "", "-e", text); fmt.Sprint(err) != want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestRefusesExponentialExpansion(t *testing.T) {
	text := "let x = 1 in " + strings.Repeat("let x = (x, x) in ", 40) + "x"
	if _, _, err := cli.Capture(t.Context(), run, text, "-"); err == nil || !strings.Contains(err.Error(), "nest fewer") {
		t.Errorf("got %v", err)
	}
}
