package main

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/api/dot"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
)

// A bisimilarity is a system with the least bisimilar state for each state.
type bisimilarity struct {
	*system
	class []State
	// shown are the states to print.
	shown []State
}

var systemFormats = map[string]func(*bisimilarity, io.Writer) error{
	"states":      (*bisimilarity).writeStates,
	"transitions": (*bisimilarity).writeTransitions,
	"dot":         (*bisimilarity).writeDOT,
}

// describeSystem prints the system in an Aldebaran file, or its quotient if minimal is set.
func describeSystem(ctx context.Context, env *cli.Env, f source.File, format string, minimal bool) error {
	sys, err := readAldebaran(f)
	if err != nil {
		return err
	}
	given, err := bisimulate(ctx, sys)
	if err != nil {
		return err
	}
	shown, smallest := given, given.quotient()
	if minimal {
		shown = smallest
	}
	if err := systemFormats[format](shown, env.Out); err != nil {
		return err
	}
	env.Logf("states: %d, transitions: %d, letters: %d, classes: %d, transitions between them: %d\n",
		sys.states, len(sys.moves), len(sys.letters), len(smallest.shown), len(smallest.moves))
	return nil
}

func bisimulate(ctx context.Context, sys *system) (*bisimilarity, error) {
	b, solver := &bisimilarity{system: sys, class: make([]State, sys.states)}, bisimulation.New()
	for q := range State(sys.states) {
		state.Insert(solver, q)
		b.shown = append(b.shown, q)
	}
	for _, m := range sys.moves {
		edge.Insert(solver, m.letter, m.from, m.to)
	}
	if err := solver.Solve(ctx); err != nil {
		return nil, err
	}
	for block := range distinguished.Blocks(solver) {
		least := slices.Min(block)
		for _, q := range block {
			b.class[q] = least
		}
	}
	return b, nil
}

// quotient keeps the least state of each class.
func (b *bisimilarity) quotient() *bisimilarity {
	small, seen := &system{start: b.class[b.start], letters: b.letters}, map[systemMove]bool{}
	for _, m := range b.moves {
		if m.from, m.to = b.class[m.from], b.class[m.to]; !seen[m] {
			seen[m], small.moves = true, append(small.moves, m)
		}
	}
	return &bisimilarity{small, b.class, slices.DeleteFunc(slices.Clone(b.shown), func(q State) bool { return b.class[q] != q })}
}

var classTable = facts.New3(facts.Int[State]("state"), facts.Bool[bool]("start"), facts.Int[State]("class"))

func (b *bisimilarity) writeStates(out io.Writer) error {
	rows := make([]rel.Row3[State, bool, State], len(b.shown))
	for i, q := range b.shown {
		rows[i].A, rows[i].B, rows[i].C = q, q == b.start, b.class[q]
	}
	return classTable.Write(out, slices.Values(rows), facts.Separator('\t'))
}

func (b *bisimilarity) writeTransitions(out io.Writer) error {
	rows := make([]transition, len(b.moves))
	for i, m := range b.moves {
		rows[i] = transition{A: strconv.Itoa(int(m.from)), B: b.letters[m.letter], C: strconv.Itoa(int(m.to))}
	}
	return transitionTable.Write(out, slices.Values(rows), facts.Separator('\t'))
}

func (b *bisimilarity) writeDOT(out io.Writer) error {
	g, entry, classes := dot.New("system"), len(b.class), make([][]int, len(b.class))
	g.Node(entry, "", "shape=point")
	g.Edge(entry, int(b.start), "", dot.Solid)
	for _, q := range b.shown {
		g.Node(int(q), strconv.Itoa(int(q)), dot.Circle)
		classes[b.class[q]] = append(classes[b.class[q]], int(q))
	}
	for _, m := range b.moves {
		g.Edge(int(m.from), int(m.to), " "+b.letters[m.letter]+" ", dot.Solid)
	}
	for _, members := range classes {
		if len(members) > 1 {
			g.Frame(members)
		}
	}
	_, err := io.WriteString(out, g.String())
	return err
}
