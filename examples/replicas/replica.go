package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/solve"
)

// A replica is one copy of the data. It writes only under its own name.
type replica struct {
	name      string
	state     *solve.Solver
	additions int
}

func newReplica(name string) *replica { return &replica{name: name, state: views.New()} }

// count changes a counter by an amount of either sign.
func (r *replica) count(counter string, amount int64) error {
	raised.Insert(r.state, counter, r.name, 0) // A counter that was only lowered exists too.
	total := raised
	if amount < 0 {
		total, amount = lowered, -amount
	}
	before, _ := total.Get(r.state, counter, r.name)
	if amount < 0 || before > math.MaxInt64-amount {
		return fmt.Errorf("the changes to counter %q do not fit in 64 bits; use smaller amounts", counter)
	}
	total.Insert(r.state, counter, r.name, before+amount)
	return nil
}

func (r *replica) add(set, element string) {
	r.additions++
	added.Insert(r.state, set, element, lattice.Singleton(tag{r.name, r.additions}))
}

// remove undoes the additions that r has seen, so one that it has not seen wins.
func (r *replica) remove(set, element string) {
	if seen, ok := added.Get(r.state, set, element); ok {
		removed.Insert(r.state, set, element, seen)
	}
}

func (r *replica) merge(other *replica) error { return r.state.Merge(other.state) }

// view prints the counters, and the sets that are not empty, in the order of their names.
func (r *replica) view(ctx context.Context) (string, error) {
	if err := r.state.Solve(ctx); err != nil {
		return "", err
	}
	var entries []string
	for counter, total := range value.All(r.state) {
		entries = append(entries, fmt.Sprintf("%s = %d", counter, total))
	}
	sets := map[string]lattice.Set[string]{}
	for set, element := range member.All(r.state) {
		sets[set] = sets[set].With(element)
	}
	for set, elements := range sets {
		entries = append(entries, fmt.Sprintf("%s = %v", set, elements))
	}
	if len(entries) == 0 {
		return "nothing", nil
	}
	slices.Sort(entries)
	return strings.Join(entries, "; "), nil
}
