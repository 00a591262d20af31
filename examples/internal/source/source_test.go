package source_test

import (
	"context"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

func echo(_ context.Context, env *cli.Env) error {
	file, err := source.Read(env, "-")
	env.Printf("%s", file.Text)
	return err
}

func TestEncodings(t *testing.T) {
	for _, saved := range []string{"é\n", "é\r\n", "é\r", "\uFEFFé\n", "\xff\xfe\xe9\x00\n\x00", "\xfe\xff\x00\xe9\x00\n"} {
		if out, _, err := cli.Capture(t.Context(), echo, saved); err != nil || out != "é\n" {
			t.Errorf("%q: got %q, %v", saved, out, err)
		}
	}
	for _, saved := range []string{"one\ncaf\xe9", "\uFEFFone\ncaf\xe9", "one\néé \x00"} {
		if _, _, err := cli.Capture(t.Context(), echo, saved); err == nil || !strings.HasPrefix(err.Error(), "stdin:2:4: byte") {
			t.Errorf("%q: got %v", saved, err)
		}
	}
}
