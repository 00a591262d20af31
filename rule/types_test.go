package rule_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestWronglyTypedTermsDoNotCompile(t *testing.T) {
	source, err := os.ReadFile("testdata/mistyped/mistyped.go")
	if err != nil {
		t.Fatal(err)
	}
	output, err := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-e", "./testdata/mistyped").CombinedOutput()
	if _, refused := errors.AsType[*exec.ExitError](err); !refused {
		t.Fatalf("go build: %v, want type errors", err)
	}
	for i, line := range strings.Split(string(source), "\n") {
		blamed := strings.Contains(string(output), fmt.Sprintf("mistyped.go:%d:", i+1))
		if blamed != strings.HasSuffix(line, "// wrong") {
			t.Errorf("line %d, %s: refused is %v, in:\n%s", i+1, line, blamed, output)
		}
	}
}
