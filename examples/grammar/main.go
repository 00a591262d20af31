// Grammar says which nonterminals of a grammar are nullable, empty or unused, gives
// their FIRST and FOLLOW sets, and reports the conflicts of the canonical LR(1)
// automaton, each with a shortest way to reach it.
//
// Usage:
//
//	grammar [-start NAME] [-states] [FILE | -e TEXT]
//
// The grammar is in the EBNF of the Go specification; package examples/internal/cfg
// gives the details. The sample has a dangling else and a loop that cannot end. A
// conflict is a finding, not a failure: the exit status stays 0.
//
// Productions that derive no text add nothing to any set or state. Groups, options
// and repetitions count as nonterminals, so one may cause a conflict that writing
// out its cases would avoid. Terminals that match the same text count as different.
// There are no precedence declarations, and states are not merged as LALR does.
package main

import (
	"context"
	_ "embed"

	"github.com/fpop/fpop/examples/internal/budget"
	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/solve"
)

//go:embed sample.ebnf
var sample string

// maxFacts bounds the automaton, which can be exponentially larger than its grammar.
const maxFacts = 1_000_000

func main() { cli.Main("grammar", run) }

func run(ctx context.Context, env *cli.Env) error {
	start := env.Flags.String("start", "", "the start `symbol` (default the first production)")
	all := env.Flags.Bool("states", false, "print every state, with its kernel and actions")
	limit := budget.Flag(env, maxFacts)
	file, err := source.ReadOne(env, sample, cfg.MaxSize)
	if err != nil {
		return err
	}
	r, err := analyze(ctx, file, *start, *limit)
	if err != nil {
		return err
	}
	r.printSymbols(env)
	r.printAutomaton(env, *all)
	return nil
}

// A result is a solved grammar.
type result struct {
	grammar *cfg.Grammar
	solver  *solve.Solver
	initial State
}

func analyze(ctx context.Context, file source.File, start string, limit budget.Facts) (result, error) {
	grammar, err := cfg.Parse(file, start)
	if err != nil {
		return result{}, err
	}
	if err := grammar.ContextFree(); err != nil {
		return result{}, err
	}
	initial := lattice.Entry(cfg.Dot{Production: len(grammar.Productions)}, lattice.SetOf(endOfInput))
	grammar.Productions = append(grammar.Productions, cfg.Production{Head: accept, Body: []cfg.Symbol{grammar.Start}})

	s := analysis.New(limit.Option())
	grammar.Insert(s)
	for _, t := range grammar.Terminals {
		first.Insert(s, t, lattice.SetOf(t))
	}
	follow.Insert(s, accept, lattice.SetOf(endOfInput))
	state.Insert(s, initial)
	return result{grammar, s, initial}, limit.Solve(ctx, s, "simplify the grammar")
}
