// Automata finds the reachable, dead and all-accepting states of a finite automaton,
// and minimizes it.
//
//	automata [flags] -regexp EXPRESSION
//	automata [flags] -accept STATE,... TRANSITIONS
//	automata [flags] TRANSITIONS ACCEPTING
//	automata [flags] SYSTEM.aut
//
// An expression has the syntax of package regexp and must match the whole text. Its
// letters are the classes of characters that it treats alike.
//
// TRANSITIONS is a CSV or TSV table of from, letter and to, and ACCEPTING has one state
// a line; - is standard input. The letters are those that occur, and missing
// transitions lead to an added state, sink.
//
// The output is a table of the states: which words each accepts (none, some or all),
// and its class, named after the first state that accepts the same words. With
// -format dot it is a drawing, in which dead states are gray, all-accepting ones green,
// unreachable ones dashed, and classes framed:
//
//	automata -regexp '(a|b)*abb' -minimal -format dot | dot -Tsvg >abb.svg
//
// A table must be deterministic, with no empty moves. Minimal automata are complete,
// so they count their dead state.
//
// SYSTEM.aut is a labelled transition system in the Aldebaran format, which may be
// nondeterministic. Its classes are those of strong bisimulation, each named after its
// least state, so i and tau are letters like any other. With -minimal it is the quotient,
// unreachable classes included.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/api/text"
)

// builtIn matches the texts that begin with a number and a colon.
const builtIn = `(0|[1-9][0-9]*|0x[0-9]+):(?s:.*)`

var formats = map[string]func(*report, io.Writer) error{
	"states":      (*report).writeStates,
	"transitions": (*report).writeTransitions,
	"dot":         (*report).writeDOT,
}

func main() { cli.Main("automata", run) }

func run(ctx context.Context, env *cli.Env) error {
	minimal := env.Flags.Bool("minimal", false, "describe the minimal automaton in place of the given one")
	format := env.Flags.String("format", "states", "what to print: states, transitions or dot")
	var from input
	from.declare(env)
	files, err := env.Parse("[TRANSITIONS [ACCEPTING] | SYSTEM.aut]", 2)
	if err != nil {
		return err
	}
	write, known := formats[*format]
	if !known {
		return fmt.Errorf("unknown -format %q; use states, transitions or dot", *format)
	}
	if f, found, err := from.aldebaran(files); err != nil {
		return err
	} else if found {
		return describeSystem(ctx, env, f, *format, *minimal)
	}
	a, err := from.read(ctx, env, files)
	if err != nil {
		return err
	}
	given, err := analyze(ctx, a)
	if err != nil {
		return err
	}
	shown, smallest := given, given.minimal()
	if *minimal {
		if shown, err = analyze(ctx, smallest); err != nil {
			return err
		}
	}
	if err := write(shown, env.Out); err != nil {
		return err
	}
	env.Logf("states: %d, letters: %d, reachable: %d, dead: %d, all-accepting: %d, minimal: %d\n", len(a.states), len(a.letters),
		reachable.Len(given.solver), dead.Len(given.solver), acceptsAll.Len(given.solver), len(smallest.states))
	return nil
}

// An input is the flags that say where the automaton comes from.
type input struct {
	table
	expression *string
	limit      int
}

func (in *input) declare(env *cli.Env) {
	in.files = source.NewReader(env, text.DefaultMaxSize)
	env.Flags.Func("regexp", "analyze this regular `expression`", func(expression string) error {
		in.expression = &expression
		return nil
	})
	env.Flags.IntVar(&in.limit, "limit", 200_000, "give up on an expression after so many states and transitions; negative for never")
	env.Flags.Func("accept", "the accepting `states` of a table, separated by commas", func(list string) error {
		for name := range strings.SplitSeq(list, ",") {
			in.accepting = append(in.accepting, strings.TrimSpace(name))
		}
		return nil
	})
	env.Flags.StringVar(&in.start, "start", "", "the start `state` of a table (default: the first row's source)")
	env.Flags.StringVar(&in.columns, "columns", "", "the `order` of a table's columns (default: by its header, or else from,letter,to)")
}

func (in *input) read(ctx context.Context, env *cli.Env, files []string) (*dfa, error) {
	switch {
	case len(files) > 0 && in.expression != nil:
		return nil, errors.New("give either -regexp or a table, not both")
	case len(files) > 0:
		if in.file = files[0]; len(files) > 1 {
			in.acceptingFile = files[1]
		}
		return in.table.read()
	case in.accepting != nil || in.start != "" || in.columns != "":
		return nil, errors.New("-accept, -start and -columns describe a table; name its file, or - for standard input")
	}
	expression := builtIn
	if in.expression != nil {
		expression = *in.expression
	} else {
		env.Logf("expression: %s\n", builtIn)
	}
	p, err := compile(expression)
	if err != nil {
		return nil, err
	}
	return p.determinize(ctx, in.limit)
}
