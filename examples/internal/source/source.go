// Package source gives a program its user's text, from a file or a flag, and names
// places in it.
package source

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/fpop/fpop/examples/internal/cli"
)

// A File is UTF-8 text whose lines end in "\n", and its name for messages.
type File struct{ Name, Text string }

// Sample is the name of a program's built-in input.
const Sample = "sample"

// An Input is text that a user gives in a file or with the flag -e.
type Input struct {
	*Reader
	inline *File
}

// NewInput declares the flag -e, and those of [NewReader].
func NewInput(env *cli.Env, maxSize int64) *Input {
	in := &Input{Reader: NewReader(env, maxSize)}
	env.Flags.Func("e", "take this `text` in place of a file", func(text string) error {
		in.inline = &File{"-e", text}
		return nil
	})
	return in
}

// Given reports whether there is any input, in the operands or the flag.
func (in *Input) Given(operands []string) bool { return in.inline != nil || len(operands) > 0 }

// Choose returns the flag's text, or else the first operand's, or else the sample.
func (in *Input) Choose(operands []string, sample string) (File, error) {
	switch {
	case in.inline != nil && len(operands) > 0:
		return File{}, fmt.Errorf("both -e and %s give the input; leave one out", operands[0])
	case in.inline != nil:
		return *in.inline, nil
	case len(operands) > 0:
		return in.Read(operands[0])
	}
	return File{Sample, sample}, nil
}

// ReadOne is for a program with one input. It declares -e, parses the flags, and reads.
func ReadOne(env *cli.Env, sample string, maxSize int64) (File, error) {
	in := NewInput(env, maxSize)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return File{}, err
	}
	return in.Choose(operands, sample)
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

// MaxProblems is how many faults of one text are worth listing. Finding the place of
// each takes a pass over the text.
const MaxProblems = 100
