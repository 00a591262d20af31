package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
)

var (
	transitionTable = facts.New3(
		facts.String[string]("from").Or("source", "state"),
		facts.String[string]("letter").Or("symbol", "input", "label"),
		facts.String[string]("to").Or("target", "next"))
	acceptingTable = facts.New1(facts.String[string]("state"))
)

type transition = rel.Row3[string, string, string]

// maxMissing bounds the transitions to the sink, which grow as the square of a table's rows.
const maxMissing = 20_000_000

// A table is an automaton as the user gives it.
type table struct {
	files               *source.Reader
	file, acceptingFile string
	// columns is the order of a file's columns, if it is not from,letter,to.
	columns   string
	start     string
	accepting []string
}

func (t table) read() (*dfa, error) {
	var options []facts.Option
	if t.columns != "" {
		position := func(name string) int { return slices.Index(strings.Split(t.columns, ","), name) + 1 }
		from, letter, to := position("from"), position("letter"), position("to")
		if min(from, letter, to) == 0 {
			return nil, fmt.Errorf("-columns %q must name from, letter and to, as in letter,from,to", t.columns)
		}
		options = append(options, facts.Positions(from, letter, to))
	}
	if t.acceptingFile == "" && t.accepting == nil {
		return nil, errors.New("no accepting states; give -accept, or a second file that lists them")
	}
	if t.file == "-" && t.acceptingFile == "-" {
		return nil, errors.New("only one file can be standard input")
	}
	rows, err := source.Table(t.files, t.file, transitionTable.Read, options...)
	if err != nil {
		return nil, err
	}
	if t.acceptingFile != "" {
		listed, err := source.Table(t.files, t.acceptingFile, acceptingTable.Read)
		if err != nil {
			return nil, err
		}
		if t.accepting = slices.AppendSeq(t.accepting, listed); len(t.accepting) == 0 {
			return nil, fmt.Errorf("%s: no accepting states; list one a line", t.acceptingFile)
		}
	}
	a, err := t.build(slices.Collect(rows))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.file, err)
	}
	return a, nil
}

func (t table) build(rows []transition) (*dfa, error) {
	if len(rows) == 0 {
		return nil, errors.New("no transitions; give rows of from,letter,to")
	}
	var names, labels numbering[string]
	for _, row := range rows {
		if row.A == "" || row.B == "" || row.C == "" {
			return nil, fmt.Errorf("the transition from %q on %q to %q has an empty cell; fill it in or remove the row", row.A, row.B, row.C)
		}
		names.of(row.A)
		labels.of(row.B)
		names.of(row.C)
	}
	if size := len(names.values) * len(labels.values); size-len(rows) > maxMissing {
		return nil, fmt.Errorf("%d states and %d letters leave more than %d transitions to be added; check the order of -columns, or use fewer letters",
			len(names.values), len(labels.values), maxMissing)
	}
	// Transitions that are not given lead to a sink, which is kept only if there are some.
	sink, sinkName := State(len(names.values)), "sink"
	for slices.Contains(names.values, sinkName) {
		sinkName += "'"
	}
	a := &dfa{alphabet: alphabet{letters: labels.values}}
	for _, name := range append(names.values, sinkName) {
		a.states = append(a.states, node{name: name, next: slices.Repeat([]State{sink}, len(a.letters))})
	}
	for _, row := range rows {
		next, to := &a.states[names.of(row.A)].next[labels.of(row.B)], State(names.of(row.C))
		if *next != sink && *next != to {
			return nil, fmt.Errorf("state %q goes on %q to both %q and %q; keep one, or check the order of -columns",
				row.A, row.B, a.states[*next].name, row.C)
		}
		*next = to
	}
	if !slices.ContainsFunc(a.states[:sink], func(n node) bool { return slices.Contains(n.next, sink) }) {
		a.states = a.states[:sink]
	}

	startName := cmp.Or(t.start, rows[0].A)
	for _, name := range append([]string{startName}, t.accepting...) {
		if _, known := names.numbers[name]; !known {
			return nil, fmt.Errorf("no transition mentions %q; check the start and accepting states, and the order of -columns", name)
		}
	}
	a.start = State(names.of(startName))
	for _, name := range t.accepting {
		a.states[names.of(name)].accepting = true
	}
	return a, nil
}
