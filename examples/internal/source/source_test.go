package source_test

import (
	"context"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

func echo(_ context.Context, env *cli.Env) error {
	file, err := source.ReadOne(env, "", 16)
	env.Printf("%s", file.Text)
	return err
}

func TestEncodings(t *testing.T) {
	for _, saved := range []string{"é\n", "é\r\n", "é\r", "\xe9\n", "\uFEFFé\n", "\xff\xfe\xe9\x00\n\x00", "\xfe\xff\x00\xe9\x00\n"} {
		if out, _, err := cli.Capture(t.Context(), echo, saved, "-"); err != nil || out != "é\n" {
			t.Errorf("%q: got %q, %v", saved, out, err)
		}
	}
}

func TestFlagsGetPastRefusals(t *testing.T) {
	long := strings.Repeat("x", 17)
	for _, c := range []struct{ saved, refusal, flag, want string }{
		{"one\nK\x9aln", "or set -encoding", "-encoding=macintosh", "one\nKöln"},
		{"K\x94ln", "stdin: line 1: the text is neither", "-encoding=cp850", "Köln"},
		{long, "limit of 16 bytes; split the file, or set -maxsize", "-maxsize=1K", long},
	} {
		if _, _, err := cli.Capture(t.Context(), echo, c.saved, "-"); err == nil || !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%q: got %v, want %s", c.saved, err, c.refusal)
		}
		if out, _, err := cli.Capture(t.Context(), echo, c.saved, c.flag, "-"); err != nil || out != c.want {
			t.Errorf("%q with %s: got %q, %v", c.saved, c.flag, out, err)
		}
	}
	for _, flag := range []string{"-encoding=klingon", "-maxsize=0", "-maxsize=9999999999999G"} {
		if _, _, err := cli.Capture(t.Context(), echo, "", flag); err == nil {
			t.Errorf("%s is accepted", flag)
		}
	}
}
