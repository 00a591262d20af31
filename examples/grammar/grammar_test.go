package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/cfg/cfgtest"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

// An item is one LR(1) item as textbooks have it. The augmented start is Z.
type item struct {
	head      rune
	body      string
	at        int
	lookahead string
}

// A textbook builds Knuth's automaton with worklists, one item at a time.
type textbook struct {
	grammar cfgtest.Grammar
	derives map[rune]map[string]bool
}

func (b textbook) closure(items []item) []item {
	for n := 0; n < len(items); n++ {
		it := items[n]
		if it.at == len(it.body) {
			continue
		}
		head := rune(it.body[it.at])
		for _, body := range b.grammar[head] {
			for next := range cfgtest.Concat(b.derives, it.body[it.at+1:], 1) {
				added := item{head, body, 0, (next + it.lookahead)[:1]}
				if len(cfgtest.Concat(b.derives, body, 1)) > 0 && !slices.Contains(items, added) {
					items = append(items, added)
				}
			}
		}
	}
	slices.SortFunc(items, func(p, q item) int { return strings.Compare(fmt.Sprint(p), fmt.Sprint(q)) })
	return items
}

// automaton also returns FOLLOW, as the lookaheads that each head has in any state.
func (b textbook) automaton() (states, conflicts int, follows map[rune]map[string]bool) {
	follows = map[rune]map[string]bool{'A': {}, 'B': {}, 'C': {}, 'D': {}, 'Z': {}}
	if len(b.derives['A']) == 0 {
		return 1, 0, follows
	}
	sets := [][]item{b.closure([]item{{'Z', "A", 0, "$"}})}
	for n := 0; n < len(sets); n++ {
		kernels, actions := map[string][]item{}, map[string]int{}
		for _, it := range sets[n] {
			follows[it.head][it.lookahead] = true
			if it.at == len(it.body) {
				actions[it.lookahead]++
				continue
			}
			it.at++
			kernels[it.body[it.at-1:it.at]] = append(kernels[it.body[it.at-1:it.at]], it)
		}
		for next, items := range kernels {
			actions[next]++
			closed := b.closure(items)
			if !slices.ContainsFunc(sets, func(s []item) bool { return slices.Equal(s, closed) }) {
				sets = append(sets, closed)
			}
		}
		for _, count := range actions {
			if count > 1 {
				conflicts++
			}
		}
	}
	return len(sets), conflicts, follows
}

func letters(set Terminals) (words []string) {
	for t := range set.All() {
		words = append(words, strings.Trim(strings.TrimPrefix(string(t), string(epsilon)), `"`))
	}
	slices.Sort(words)
	return words
}

func TestAgreesWithTextbook(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		drawn := cfgtest.Draw(t)
		book := textbook{drawn, drawn.Sentences(1)}
		states, conflicts, follows := book.automaton()
		r, err := analyze(ctx, source.File{Text: drawn.EBNF()}, "", maxFacts)
		if err != nil {
			t.Fatal(err)
		}
		for head := range drawn {
			starts, _ := first.Get(r.solver, cfg.Symbol(head))
			if diff := cmp.Diff(slices.Sorted(maps.Keys(book.derives[head])), letters(starts)); diff != "" {
				t.Errorf("FIRST(%c): %s", head, diff)
			}
			next, _ := follow.Get(r.solver, cfg.Symbol(head))
			if diff := cmp.Diff(slices.Sorted(maps.Keys(follows[head])), letters(next)); diff != "" {
				t.Errorf("FOLLOW(%c): %s", head, diff)
			}
		}
		out, _, err := cli.Capture(ctx, run, drawn.EBNF(), "-")
		if want := fmt.Sprintf("states: %d, conflicts: %d\n", states, conflicts); err != nil || !strings.HasSuffix(out, want) {
			t.Errorf("got %s, %v; want %s", out, err, want)
		}
	})
}

func TestReports(t *testing.T) {
	for _, c := range []struct{ args, want []string }{
		{nil, []string{"Program\n  nullable\n", "Loop\n  empty", `conflict on "else":` + "\n" + `    reduce Statement = "if" name "then" Statement •` + "\n    shift to"}},
		{[]string{"-e", `S = C C . C = "c" C | "d" . U = "u" .`}, []string{"states: 10, conflicts: 0", "U\n  FIRST  {\"u\"}\n  unused"}},
		{[]string{"-e", `S = L "=" R | R . L = "*" R | "id" . R = L .`}, []string{"states: 14, conflicts: 0"}},
		{[]string{"-e", `E = E "+" T | T . T = T "*" F | F . F = "(" E ")" | "id" .`}, []string{"states: 22, conflicts: 0"}},
		{[]string{"-e", `S = A | B . A = "x" . B = "x" .`}, []string{`after "x"`, "conflict on $:\n    reduce A = \"x\" •\n    reduce B"}},
		{[]string{"-states", "-e", `S = "x" .`}, []string{"state 0, after nothing", `on "x": shift to 1`, "on S: go to 2", "on $: reduce <accept> = S •"}},
	} {
		out, _, err := cli.Capture(t.Context(), run, "", c.args...)
		for _, want := range c.want {
			if err != nil || !strings.Contains(out, want) {
				t.Errorf("%q: got %s, %v; want %s", c.args, out, err, want)
			}
		}
	}
}

func TestRefusesIntersection(t *testing.T) {
	_, _, err := cli.Capture(t.Context(), run, `S = "x" and "y" .`, "-")
	if err == nil || !strings.HasPrefix(err.Error(), "stdin:1:9: the operator and is not context-free") {
		t.Errorf("got %v", err)
	}
}
