package main

import (
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/internal/testkit/kit"
)

// In choices, 1 and 2 can each do only b, but 3 can also do c.
const choices = "des (0, 7, 5)\r\n(0, a, 1)\r\n(0,\"a\",2)\r\n(0, \"a\", 3)\r\n(1, \"b(x, y)\", 4)\r\n(2, b(x, y), 4)\r\n(3, \"b(x, y)\", 4)\r\n\r\n(3, c, 4)"

func TestAldebaran(t *testing.T) {
	for flags, want := range map[string]string{
		"-format states":               "state|start|class\n0|true|0\n1|false|1\n2|false|1\n3|false|3\n4|false|4\n",
		"-minimal -format transitions": "from|letter|to\n0|a|1\n0|a|3\n1|\"b(x, y)\"|4\n3|\"b(x, y)\"|4\n3|c|4\n",
	} {
		got, summary, err := cli.Capture(t.Context(), run, choices, strings.Fields(flags+" -")...)
		must(t, err)
		kit.Equal(t, flags, got, strings.ReplaceAll(want, "|", "\t"))
		kit.Mentions(t, summary, "states: 5, transitions: 7, letters: 3, classes: 4, transitions between them: 5")
	}
	drawing, _, err := cli.Capture(t.Context(), run, choices, "-format", "dot", "-")
	must(t, err)
	kit.Mentions(t, drawing, "n3 -> n4", "subgraph")
}

func TestBadAldebaran(t *testing.T) {
	for input, want := range map[string]string{
		"des (0, 1)":                 "stdin:1:1: want the header",
		"des (2, 0, 2)":              "the start 2 is not among",
		"des (0, 0, 999999999)":      "states unused",
		"des (0, 1, 2)\n(0, a)":      "stdin:2:1: want a transition",
		"des (0, 1, 2)\n(0, \"a, 1)": "stdin:2:1: want a transition",
		"des (0, 1, 2)\n(0, a, 2)":   "state 2 is not among",
		"des (0, 2, 2)\n(0, a, 1)\n": "promises 2 transitions, but there are 1",
	} {
		if _, _, err := cli.Capture(t.Context(), run, input, "-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", input, err, want)
		}
	}
}

func TestPublishedBisimulation(t *testing.T) {
	for file, want := range map[string]string{"cwi_1_2.aut": "classes: 1132,", "vasy_8_38.aut.gz": "classes: 219,"} {
		_, summary, err := cli.Capture(t.Context(), run, "", dataset.Path(t, "lts/"+file))
		must(t, err)
		kit.Mentions(t, summary, want)
	}
}
