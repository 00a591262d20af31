// Package source reads a user's text, however an editor saved it.
package source

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/fpop/fpop/examples/internal/cli"
)

// A File is UTF-8 text whose lines end in "\n", and its name for messages.
type File struct{ Name, Text string }

// Sample is the name of a program's built-in input.
const Sample = "sample"

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Read reads the named file, or standard input for "-". It takes UTF-8, and UTF-16
// with a byte-order mark.
func Read(env *cli.Env, name string) (File, error) {
	r, err := env.Open(name)
	if err != nil {
		return File{}, err
	}
	defer func() { _ = r.Close() }()
	data, err := io.ReadAll(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return File{}, err
	}
	if name == "-" {
		name = "stdin"
	}
	f := File{name, lineEnds.Replace(string(data))}
	for offset, c := range f.Text {
		if c == 0 || c == utf8.RuneError && !strings.HasPrefix(f.Text[offset:], string(c)) {
			return File{}, f.Errorf(offset, "byte %#02x is not UTF-8 text; save the file as UTF-8", f.Text[offset])
		}
	}
	return f, nil
}

// An Input is text that a user gives in a file or with the flag -e.
type Input struct {
	env    *cli.Env
	inline *File
}

// NewInput declares the flag -e.
func NewInput(env *cli.Env) *Input {
	in := &Input{env: env}
	env.Flags.Func("e", "take this `text` in place of a file", func(text string) error {
		in.inline = &File{"-e", text}
		return nil
	})
	return in
}

// Given reports whether there is any input, in the operands or the flag.
func (in *Input) Given(operands []string) bool { return in.inline != nil || len(operands) > 0 }

// Read returns the flag's text, or else the first operand's, or else the sample.
func (in *Input) Read(operands []string, sample string) (File, error) {
	switch {
	case in.inline != nil && len(operands) > 0:
		return File{}, fmt.Errorf("both -e and %s give the input; leave one out", operands[0])
	case in.inline != nil:
		return *in.inline, nil
	case len(operands) > 0:
		return Read(in.env, operands[0])
	}
	return File{Sample, sample}, nil
}

// ReadOne is for a program with one input. It declares -e, parses the flags, and reads.
func ReadOne(env *cli.Env, sample string) (File, error) {
	in := NewInput(env)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return File{}, err
	}
	return in.Read(operands, sample)
}

// Place returns the line and column of a byte offset as "line:column", counting
// characters from 1.
func (f File) Place(offset int) string {
	before := f.Text[:offset]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("%d:%d", strings.Count(before, "\n")+1, utf8.RuneCountInString(line)+1)
}

// Errorf returns an error that begins with the file's name and the place of offset.
func (f File) Errorf(offset int, format string, args ...any) error {
	return fmt.Errorf("%s:%s: %w", f.Name, f.Place(offset), fmt.Errorf(format, args...))
}
