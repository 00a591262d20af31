package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
)

// The oracle keeps no summary: a replica is the events it has heard of, and a removal
// remembers all that came before it.
type (
	history map[*event]bool
	event   struct {
		action, name, element string
		amount                int64
		past                  history
	}
)

func (h history) view() string {
	counters, sets := map[string]int64{}, map[string][]string{}
	for e := range h {
		undoes := func(other *event) bool {
			return other.action == "remove" && other.name == e.name && other.element == e.element && other.past[e]
		}
		if e.action == "count" {
			counters[e.name] += e.amount
		} else if e.action == "add" && !slices.ContainsFunc(slices.Collect(maps.Keys(h)), undoes) {
			sets[e.name] = append(sets[e.name], e.element)
		}
	}
	var entries []string
	for name, total := range counters {
		entries = append(entries, fmt.Sprint(name, " = ", total))
	}
	for name, elements := range sets {
		slices.Sort(elements)
		entries = append(entries, name+" = {"+strings.Join(slices.Compact(elements), ", ")+"}")
	}
	if entries == nil {
		return "nothing"
	}
	slices.Sort(entries)
	return strings.Join(entries, "; ")
}

func TestEachReplicaShowsWhatItHasHeardOf(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		replicas := []*replica{newReplica("a"), newReplica("b"), newReplica("c")}
		heard, everything := []history{{}, {}, {}}, history{}
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		check := func(r *replica, want history) {
			got, err := r.view(t.Context())
			must(err)
			if got != want.view() {
				t.Fatalf("%s shows %s, want %s", r.name, got, want.view())
			}
		}
		pick := func(words ...string) string { return rapid.SampledFrom(words).Draw(t, "word") }
		for range rapid.IntRange(0, 60).Draw(t, "steps") {
			i := rapid.IntRange(0, 2).Draw(t, "replica")
			e := &event{pick("count", "add", "remove", "merge", "look"), pick("x", "y"), pick("p", "q"),
				rapid.Int64Range(-5, 5).Draw(t, "amount"), maps.Clone(heard[i])}
			heard[i][e], everything[e] = true, true
			switch r := replicas[i]; e.action {
			case "count":
				must(r.count(e.name, e.amount))
			case "add":
				r.add(e.name, e.element)
			case "remove":
				r.remove(e.name, e.element)
			case "merge":
				from := rapid.IntRange(0, 2).Draw(t, "from")
				must(r.merge(replicas[from]))
				maps.Copy(heard[i], heard[from])
			case "look":
				check(r, heard[i])
			}
		}
		must(gossip(replicas, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), func(_, _ *replica) {}))
		for _, r := range replicas {
			check(r, everything)
		}
	})
}

func TestEverySeedEndsTheSame(t *testing.T) {
	const agreed = ": cart = {milk, tea}; likes = 7\n"
	for seed := range 10 {
		out, _, err := cli.Capture(t.Context(), run, "", "-seed", fmt.Sprint(seed))
		if err != nil || strings.Count(out, agreed) != 3 {
			t.Errorf("seed %d: %v\n%s", seed, err, out)
		}
	}
}

func TestBadScripts(t *testing.T) {
	for script, want := range map[string]string{
		"":                               "no steps",
		"a add s x\na drop s x\n":        "not an action",
		"a count n many\n":               "whole number",
		"a merge from b\n":               "a step of its own",
		"a count n -9223372036854775808": "do not fit",
		"a count n 9223372036854775807\na count n 1": "do not fit",
		"a count n 9223372036854775807\nb count n 1": "overflow",
	} {
		if _, _, err := cli.Capture(t.Context(), run, script, "-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", script, err, want)
		}
	}
}
