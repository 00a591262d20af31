// Package dataset finds the public data sets that tests and benchmarks check against.
// They are not part of the module: they are looked for in the directory named by
// FPOP_DATA, or else in shared/data beside the checkout.
package dataset

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Dir returns the directory of the data sets, which may not exist.
func Dir() string {
	if dir := os.Getenv("FPOP_DATA"); dir != "" {
		return dir
	}
	_, source, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(source), "..", "..", "..", "..", "shared", "data")
}

// Read returns the contents of the named file, unpacked if it ends in .gz.
func Read(name string) ([]byte, error) {
	data, err := os.ReadFile(filepath.Join(Dir(), name))
	if err != nil || !strings.HasSuffix(name, ".gz") {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return io.ReadAll(unpacked)
}

// Path returns where the named file or directory is, and skips the test if it is absent.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(Dir(), name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("no data set %s; set FPOP_DATA to the directory that has it", name)
	}
	return path
}

// Open is [Read] that skips the test if the file is absent.
func Open(tb testing.TB, name string) *bytes.Buffer {
	tb.Helper()
	Path(tb, name)
	data, err := Read(name)
	if err != nil {
		tb.Fatal(err)
	}
	return bytes.NewBuffer(data)
}

// Rows returns the lines of the named file that are not empty, each split at separator.
func Rows(tb testing.TB, name, separator string) (rows [][]string) {
	tb.Helper()
	for line := range strings.Lines(Open(tb, name).String()) {
		if line = strings.TrimRight(line, "\r\n"); line != "" {
			rows = append(rows, strings.Split(line, separator))
		}
	}
	return rows
}
