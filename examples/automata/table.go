package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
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

// A table is an automaton as the user gives it.
type table struct {
	file, acceptingFile string
	// columns is the order of a file's columns, if it is not from,letter,to.
	columns   string
	start     string
	accepting []string
}

func readFile[Row any](env *cli.Env, name string, read func(io.Reader, ...facts.Option) (iter.Seq[Row], error), options ...facts.Option) ([]Row, error) {
	in, err := env.Open(name)
	if err != nil {
		return nil, err
	}
	rows, err := read(in, append(options, facts.FileName(name))...)
	if err = errors.Join(err, in.Close()); err != nil {
		return nil, err
	}
	return slices.Collect(rows), nil
}

func (t table) read(env *cli.Env) (*dfa, error) {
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
	rows, err := readFile(env, t.file, transitionTable.Read, options...)
	if err != nil {
		return nil, err
	}
	if t.acceptingFile != "" {
		listed, err := readFile(env, t.acceptingFile, acceptingTable.Read)
		if err != nil {
			return nil, err
		}
		if t.accepting = append(t.accepting, listed...); len(t.accepting) == 0 {
			return nil, fmt.Errorf("%s: no accepting states; list one a line", t.acceptingFile)
		}
	}
	a, err := t.build(rows)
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
