package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func TestMain(m *testing.M) {
	if os.Getenv(roleVariable) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

// bench runs the command at a tiny scale, and returns its output without the padding.
func bench(t *testing.T, args ...string) string {
	t.Helper()
	var out strings.Builder
	if err := run(t.Context(), append([]string{"-n", "1", "-scale", "0.0005"}, args...), &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(` +`).ReplaceAllString(out.String(), " ")
}

func expect(t *testing.T, out string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(strings.ReplaceAll(pattern, "|", `\|`)).MatchString(out) {
			t.Errorf("no %q in:\n%s", pattern, out)
		}
	}
}

func script(t *testing.T, name, body string) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBuiltInContendersAgree(t *testing.T) {
	t.Setenv("FPOP_DATA", t.TempDir())
	out := bench(t, "-seed", "7", "-mangle-scale", "0.0001")
	expect(t, out, "| workload | fpop | of it inserts | fpop2 | hand | gonum |", `| dfa | \d`, `| geometric mean | \d`, "| mangle / fpop |")
	out = strings.Replace(out, "\n- mangle on andersen: `wrong answer", "", 1) // v0.3.0 misses a few facts
	if strings.Contains(out, "\n- ") || strings.Contains(out, "Real inputs") {
		t.Errorf("want no failures and no real inputs in:\n%s", out)
	}
}

// The grid at scale 0.0001 has 25 vertices and 80 edges.
func TestPeers(t *testing.T) {
	in, want, err := problems()[0].input(0.0001, 1)
	if err != nil || in["edge"].Len() != 80 {
		t.Fatal(in, err)
	}
	right := "echo starting; echo size=25 check=" + figure(float64(want.Check))
	out := bench(t, "-scale", "0.0001", "-only", "sssp", "-with", "fpop,souffle,souffle2,ascent,wrong,mute,broken,absent",
		"-souffle", filepath.Dir(script(t, "sssp", `test -f "$1/edge.facts" && `+right+` solve=$((8 / $2))`)),
		"-ascent", script(t, "peer", `test "$1" = sssp -a $(wc -l < "$2/edge.facts") = 80 && `+right+" load=1 solve=2"),
		"-peer", "wrong="+script(t, "peer", "echo size=24 solve=1"),
		"-peer", "mute="+script(t, "peer", "echo size=25"),
		"-peer", "broken="+script(t, "peer", "echo no licence >&2; exit 1"),
		"-peer", "absent="+script(t, "peer", "exit 3"))
	expect(t, out, "| souffle | souffle2 | ascent | wrong | mute | broken |\n", "| 8.00 | 4.00 | 2.00 | wrong | failed | failed |",
		"| best peer / fpop |", "wrong on sssp: `wrong answer: got {Size:24", "no usable solve=", "exit status 1: no licence")

	out = bench(t, "-only", "sssp", "-with", "slow", "-timeout", "50ms", "-peer", "slow="+script(t, "peer", "sleep 60"))
	expect(t, out, "| sssp | timed out |")
}

func TestProgramsByOthers(t *testing.T) {
	t.Setenv("FPOP_DATA", t.TempDir())
	out := bench(t, "-only", "others", "-with", "fpop,hand")
	expect(t, out, "## Programs by others", `| access_policy | \d`, `| cellular_automata | \d`)
	if strings.Contains(out, "galen") || strings.Contains(out, "sssp") || strings.Contains(out, "hand") {
		t.Errorf("want only fpop on the generated inputs in:\n%s", out)
	}

	const want = "size=88 check=23787775914" // Soufflé's
	args := []string{"-n", "1", "-scale", "0.001", "-only", "nqueens", "-with", "fpop,souffle", "-souffle"}
	peer := func(answer string) string {
		return filepath.Dir(script(t, "nqueens", `test $(cat "$1/size.facts") = 4 && echo solve=2 `+answer))
	}
	expect(t, bench(t, append(args, peer(want))...), `| souffle / fpop |`, "| 2.00 |")
	err := run(t.Context(), append(args, peer("size=1")), io.Discard, io.Discard)
	if err == nil || !strings.Contains(err.Error(), "fpop on nqueens: wrong answer") {
		t.Errorf("got %v, want the disagreement", err)
	}
}

func TestRatios(t *testing.T) {
	took := func(times ...float64) *result {
		r := &result{}
		for _, seconds := range times {
			r.samples = append(r.samples, sample{seconds: seconds})
		}
		return r
	}
	out := report("Test", []contender{{name: "fpop", ours: true}, {name: "a", rival: true}, {name: "b", rival: true}}, []row{
		{"x", map[string]*result{"fpop": took(9, 0.5, 1), "a": took(2), "b": took(5)}},
		{"y", map[string]*result{"fpop": took(2), "a": {err: errWrong}, "b": took(16)}},
		{"z", map[string]*result{"fpop": took(1)}},
	})
	expect(t, out, "| geometric mean +| +4.00 | +2.00 | +6.32 |")
}

func TestOwnFailureIsAnError(t *testing.T) {
	err := run(t.Context(), []string{"-only", "cyk", "-with", "fpop", "-scale", "0.001", "-timeout", "1ns"}, io.Discard, io.Discard)
	if err == nil || !strings.Contains(err.Error(), "fpop on cyk: timed out") {
		t.Errorf("got %v, want a time-out", err)
	}
}

func TestBadOptions(t *testing.T) {
	for args, want := range map[string]string{
		"-only ssp":             "choose from sssp, ",
		"-with ascent":          "choose from fpop, ",
		"-n 0":                  "must be positive",
		"-scale 0":              "must be between",
		"-scale NaN":            "must be between",
		"sssp":                  "with -only",
		"-peer nolabel":         "one-word label",
		"-ascent ./no-such-exe": "no-such-exe",
		"-souffle .":            "should have an executable",
	} {
		if err := run(t.Context(), strings.Fields(args), io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}
