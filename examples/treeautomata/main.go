// Treeautomata finds the productive and useful states of bottom-up tree automata, and
// their smallest trees.
//
//	treeautomata [-format summary|states|witness] [FILE...]
//
// Each FILE holds one automaton in Timbuk format, as lists.timbuk does; - is standard
// input. A state is productive if some tree leads to it, and useful if the accepting
// run of some tree passes it. The summary counts both, and the nodes in the smallest
// accepted tree and in the smallest trees of all states together. A witness is a
// smallest accepted tree, or none if the language is empty.
//
// It reads neither empty moves nor Timbuk's rewriting systems, and does not
// determinize, minimize or compare automata. It refuses a symbol with over 100,000
// children, and a state whose smallest tree has 2^16384 nodes or more.
package main

import (
	"context"
	_ "embed"
	"fmt"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

//go:embed lists.timbuk
var builtIn string

// maxSize is over half a million transitions.
const maxSize = 16 << 20

func main() { cli.Main("treeautomata", run) }

func run(ctx context.Context, env *cli.Env) error {
	format := env.Flags.String("format", "summary", "what to print: summary, states or witness")
	limit := env.Flags.Int64("limit", 1000, "print no tree of more `nodes` than this")
	files := source.NewReader(env, maxSize)
	names, err := env.Parse("[FILE...]", -1)
	if err != nil {
		return err
	}
	var reports []report
	write, known := map[string]func() error{
		"summary": func() error { return writeSummaries(env.Out, reports) },
		"states":  func() error { return writeStates(env.Out, reports, *limit) },
		"witness": func() error { return writeWitnesses(env.Out, reports, *limit) },
	}[*format]
	if !known {
		return fmt.Errorf("unknown -format %q; use summary, states or witness", *format)
	}
	automata, err := read(files, names)
	if err != nil {
		return err
	}
	for _, a := range automata {
		r, err := analyze(ctx, a)
		if err != nil {
			return err
		}
		reports = append(reports, r)
	}
	return write()
}

func read(files *source.Reader, names []string) (automata []*automaton, err error) {
	if len(names) == 0 {
		a, err := parseTimbuk(source.File{Name: "lists.timbuk", Text: builtIn})
		return []*automaton{a}, err
	}
	taken := map[string]bool{}
	for _, name := range names {
		file, err := files.Read(name)
		if err != nil {
			return nil, err
		}
		a, err := parseTimbuk(file)
		if err != nil {
			return nil, err
		}
		if taken[a.name] { // Generated files tend to share one name.
			a.name += " in " + file.Name
		}
		taken[a.name], automata = true, append(automata, a)
	}
	return automata, nil
}
