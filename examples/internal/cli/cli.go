// Package cli is what every example does around its rules: flags, streams, an
// interrupt that cancels, and the exit status.
package cli

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
)

// Env is the world of one run. Out is buffered, and remembers a failed write for
// the exit status.
type Env struct {
	// Flags is for the program to fill before it calls [Env.Parse].
	Flags *flag.FlagSet
	In    io.Reader
	Out   *bufio.Writer
	Err   io.Writer
	args  []string
}

// A Program is an example.
type Program func(ctx context.Context, env *Env) error

var errUsage = errors.New("bad usage")

// Main runs p with the process's arguments and streams, and exits.
func Main(name string, p Program) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	// A second interrupt kills a program that is not looking at its context.
	context.AfterFunc(ctx, stop)
	switch err := run(ctx, name, p, os.Args[1:], os.Stdin, os.Stdout, os.Stderr); {
	case errors.Is(err, errUsage):
		os.Exit(2)
	case err != nil:
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}

// Capture runs p for a test, and returns what it wrote to Out and Err.
func Capture(ctx context.Context, p Program, input string, args ...string) (stdout, stderr string, err error) {
	var out, diagnostics strings.Builder
	err = run(ctx, "example", p, args, strings.NewReader(input), &out, &diagnostics)
	return out.String(), diagnostics.String(), err
}

func run(ctx context.Context, name string, p Program, args []string, in io.Reader, out, diagnostics io.Writer) error {
	env := &Env{flag.NewFlagSet(name, flag.ContinueOnError), in, bufio.NewWriter(out), diagnostics, args}
	env.Flags.SetOutput(diagnostics)
	err := p(ctx, env)
	if errors.Is(err, flag.ErrHelp) {
		err = nil
	}
	return errors.Join(err, env.Out.Flush())
}

// Parse reads the flags, wherever they stand, and returns the other arguments. It
// refuses more than most of those, unless most is negative. The synopsis, such as
// "[FILE]", is for the usage message.
func (e *Env) Parse(synopsis string, most int) (operands []string, err error) {
	e.Flags.Usage = func() {
		e.Logf("usage: %s [flags] %s\n", e.Flags.Name(), synopsis)
		e.Flags.PrintDefaults()
	}
	for args := e.args; len(args) > 0; {
		if err := e.Flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%w: %w", errUsage, err)
		}
		rest := e.Flags.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			operands = append(operands, rest...)
			break
		}
		operands, args = append(operands, rest[0]), rest[1:]
	}
	if most >= 0 && len(operands) > most {
		e.Logf("unexpected argument %q\n", operands[most])
		e.Flags.Usage()
		return nil, errUsage
	}
	return operands, nil
}

// Open opens the named file, or In for "-".
func (e *Env) Open(name string) (io.ReadCloser, error) {
	if name == "-" {
		return io.NopCloser(e.In), nil
	}
	return os.Open(name)
}

// Printf writes to Out.
func (e *Env) Printf(format string, args ...any) { _, _ = fmt.Fprintf(e.Out, format, args...) }

// Logf writes to Err, after whatever Out still holds.
func (e *Env) Logf(format string, args ...any) {
	_ = e.Out.Flush()
	_, _ = fmt.Fprintf(e.Err, format, args...)
}
