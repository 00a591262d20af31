// Package cfgtest draws small grammars for tests, and lists their sentences without
// parsing.
package cfgtest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A Grammar gives the bodies of each nonterminal. Symbols are letters: capitals
// are nonterminals, and A is the start.
type Grammar map[rune][]string

// Draw returns a grammar over a, b and A to D, which may be ambiguous, cyclic or empty.
func Draw(t *rapid.T) Grammar {
	body := rapid.StringOfN(rapid.RuneFrom([]rune("abaBCADb")), 0, 3, -1)
	g := Grammar{}
	for _, head := range "ABCD" {
		g[head] = rapid.SliceOfNDistinct(body, 1, 3, rapid.ID).Draw(t, string(head))
	}
	return g
}

// EBNF writes g with the productions of each nonterminal in order.
func (g Grammar) EBNF() string {
	var text strings.Builder
	for _, head := range slices.Sorted(maps.Keys(g)) {
		var alternatives []string
		for _, body := range g[head] {
			words := strings.Join(strings.Split(body, ""), " ")
			if body == "" {
				words = `""`
			}
			alternatives = append(alternatives, quote.Replace(words))
		}
		fmt.Fprintf(&text, "%c = %s .\n", head, strings.Join(alternatives, " | "))
	}
	return text.String()
}

var quote = strings.NewReplacer("a", `"a"`, "b", `"b"`)

// Sentences returns what each symbol derives, cut off after k letters.
func (g Grammar) Sentences(k int) map[rune]map[string]bool {
	derives := map[rune]map[string]bool{'a': {"a": true}, 'b': {"b": true}}
	for head := range g {
		derives[head] = map[string]bool{}
	}
	for changed := true; changed; {
		changed = false
		for head, bodies := range g {
			before := len(derives[head])
			for _, body := range bodies {
				maps.Copy(derives[head], Concat(derives, body, k))
			}
			changed = changed || len(derives[head]) > before
		}
	}
	return derives
}

// Concat returns what the symbols derive in turn, cut off after k letters.
func Concat(derives map[rune]map[string]bool, symbols string, k int) map[string]bool {
	texts := map[string]bool{"": true}
	for _, x := range symbols {
		longer := map[string]bool{}
		for u := range texts {
			for v := range derives[x] {
				longer[(u + v)[:min(k, len(u)+len(v))]] = true
			}
		}
		texts = longer
	}
	return texts
}
