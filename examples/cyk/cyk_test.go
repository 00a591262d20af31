package main

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
)

// An expression is grammar text, and its meaning: the cost of text[from:to], given
// those of the names so far.
type expression struct {
	ebnf string
	cost func(c chart, from, to int) int
}

type span struct {
	name     string
	from, to int
}

type chart struct {
	text  string
	costs map[span]int
}

const never = 1 << 20

func costIf(holds bool) int {
	if holds {
		return 0
	}
	return never
}

// draw returns one term of a grammar that uses every operator.
func draw(t *rapid.T, depth int) expression {
	form := rapid.SampledFrom([]string{"a", "b", "A", "B", "seq", "or", "seq", "or", "option", "repeat", "cost", "and", "ahead"}[:4+9*min(depth, 1)]).Draw(t, "form")
	switch form {
	case "a", "b":
		return expression{`"` + form + `"`, func(c chart, from, to int) int { return costIf(c.text[from:to] == form) }}
	case "A", "B":
		return expression{form, func(c chart, from, to int) int { return c.costs[span{form, from, to}] + never }}
	}
	x, y, price := draw(t, depth-1), draw(t, depth-1), rapid.IntRange(1, 5).Draw(t, "price")
	layout := map[string]string{
		"seq": "(X Y)", "or": "(X | Y)", "option": "[X]", "repeat": "{X}", "cost": `(X cost "N")`, "and": "(X and Y)", "ahead": "(ahead X)",
	}[form]
	var meaning func(c chart, from, to int) int
	meaning = func(c chart, from, to int) int {
		best := never
		switch form {
		case "seq":
			for mid := from; mid <= to; mid++ {
				best = min(best, x.cost(c, from, mid)+y.cost(c, mid, to))
			}
		case "or":
			best = min(x.cost(c, from, to), y.cost(c, from, to))
		case "option":
			best = min(x.cost(c, from, to), costIf(from == to))
		case "repeat":
			best = costIf(from == to)
			for mid := from + 1; mid <= to; mid++ {
				best = min(best, x.cost(c, from, mid)+meaning(c, mid, to))
			}
		case "cost":
			best = x.cost(c, from, to) + price
		case "and":
			best = x.cost(c, from, to) + y.cost(c, from, to)
		case "ahead":
			for end := from; end <= len(c.text); end++ {
				best = min(best, costIf(from == to && x.cost(c, from, end) < never))
			}
		}
		return best
	}
	return expression{strings.NewReplacer("X", x.ebnf, "Y", y.ebnf, "N", fmt.Sprint(price)).Replace(layout), meaning}
}

// cheapest evaluates the definitions until nothing improves. The chart holds each
// cost less never, so that a missing entry means no parse.
func cheapest(definitions map[string][]expression, text string) int {
	c := chart{text, map[span]int{}}
	for changed := true; changed; {
		changed = false
		for name, alternatives := range definitions {
			for _, e := range alternatives {
				for to := range len(text) + 1 {
					for from := range to + 1 {
						if saving := e.cost(c, from, to) - never; saving < c.costs[span{name, from, to}] {
							c.costs[span{name, from, to}], changed = saving, true
						}
					}
				}
			}
		}
	}
	return c.costs[span{"A", 0, len(text)}] + never
}

func TestAgreesWithDirectEvaluation(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		definitions, grammar := map[string][]expression{}, ""
		for _, name := range []string{"A", "B"} {
			x, y := draw(t, 3), draw(t, 2)
			sequel := expression{fmt.Sprintf(`"a" %s cost "1"`, y.ebnf), func(c chart, from, to int) int {
				if !strings.HasPrefix(c.text[from:to], "a") {
					return never
				}
				return y.cost(c, from+1, to) + 1
			}}
			definitions[name] = []expression{x, sequel}
			grammar += fmt.Sprintf("%s = %s | %s .\n", name, x.ebnf, sequel.ebnf)
		}
		for _, text := range []string{"", "a", "b", "aa", "ab", "ba", "aab", "aba", "abb", "aaab"} {
			out, _, err := cli.Capture(ctx, run, grammar+`Letters = "b" .`, "-", "-e", text)
			want := cheapest(definitions, text)
			root := strings.TrimSuffix(fmt.Sprintf("A (cost %d)", want), " (cost 0)") + "\n"
			if (err != nil) != (want == never) || err == nil && !strings.HasPrefix(out, root) {
				t.Fatalf("%s%q: got %s, %v; want %s", grammar, text, out, err, root)
			}
			if err == nil && !strings.Contains(out, "and\n") && leaves(out) != text {
				t.Fatalf("%s%q: the tree spells something else:\n%s", grammar, text, out)
			}
		}
	})
}

func leaves(tree string) (text string) {
	for line := range strings.Lines(tree) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, `"`) {
			text += strings.Trim(line, `"`)
		}
	}
	return text
}

func TestIntersectionCountsThreeLetters(t *testing.T) {
	for counts := range 4 * 4 * 4 {
		as, bs, cs := counts/16, counts/4%4, counts%4
		text := strings.Repeat("a", as) + strings.Repeat("b", bs) + strings.Repeat("c", cs)
		if _, _, err := cli.Capture(t.Context(), run, text, "grammars/abc.ebnf", "-"); (err == nil) != (as == bs && bs == cs) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestCostsChooseTheTree(t *testing.T) {
	const onVerb, onNoun = "\n    With", "\n      With"
	out, _, err := cli.Capture(t.Context(), run, "")
	if err != nil || !strings.HasPrefix(out, "Sentence (cost 5)") || !strings.Contains(out, onVerb) {
		t.Errorf("got %s, %v", out, err)
	}
	dearer := strings.Replace(english, `cost "2"`, `cost "9"`, 1)
	out, _, err = cli.Capture(t.Context(), run, dearer, "-", "-e", "she saw the stars with a telescope")
	if err != nil || !strings.HasPrefix(out, "Sentence (cost 6)") || !strings.Contains(out, onNoun) {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestLookahead(t *testing.T) {
	const want = `Expression (cost 1)
  Function
    name "f"
    ahead "("
  "("
  Expression (cost 1)
    Variable (cost 1)
      name "x"
  ")"
`
	if out, _, err := cli.Capture(t.Context(), run, "f(x)", "grammars/call.ebnf", "-"); err != nil || out != want {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		"-e:1:9: no terminal":       {"-e", "she saw Mars"},
		"not parse as Sentence":     {"-e", "saw she"},
		"nothing to parse":          {"grammars/abc.ebnf"},
		"leave one out":             {"grammars/abc.ebnf", "-", "-e", "abc"},
		"no production X to start ": {"-start", "X"},
	} {
		if _, _, err := cli.Capture(t.Context(), run, "", args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", args, err, want)
		}
	}
}
