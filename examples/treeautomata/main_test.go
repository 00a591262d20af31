package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

// wantRows checks the output below its header.
func wantRows(t *testing.T, want, input string, args ...string) {
	t.Helper()
	out, _, err := cli.Capture(t.Context(), run, input, args...)
	if err != nil {
		t.Fatal(err)
	}
	if _, got, _ := strings.Cut(out, "\n"); got != want {
		t.Errorf("%q (-want +got):\n%s", args, cmp.Diff(want, got))
	}
}

func TestBuiltIn(t *testing.T) {
	wantRows(t, "lists\t7\t9\t6\t5\t7\t16\n", "")
	wantRows(t, "lists\tcons(succ(zero), cons(succ(zero), nil))\n", "", "-format", "witness")
}

func TestModelCheckingAutomata(t *testing.T) {
	const answers = "tree-automata/answers.tsv"
	var files []string
	for _, row := range dataset.Rows(t, answers, "\t")[1:] {
		files = append(files, dataset.Path(t, "tree-automata/"+row[0]+".timbuk"))
	}
	_, want, _ := strings.Cut(dataset.Open(t, answers).String(), "\n")
	wantRows(t, want, "", files...)
}

func TestSpellings(t *testing.T) {
	const text = "Ops (* none\nlisted *) Automaton é States Final States q-1:0 r Transitions a()->p f( p,p )->q-1 # last"
	wantRows(t, "é\tp\ttrue\ttrue\t1\ta\né\tq-1\ttrue\ttrue\t3\tf(a, a)\né\tr\tfalse\tfalse\tnone\tnone\n", text, "-format", "states", "-")
}

func TestEmptyLanguage(t *testing.T) {
	wantRows(t, "A\t1\t1\t0\t0\tnone\t0\n", "Ops f:1 Automaton A States q Final States q Transitions f(q) -> q", "-")
}

func TestHugeTreeIsCountedButNotPrinted(t *testing.T) {
	text := "Ops a:0 f:2 Automaton A States Final States q99 Transitions a -> q0\n"
	for i := range 99 {
		text += fmt.Sprintf("f(q%d, q%d) -> q%d\n", i, i, i+1)
	}
	wantRows(t, "A\t(1267650600228229401496703205375 nodes; raise -limit to see them)\n", text, "-format", "witness", "-")
}

func TestBadInput(t *testing.T) {
	const head = "Ops a:0 f:2\nAutomaton A\nStates p q\nFinal States q\nTransitions\n"
	for text, want := range map[string]string{
		"":                          `1:1: the file ends where Timbuk format has "Ops"`,
		"Ops f:two":                 `1:7: found "two" where Timbuk format has a number`,
		"Ops Automaton States":      "the automaton's name",
		head + "g(p) -> q":          `6:1: unknown symbol "g"; add g:1 to Ops`,
		head + "f(p) -> q":          `6:1: "f" has arity 1 here but 2 earlier`,
		head + "f(p, r) -> q":       `6:6: unknown state "r"`,
		head + "f(p q) -> q":        `6:5: found "q" where Timbuk format has ")"`,
		head + "a => q":             `6:3: found "=>"`,
		head + "a ->":               "the file ends where Timbuk format has a state",
		head + "a -> q Automaton B": "a second automaton",
	} {
		out, _, err := cli.Capture(t.Context(), run, text, "-")
		if err == nil || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%q: got %q and error %v, want only an error with %q", text, out, err, want)
		}
	}
}
