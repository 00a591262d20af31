package main

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
	"github.com/fpop/fpop/solve"
)

// A report is an automaton with what the rules say of it.
type report struct {
	*automaton
	solver *solve.Solver
}

func analyze(ctx context.Context, a *automaton) (report, error) {
	solver := analysis.New()
	for _, q := range a.final {
		final.Insert(solver, q)
	}
	for number, t := range a.transitions {
		yields.Insert(solver, Transition(number), len(t.children), t.target)
		for i, q := range t.children {
			child.Insert(solver, Transition(number), i, q)
		}
	}
	if err := solver.Solve(ctx); err != nil {
		return report{}, err
	}
	for _, q := range a.states {
		if size, ok := smallest.Get(solver, q); ok && size.BitLen() > maxBits {
			return report{}, fmt.Errorf("%s: the smallest tree of state %q has 2^%d nodes or more, too many to count; remove that state", a.name, q, maxBits)
		}
	}
	return report{a, solver}, nil
}

// best returns the final state that has the smallest tree, or "" if none has any.
func (r report) best() (best State) {
	var least *big.Int
	for _, q := range r.final {
		if size, ok := smallest.Get(r.solver, q); ok && (least == nil || size.Cmp(least) < 0) {
			best, least = q, size
		}
	}
	return best
}

// size spells the number of nodes in a smallest tree that leads to q.
func (r report) size(q State) string {
	if size, ok := smallest.Get(r.solver, q); ok {
		return size.String()
	}
	return "none"
}

// tree spells a smallest tree that leads to q, unless it has more than limit nodes.
func (r report) tree(q State, limit int64) string {
	if size, ok := smallest.Get(r.solver, q); !ok {
		return "none"
	} else if size.Cmp(big.NewInt(limit)) > 0 {
		return fmt.Sprintf("(%v nodes; raise -limit to see them)", size)
	}
	var text strings.Builder
	r.spell(&text, q)
	return text.String()
}

func (r report) spell(text *strings.Builder, q State) {
	number, _ := root.Get(r.solver, q)
	t, separator := r.transitions[number], "("
	text.WriteString(t.symbol)
	for _, below := range t.children {
		text.WriteString(separator)
		r.spell(text, below)
		separator = ", "
	}
	if len(t.children) > 0 {
		text.WriteString(")")
	}
}

var (
	text, count, truth = facts.String[string], facts.Int[int], facts.Bool[bool]

	plainTSV = []facts.Option{facts.Separator('\t'), facts.Quotes(false)}

	summaryTable = facts.New7(text("automaton"), count("states"), count("rules"), count("productive"), count("useful"),
		text("smallest_accepted_tree"), text("sum_of_smallest_trees"))
	stateTable   = facts.New6(text("automaton"), text("state"), truth("productive"), truth("useful"), text("size"), text("smallest_tree"))
	witnessTable = facts.New2(text("automaton"), text("witness"))
)

func writeSummaries(out io.Writer, reports []report) error {
	type row = rel.Row7[string, int, int, int, int, string, string]
	var rows []row
	for _, r := range reports {
		sum := new(big.Int)
		for _, size := range smallest.All(r.solver) {
			sum.Add(sum, size)
		}
		rows = append(rows, row{
			A: r.name, B: len(r.states), C: len(r.transitions), D: productive.Len(r.solver), E: useful.Len(r.solver),
			F: r.size(r.best()), G: sum.String(),
		})
	}
	return summaryTable.Write(out, slices.Values(rows), plainTSV...)
}

func writeStates(out io.Writer, reports []report, limit int64) error {
	type row = rel.Row6[string, string, bool, bool, string, string]
	var rows []row
	for _, r := range reports {
		for _, q := range r.states {
			rows = append(rows, row{
				A: r.name, B: string(q), C: productive.Has(r.solver, q), D: useful.Has(r.solver, q), E: r.size(q), F: r.tree(q, limit),
			})
		}
	}
	return stateTable.Write(out, slices.Values(rows), plainTSV...)
}

func writeWitnesses(out io.Writer, reports []report, limit int64) error {
	return witnessTable.Write(out, func(yield func(name, tree string) bool) {
		for _, r := range reports {
			if !yield(r.name, r.tree(r.best(), limit)) {
				return
			}
		}
	}, plainTSV...)
}
