package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/cfg/cfgtest"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

func TestAgreesWithListedSentences(t *testing.T) {
	const longest = 4
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		drawn := cfgtest.Draw(t)
		sentences, prefixes := drawn.Sentences(longest + 1)['A'], map[string]bool{}
		for s := range sentences {
			for n := range len(s) + 1 {
				prefixes[s[:n]] = true
			}
		}
		l, err := readLanguage(source.File{Text: drawn.EBNF()}, "")
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range rapid.SliceOfN(rapid.StringOfN(rapid.RuneFrom([]rune("ab")), 0, longest, -1), 8, 8).Draw(t, "texts") {
			_, err := l.recognize(ctx, source.File{Text: text})
			if sentences[text] && err == nil {
				continue
			}
			good := 0
			for good < len(text) && prefixes[text[:good+1]] {
				good++
			}
			var expected []cfg.Symbol
			for _, letter := range []string{"a", "b"} {
				if prefixes[text[:good]+letter] {
					expected = append(expected, cfg.Symbol(`"`+letter+`"`))
				}
			}
			if sentences[text[:good]] {
				expected = append(expected, endOfInput)
			}
			if m, ok := errors.AsType[*mistake](err); sentences[text] || !ok || m.offset != good || !slices.Equal(m.expected, expected) {
				t.Fatalf("%q (a sentence: %v): got %v; want %v at offset %d", text, sentences[text], err, expected, good)
			}
		}
	})
}

func TestAgreesWithEncodingJSON(t *testing.T) {
	const whole = `{"a\né": [1, -2.5e3, {}], "b": null}`
	for cut := range len(whole) + 1 {
		text := strings.ToValidUTF8(whole[:cut]+whole[min(cut+1, len(whole)):], "")
		if _, _, err := cli.Capture(t.Context(), run, "", "-e", text); (err == nil) != json.Valid([]byte(text)) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestSample(t *testing.T) {
	out, _, err := cli.Capture(t.Context(), run, "")
	if err != nil || !strings.Contains(out, "ok, 15 tokens") || !strings.Contains(out, `sample:1:20: unexpected "}"; expected "," or "]"`) {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestGoesOnAfterABadFile(t *testing.T) {
	bad := filepath.Join(t.TempDir(), "bad.json")
	if err := os.WriteFile(bad, []byte("[1,\n ?]"), 0o600); err != nil {
		t.Fatal(err)
	}
	out, log, err := cli.Capture(t.Context(), run, "[]", "json.ebnf", bad, "-")
	if err == nil || !strings.Contains(log, `bad.json:2:2: unexpected "?"`) || out != "stdin: ok, 2 tokens\n" {
		t.Errorf("got %q, %q, %v", out, log, err)
	}
}
