package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/rule"
)

func (r result) printSymbols(env *cli.Env) {
	for _, name := range r.grammar.Named {
		starts, derives := first.Get(r.solver, name)
		follows, used := follow.Get(r.solver, name)
		env.Printf("%s\n", name)
		if !derives {
			env.Printf("  empty: derives no text\n")
			continue
		}
		if starts.Has(epsilon) {
			env.Printf("  nullable\n")
		}
		env.Printf("  FIRST  %v\n", starts.Without(epsilon))
		if used {
			env.Printf("  FOLLOW %v\n", follows)
		} else {
			env.Printf("  unused: no sentence needs it\n")
		}
	}
}

// A path is the symbols that lead to a state. Paths share their beginnings.
type path struct {
	before *path
	last   cfg.Symbol
}

func (p *path) String() string {
	var symbols []cfg.Symbol
	for ; p != nil; p = p.before {
		symbols = append(symbols, p.last)
	}
	slices.Reverse(symbols)
	return cfg.Join(symbols, " ")
}

// printAutomaton numbers the states breadth first, and prints all or only those with
// a conflict.
func (r result) printAutomaton(env *cli.Env, all bool) {
	var (
		states    = []State{r.initial}
		paths     = []*path{nil}
		numbers   = map[State]int{r.initial: 0}
		conflicts int
	)
	for n := 0; n < len(states); n++ {
		edges := r.edges(states[n])
		actions := map[cfg.Symbol][]string{}
		for _, symbol := range slices.Sorted(maps.Keys(edges)) {
			next := edges[symbol]
			if _, seen := numbers[next]; !seen {
				numbers[next] = len(states)
				states, paths = append(states, next), append(paths, &path{paths[n], symbol})
			}
			verb := "go to"
			if r.grammar.IsTerminal(symbol) {
				verb = "shift to"
			}
			actions[symbol] = []string{fmt.Sprintf("%s %d", verb, numbers[next])}
		}
		contested, _ := conflict.Get(r.solver, states[n])
		conflicts += contested.Len()
		if all || contested.Len() > 0 {
			env.Printf("\nstate %d, after %s\n", n, cmp.Or(paths[n].String(), "nothing"))
			r.printState(env, states[n], actions, contested, all)
		}
	}
	env.Printf("\nLR(1) states: %d, conflicts: %d\n", len(states), conflicts)
}

func (r result) edges(from State) map[cfg.Symbol]State {
	edges := map[cfg.Symbol]State{}
	for row := range goTo.Match(r.solver, rule.Const(from), rule.Any[cfg.Symbol](), rule.Any[State]()) {
		edges[row.B] = row.C
	}
	return edges
}

func (r result) printState(env *cli.Env, items State, actions map[cfg.Symbol][]string, contested Terminals, all bool) {
	for _, place := range slices.SortedFunc(dots(items), compareDots) {
		lookaheads, _ := items.Get(place)
		env.Printf("  %s  %v\n", r.grammar.Dotted(place), lookaheads)
	}
	for row := range reduces.Match(r.solver, rule.Const(items), rule.Any[cfg.Dot](), anything) {
		for t := range row.C.All() {
			actions[t] = append(actions[t], "reduce "+r.grammar.Dotted(row.B))
		}
	}
	for _, symbol := range slices.Sorted(maps.Keys(actions)) {
		switch {
		case contested.Has(symbol):
			env.Printf("  conflict on %s:\n", symbol)
			for _, action := range slices.Sorted(slices.Values(actions[symbol])) {
				env.Printf("    %s\n", action)
			}
		case all:
			env.Printf("  on %s: %s\n", symbol, actions[symbol][0])
		}
	}
}

func compareDots(left, right cfg.Dot) int {
	return cmp.Or(cmp.Compare(left.Production, right.Production), cmp.Compare(left.At, right.At))
}
