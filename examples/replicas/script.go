package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/names"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel/facts"
)

var steps = facts.New4(names.Column("replica"), facts.Text("action", parseAction, nil),
	names.Column("name"), names.Column("value"))

// maxReplicas bounds the final merges, which grow faster than its square.
const maxReplicas = 500

func parseAction(word string) (string, error) {
	if word = strings.ToLower(word); slices.Contains([]string{"count", "add", "remove", "merge"}, word) {
		return word, nil
	}
	return "", errors.New("not an action; write count, add, remove or merge")
}

// play carries out a script, and returns the replicas in the order they first act.
func play(file string, script io.Reader) (replicas []*replica, err error) {
	rows, err := steps.Read(script, facts.FileName(file))
	if err != nil {
		return nil, err
	}
	named := map[string]*replica{}
	for row := range rows {
		if named[row.A] == nil {
			named[row.A] = newReplica(row.A)
			replicas = append(replicas, named[row.A])
		}
	}
	if len(replicas) > maxReplicas {
		return nil, fmt.Errorf("%s: %d replicas act; use at most %d", file, len(replicas), maxReplicas)
	} else if len(replicas) == 0 {
		return nil, fmt.Errorf("%s: no steps; write rows such as: oslo add cart milk", file)
	}
	for row := range rows {
		if err := perform(named[row.A], row.B, row.C, row.D, named); err != nil {
			return nil, fmt.Errorf("%s: step \"%s %s %s %s\": %w", file, row.A, row.B, row.C, row.D, err)
		}
	}
	return replicas, nil
}

func perform(r *replica, action, name, argument string, named map[string]*replica) error {
	switch action {
	case "count":
		amount, err := strconv.ParseInt(argument, 10, 64)
		if err != nil {
			return errors.New("the amount must be a whole number of 64 bits, such as 3 or -3")
		}
		return r.count(name, amount)
	case "add":
		r.add(name, argument)
	case "remove":
		r.remove(name, argument)
	case "merge":
		if !strings.EqualFold(name, "from") || named[argument] == nil {
			return errors.New("write \"merge from\" and a replica that has a step of its own")
		}
		return r.merge(named[argument])
	}
	return nil
}

// gossip merges random pairs until each replica has heard from all, if only at second hand.
func gossip(replicas []*replica, random *rand.Rand, report func(to, from *replica)) error {
	heard := make([]lattice.Set[int], len(replicas))
	for i := range heard {
		heard[i] = lattice.Singleton(i)
	}
	for slices.ContainsFunc(heard, func(from lattice.Set[int]) bool { return from.Len() < len(replicas) }) {
		to, from := random.IntN(len(replicas)), random.IntN(len(replicas))
		if to == from {
			continue
		}
		if err := replicas[to].merge(replicas[from]); err != nil {
			return err
		}
		heard[to] = heard[to].Union(heard[from])
		report(replicas[to], replicas[from])
	}
	return nil
}
