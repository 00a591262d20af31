package main

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

// partial has an unreachable state, two equivalent ones, and missing transitions.
const partial = "from,letter,to\nA,0,B\nA,1,C\nB,0,D\nC,0,D\nD,0,D\nD,1,D\nsink,0,A\n"

func TestTable(t *testing.T) {
	for flags, want := range map[string]string{
		"-format states": `state start accepting reachable accepts class
A true false true some A
B false false true some B
C false false true some B
D false true true all D
sink false false false some sink
sink' false false true none sink'
`,
		"-minimal -start C -format transitions": `from letter to
B 0 D
B 1 sink'
D 0 D
D 1 D
sink' 0 sink'
sink' 1 sink'
`,
	} {
		got, _, err := cli.Capture(t.Context(), run, partial, strings.Fields(flags+" -accept D -")...)
		must(t, err)
		if diff := cmp.Diff(strings.ReplaceAll(want, " ", "\t"), got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", flags, diff)
		}
	}
}

func wantSummary(t *testing.T, want string, args ...string) {
	t.Helper()
	_, got, err := cli.Capture(t.Context(), run, "", args...)
	must(t, err)
	if !strings.HasSuffix(got, want+"\n") {
		t.Errorf("%q: got %q, want it to end in %q", args, got, want)
	}
}

func TestMinimalSizesOfExpressions(t *testing.T) {
	wantSummary(t, "states: 7, letters: 5, reachable: 7, dead: 1, all-accepting: 1, minimal: 6")
	wantSummary(t, "minimal: 2", "-regexp", "")
	wantSummary(t, "minimal: 1", "-regexp", "(?s).*")
	wantSummary(t, "minimal: 1", "-regexp", "a^b")
	// It takes 2⁸ states to remember eight letters, and one is dead.
	wantSummary(t, "minimal: 257", "-regexp", "[ab]*a[ab]{7}")
}

func TestModelCheckingAutomata(t *testing.T) {
	for file, want := range map[string]string{"armc1072/edge.tsv.gz": "1460", "armc550/edge.tsv": "651"} {
		name, _, _ := strings.Cut(file, "/")
		wantSummary(t, "minimal: "+want,
			"-columns", "letter,from,to", dataset.Path(t, "dfa/"+file), dataset.Path(t, "dfa/"+name+"/accepts.tsv"))
	}
}

func TestDrawingKeepsNamesAsText(t *testing.T) {
	got, _, err := cli.Capture(t.Context(), run, "\"a\"\"];\",\\N,b\nb,\\N,b\n", "-format", "dot", "-accept", "b", "-")
	must(t, err)
	for _, want := range []string{`n0 [label="a\"];", shape=circle`, `n0 -> n1 [label=" \\N "`, "doublecircle", "palegreen"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
}

func TestBadInput(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("TABLE", []byte(partial), 0o600))
	for _, c := range []struct{ input, args, want string }{
		{"", "-regexp (a", "missing closing )"},
		{"", "-limit 100 -regexp [ab]*a[ab]{20}", "raise -limit"},
		{"", "-format svg", "unknown -format"},
		{"", "-accept A", "name its file"},
		{"", "-accept A absent.csv", "absent.csv"},
		{"from,letter,to\n", "-accept A -", "no transitions"},
		{partial, "-regexp a -", "not both"},
		{partial, "-", "give -accept"},
		{"\n", "TABLE -", "no accepting states"},
		{partial, "- -", "only one file"},
		{partial, "-accept Z -", `no transition mentions "Z"`},
		{partial, "-accept D -start Z -", `no transition mentions "Z"`},
		{partial, "-accept D -columns from,to -", "must name from, letter and to"},
		{partial + "A,0,C\n", "-accept D -", `"A" goes on "0" to both "B" and "C"`},
		{partial + "A,,C\n", "-accept D -", "empty cell"},
	} {
		out, _, err := cli.Capture(t.Context(), run, c.input, strings.Fields(c.args)...)
		if err == nil || !strings.Contains(err.Error(), c.want) || out != "" {
			t.Errorf("%s: got %q and error %v, want only an error with %q", c.args, out, err, c.want)
		}
	}
}
